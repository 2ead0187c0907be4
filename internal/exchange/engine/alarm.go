package engine

import (
	"sync/atomic"
	"time"
)

// An alarm wakes the matching thread at a time, so that it need not read the clock while it waits.
// It is only ever set earlier. Ringing for an order that has since gone costs less than resetting would.
type alarm struct {
	timer *time.Timer
	armed bool
	at    int64 // Unix nanoseconds
	rung  atomic.Bool
}

func (a *alarm) init(wake func()) {
	a.timer = time.AfterFunc(time.Hour, func() {
		a.rung.Store(true)
		wake()
	})
	a.timer.Stop()
}

// silence readies an alarm that has rung to be set again.
func (a *alarm) silence() {
	if a.rung.Load() {
		a.rung.Store(false)
		a.armed = false
	}
}

// covers reports whether the alarm is still to ring by the given time.
func (a *alarm) covers(due int64) bool { return a.armed && a.at <= due }

func (a *alarm) ringBy(due, now int64) {
	a.silence()
	if !a.covers(due) {
		a.armed, a.at = true, due
		a.timer.Reset(time.Duration(due - now))
	}
}
