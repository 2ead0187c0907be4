package cpu

import (
	"fmt"

	"golang.org/x/sys/unix"
)

func affinity() []int {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return everyCPU()
	}
	var cores []int
	for core := 0; len(cores) < set.Count(); core++ {
		if set.IsSet(core) {
			cores = append(cores, core)
		}
	}
	return cores
}

// Pin binds the calling thread to one CPU. The caller must hold runtime.LockOSThread, and should
// never unlock, so that the thread ends with its goroutine instead of going on to run others.
func Pin(core int) error {
	var set unix.CPUSet
	if core >= 0 {
		set.Set(core)
	}
	if err := unix.SchedSetaffinity(0, &set); err != nil {
		return fmt.Errorf("pin to CPU %d (allowed: %v): %w", core, allowedAtStart, err)
	}
	return nil
}

// Yield offers the calling thread's CPU to another thread that is waiting for it.
func Yield() {
	unix.RawSyscallNoError(unix.SYS_SCHED_YIELD, 0, 0, 0)
}
