package engine

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"lowlat/internal/host/cpu"
)

// Idle says how a thread waits for work.
type Idle string

// The idle strategies. The zero value means Adaptive.
const (
	Adaptive Idle = "adaptive" // spin while work is frequent and the CPU is free, otherwise sleep
	Spin     Idle = "spin"     // never sleep
	Park     Idle = "park"     // sleep at once
)

const (
	spinFor       = 2 * time.Millisecond
	pollsPerYield = 1024 // a microsecond or two

	// A yield this long means that another busy thread shares the CPU. A spinner then waits out
	// the other's whole time slice, while a sleeper is let in as soon as it is woken.
	crowdedYield = time.Millisecond
	crowdedFor   = 20 * time.Millisecond
)

// resolve checks the strategy, and gives up spinning where it could only delay the awaited thread.
func (idle Idle) resolve() (Idle, error) {
	switch {
	case idle != "" && idle != Adaptive && idle != Spin && idle != Park:
		return "", fmt.Errorf("idle strategy %q is not %s, %s or %s", idle, Adaptive, Spin, Park)
	case cpu.Usable() == 1 || runtime.GOMAXPROCS(0) == 1:
		return Park, nil
	case idle == "":
		return Adaptive, nil
	}
	return idle, nil
}

// A waiter lets one thread wait for a condition that others make true.
type waiter struct {
	idle         Idle
	spinning     func() // nil, or called between bursts
	crowdedUntil time.Time
	bell         chan struct{}
	_            [128]byte
	asleep       atomic.Bool
	_            [128]byte
}

func newWaiter(idle Idle) *waiter {
	return &waiter{idle: idle, bell: make(chan struct{}, 1)}
}

// await returns once ready does. Whoever makes ready true must call wake afterwards.
func (w *waiter) await(ready func() bool) {
	if w.idle != Park && w.spin(ready) {
		return
	}
	for !ready() {
		w.sleep(ready)
	}
}

// spin polls, and reports false when it is time to sleep instead. It yields between bursts because
// the awaited thread may have been scheduled on this very CPU.
func (w *waiter) spin(ready func() bool) bool {
	if poll(ready) {
		return true
	}
	start := time.Now()
	for now := start; w.worthSpinning(start, now); {
		before := now
		cpu.Yield()
		w.breathe()
		if now = time.Now(); now.Sub(before) > crowdedYield {
			w.crowdedUntil = now.Add(crowdedFor)
		}
		if poll(ready) {
			return true
		}
	}
	return false
}

func (w *waiter) breathe() {
	if w.spinning != nil {
		w.spinning()
	}
}

func (w *waiter) worthSpinning(start, now time.Time) bool {
	return w.idle == Spin || now.Sub(start) < spinFor && now.After(w.crowdedUntil)
}

func poll(ready func() bool) bool {
	for range pollsPerYield {
		if ready() {
			return true
		}
	}
	return false
}

// sleep loses no wake-up: either wake sees the flag, or ready sees what was done before wake.
func (w *waiter) sleep(ready func() bool) {
	w.asleep.Store(true)
	if ready() && w.asleep.CompareAndSwap(true, false) {
		return
	}
	<-w.bell
}

// wake costs one load unless the waiter is asleep, and reports whether it was.
func (w *waiter) wake() bool {
	if !w.asleep.Load() || !w.asleep.CompareAndSwap(true, false) {
		return false
	}
	w.bell <- struct{}{}
	return true
}
