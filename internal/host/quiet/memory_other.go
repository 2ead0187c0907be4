//go:build !linux

package quiet

import (
	"errors"
	"fmt"
	"runtime"
)

func lockMemory() (unlock func(), err error) { return nil, CanLockMemory() }

// CanLockMemory fails: only Linux locks pages as they are touched.
func CanLockMemory() error {
	return fmt.Errorf("lock memory on %s: %w", runtime.GOOS, errors.ErrUnsupported)
}
