package away

import (
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// child is the hub's copy of a child that is out.
type child struct {
	core.Child
	sent      time.Time
	due       time.Time // when its venue must have finished with it; zero if it may rest there
	stuck     bool
	recovered bool // and not yet adopted
}

func (h *Hub) listen() {
	for {
		select {
		case <-h.matcher.AwayReady():
			h.mu.Lock()
			h.matcher.TakeAway(h.note)
			h.mu.Unlock()
		case <-h.stopping:
			return
		}
	}
}

// note brings the copy up to date with one event.
func (h *Hub) note(e *core.Event) {
	switch counts := &h.venues[e.Venue].counts; e.Kind {
	case core.Filled:
		h.order(errand{kind: tellTrade, trade: Trade{Symbol: e.Symbol, Price: e.Price, Qty: e.Qty}})
	case core.Routed:
		counts.Children++
		counts.SharesSent += uint64(e.Qty)
		h.routed(core.Child{Child: e.Child(), ID: e.Contra, Parent: e.Order, Symbol: e.Symbol, Side: e.Side})
	case core.Recalled:
		counts.Recalls++
		h.recalled(h.children[e.Contra])
	case core.FilledAway:
		counts.SharesFilled += uint64(e.Qty)
		h.answered(e.Contra, e.Qty)
	case core.Returned:
		counts.SharesReturned += uint64(e.Qty)
		h.answered(e.Contra, e.Qty)
	case core.Deferred:
		h.deferred(e.Symbol)
	case core.VenueFault:
		h.routing.SetAccess(e.Venue, false)
		h.venues[e.Venue].bars |= barred
		h.blame(e.Venue, e.Contra, e.Reason.String())
	}
}

// Adopt sees to Config.Children, once the links that outlive a restart are attached. Those links are given
// their children by whoever makes them. The others come straight back, and their orders go on from there.
func (h *Hub) Adopt() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, was := range h.Children {
		c := h.children[was.ID]
		if c == nil {
			continue
		}
		switch c.recovered = false; {
		case h.venues[c.Venue].link == nil:
			h.order(errand{kind: takeBack, child: c.Child})
		case c.Recalled:
			h.recalled(c)
		case c.TimeInForce == router.IOC:
			h.expect(c)
		}
	}
	for _, symbol := range h.Deferred {
		h.deferred(symbol)
	}
}

// deferred leaves a symbol's Continue to the scripted venues, which all have one link. With none, nothing more will answer.
func (h *Hub) deferred(symbol market.Symbol) {
	e := errand{kind: goOn, child: core.Child{Symbol: symbol}}
	for i := range h.venues {
		if h.venues[i].scripted() {
			e.link = h.venues[i].link
		}
	}
	h.order(e)
}

// Out reports whether a child is still owed an answer. One that the operator has released is not.
func (h *Hub) Out(id core.OrderID) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.children[id] != nil
}

func (h *Hub) routed(sent core.Child) {
	c := &child{Child: sent, sent: time.Now()}
	h.children[c.ID], h.lastChild = c, c.ID
	if h.venues[c.Venue].link == nil && h.fallback != nil {
		h.venues[c.Venue].link = h.fallback
	}
	link := h.venues[c.Venue].link
	if link == nil {
		h.order(errand{kind: takeBack, child: c.Child})
		return
	}
	if c.TimeInForce == router.IOC {
		h.expect(c)
	}
	h.order(errand{kind: send, link: link, child: c.Child})
}

// recalled asks nothing of a venue with no link, whose child is on its way back already.
func (h *Hub) recalled(c *child) {
	c.Recalled = true
	if link := h.venues[c.Venue].link; link != nil && !c.recovered {
		h.expect(c)
		h.order(errand{kind: recall, link: link, child: c.Child})
	}
}

func (h *Hub) answered(id core.OrderID, qty market.Qty) {
	c := h.children[id]
	if c.Qty -= qty; c.Qty == 0 {
		delete(h.children, id)
	}
}

// blame counts a fault, and has it logged.
func (h *Hub) blame(number market.Venue, id core.OrderID, cause string) {
	counts := &h.venues[number].counts
	counts.Faults++
	counts.LastFault = cause
	h.order(errand{kind: logFault, child: core.Child{ID: id}, venue: h.nameOf(number), cause: cause})
}

// expect starts a child's clock. Each gets the same time, so a watchdog that is set will ring soon enough.
func (h *Hub) expect(c *child) {
	if h.venues[c.Venue].scripted() {
		return
	}
	if c.due = time.Now().Add(h.Patience); !h.watching {
		h.watching = true
		h.watchdog.Reset(h.Patience)
	}
}

// markStuck gives the venues that have newly let a child's time run out, and sets the watchdog for the next, if any.
func (h *Hub) markStuck() (silent market.VenueSet) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.matcher.TakeAway(h.note)
	now, next := time.Now(), h.Patience
	h.watching = false
	for _, c := range h.children {
		switch left := c.due.Sub(now); {
		case c.stuck || c.due.IsZero():
		case left > 0:
			h.watching, next = true, min(next, left)
		case h.venues[c.Venue].bars&down != 0: // the link has told of that already
			c.stuck = true
		default:
			c.stuck, silent = true, silent.With(c.Venue, true)
			h.venues[c.Venue].bars |= unanswering
			h.blame(c.Venue, c.ID, "no answer within "+h.Patience.String())
		}
	}
	if h.watching {
		h.watchdog.Reset(next)
	}
	return silent
}
