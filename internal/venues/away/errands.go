package away

import "lowlat/core"

// An errand is what an event calls for that could wait on someone, and so is done outside the hub's lock.
type errand struct {
	kind         errandKind
	link         Venue
	child        core.Child
	trade        Trade
	venue, cause string
	done         chan struct{}
}

type errandKind uint8

const (
	send errandKind = iota
	recall
	takeBack
	goOn
	tellTrade
	logFault
	signal
)

func (h *Hub) order(e errand) {
	h.errands = append(h.errands, e)
	select {
	case h.chores <- struct{}{}:
	default:
	}
}

// serve runs the errands in order, and stops routing to venues that have gone silent.
// Its commands fail only if the exchange has stopped, or an operator released the child first.
func (h *Hub) serve() {
	var batch []errand
	for {
		select {
		case <-h.chores:
			h.mu.Lock()
			batch, h.errands = h.errands, batch[:0]
			listeners := h.listeners
			h.mu.Unlock()
			for i := range batch {
				h.run(&batch[i], listeners)
			}
		case <-h.watchdog.C:
			for silent := range h.markStuck().All() {
				_ = h.changeBars(silent, 0, 0)
			}
		case <-h.stopping:
			return
		}
	}
}

func (h *Hub) run(e *errand, listeners []func(Trade)) {
	switch e.kind {
	case send:
		e.link.Send(e.child)
	case recall:
		e.link.Cancel(e.child)
	case takeBack:
		_ = h.Steer(core.Command{Verb: core.Abandon, ID: e.child.ID})
	case goOn:
		if link, scripted := e.link.(Scripted); scripted {
			link.Defer(e.child.Symbol)
		} else {
			_ = h.Steer(core.Command{Verb: core.Continue, Symbol: e.child.Symbol})
		}
	case tellTrade:
		for _, listener := range listeners {
			listener(e.trade)
		}
	case signal:
		close(e.done)
	case logFault:
		h.Log.Warn("a venue is at fault, and is now inaccessible", "venue", e.venue, "child", uint64(e.child.ID), "cause", e.cause)
	}
}
