//go:build !linux

package cpu

import (
	"errors"
	"fmt"
	"runtime"
)

func affinity() []int { return everyCPU() }

// Pin fails: only Linux binds a thread to a CPU.
func Pin(core int) error {
	return fmt.Errorf("pin to CPU %d on %s: %w", core, runtime.GOOS, errors.ErrUnsupported)
}

// Yield lets other goroutines run.
func Yield() { runtime.Gosched() }
