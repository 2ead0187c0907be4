// Package cpu owns what the process asks of the operating system's scheduler: which CPUs it may
// use, and binding a thread to one of them.
package cpu

import (
	"runtime"
	"slices"
)

// Read before any thread is pinned, because a pinned thread sees only its own CPU.
var allowedAtStart = affinity()

// Allowed lists, in rising order, the CPUs that the process was started with. It is never empty.
func Allowed() []int { return slices.Clone(allowedAtStart) }

// everyCPU stands in where the system does not say which CPUs are allowed.
func everyCPU() []int {
	cores := make([]int, runtime.NumCPU())
	for i := range cores {
		cores[i] = i
	}
	return cores
}
