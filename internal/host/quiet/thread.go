package quiet

import (
	"runtime"
	"time"
)

// The runtime preempts a goroutine that has had its turn for 10 ms.
const renewAfter = 7 * time.Millisecond

// Hot keeps the Go scheduler's timed preemption off one spinning thread. It belongs to the
// goroutine that made it. A nil Hot does nothing.
type Hot struct {
	renewed time.Time
	place   place
}

// Thread is called by a goroutine that has called runtime.LockOSThread exactly once, after it has
// pinned itself if it is going to. It returns nil where other goroutines need the preemption to run.
func Thread() *Hot {
	if runtime.GOMAXPROCS(0) < minProcs {
		return nil
	}
	place, ok := currentPlace()
	if !ok {
		return nil
	}
	return &Hot{renewed: time.Now(), place: place}
}

// Idle is called between bursts of polling or work, at least every 2 ms to have its effect. Most
// calls only read the clock. The goroutine keeps its CPUs, but may come back on another thread.
func (h *Hot) Idle() {
	if h != nil && time.Since(h.renewed) >= renewAfter {
		h.place.renewTurn()
		h.renewed = time.Now()
	}
}
