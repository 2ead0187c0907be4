package engine

import (
	"sync/atomic"

	"lowlat/core"
	"lowlat/ring"
)

// awayEnd is the matching thread's end of the ring to the other venues.
type awayEnd struct {
	events      *ring.Producer[core.Event]
	bell        chan struct{}
	unpublished bool
	trades      atomic.Bool // someone listens for them
}

func (a *awayEnd) publish() {
	if !a.unpublished {
		return
	}
	a.unpublished = false
	a.events.Publish()
	select {
	case a.bell <- struct{}{}:
	default:
	}
}

// Away implements Outbox. A stopping thread drops what it has no room for.
func (m *matcher) Away(e *core.Event) {
	a := &m.away
	if e.Kind == core.Filled && !a.trades.Load() {
		return
	}
	if a.events.Full() {
		m.state.Commit()
		a.publish()
		m.threads.matcher.await(func() bool { return !a.events.Full() || m.stopping.Load() })
	}
	if slot := a.events.Claim(); slot != nil {
		*slot, a.unpublished = *e, true
	}
}

// AwayReady signals that TakeAway has events. Whoever waits on it must never wait for a Steer,
// because the matching thread stands still while their ring is full.
func (e *Engine) AwayReady() <-chan struct{} { return e.matcher.away.bell }

// TakeAway gives take the State's events for the market outside, up to at least those of the last
// Steer that has returned. One goroutine at a time may call it.
func (e *Engine) TakeAway(take func(*core.Event)) {
	for left := e.slots; left > 0 && !e.away.Empty(); { // any more came since, and rang the bell again
		batch := e.away.Peek(batchSlots)
		left -= len(batch)
		for i := range batch {
			take(&batch[i])
		}
		e.away.Release(len(batch))
		e.matcher.threads.matcher.wake()
	}
}

// ReportTrades adds the local book's trades to those events from now on.
func (e *Engine) ReportTrades() { e.matcher.away.trades.Store(true) }
