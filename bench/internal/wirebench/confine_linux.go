package wirebench

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// confine binds every thread to one CPU, and so those that they start. If the system refuses, it refuses the client too.
func confine(core int) {
	var set unix.CPUSet
	set.Set(core)
	for range 2 { // for a thread that started meanwhile
		threads, _ := os.ReadDir("/proc/self/task")
		for _, thread := range threads {
			id, _ := strconv.Atoi(thread.Name())
			_ = unix.SchedSetaffinity(id, &set)
		}
	}
}
