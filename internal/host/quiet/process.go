// Package quiet keeps paging, the collector and the Go scheduler away from the threads that an
// order passes through.
package quiet

import (
	"log/slog"
	"runtime"
)

// Two threads may spin, and every other goroutine needs a place to run that neither gives up.
const minProcs = 3

// Process locks the process's memory, holds the collector back, and leaves the Go scheduler room
// beside the hot threads. What the system refuses is logged, and the rest still applies.
// Call it before Thread. Calling restore undoes it.
func Process(log *slog.Logger) (restore func()) {
	restoreProcs := MakeRoom()
	collector := holdCollector(garbageBytes)
	unlock, err := lockMemory()
	if err != nil {
		log.Warn("memory is not locked, so it may be paged out", "cause", err)
	}
	return func() {
		if err == nil {
			unlock()
		}
		collector.release()
		restoreProcs()
	}
}

// MakeRoom is the part of Process that Thread needs.
func MakeRoom() (restore func()) {
	procs := runtime.GOMAXPROCS(0)
	if procs == 1 || procs >= minProcs { // with one, nothing spins
		return func() {}
	}
	runtime.GOMAXPROCS(minProcs)
	return func() { runtime.GOMAXPROCS(procs) }
}
