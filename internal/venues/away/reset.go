package away

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// A Scripted venue answers when the operator's commands say so, and is never found slow. A Reset unlinks it.
type Scripted interface {
	Venue
	// Defer says that a symbol waits for the answers to all that has been sent. The link owes a core.Continue after them.
	Defer(market.Symbol)
}

// Script has a link serve every venue without one that is sent a child, until it is called again with nil.
// So a script's market has the venues that a strategy or a listing names, whether or not the script does.
func (h *Hub) Script(link Scripted) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.matcher.TakeAway(h.note)
	h.fallback = link
}

// reset keeps the venues that have links of their own, whose quotes would not come again. The caller is steering.
func (h *Hub) reset() error {
	c, was := core.Command{Verb: core.Reset}, h.Routes()
	general, kept := was.Table(0), c.Input.Table[:0]
	for _, number := range general.Venues() {
		if was.Linked.Has(number) {
			kept = append(kept, number)
		}
	}
	if err := h.steer(c); err != nil {
		return err
	}
	for number := range (was.Linked & was.Inaccessible()).All() {
		if err := h.decide(number, true); err != nil {
			return err
		}
	}
	return nil
}

// forget follows the core's Reset.
func (h *Hub) forget(kept []market.Venue) {
	was := h.routing
	h.routing, h.forgotten = router.New(h.Home), h.lastChild
	for _, number := range kept {
		h.routing.Join(number, was.Dark().Has(number))
		h.routing.SetAccess(number, !was.Inaccessible().Has(number))
	}
	for number := range h.venues {
		if !h.routing.Joined().Has(market.Venue(number)) {
			h.venues[number] = venue{}
		}
	}
}

// Routes is the hub's copy of the routing tables, with what it knows of each venue.
type Routes struct {
	router.Router
	Names    [market.MaxVenue + 1]string
	Linked   market.VenueSet // to a real or a simulated venue
	Scripted market.VenueSet
}

// Routes does not disturb the matching thread.
func (h *Hub) Routes() *Routes {
	h.mu.Lock()
	defer h.mu.Unlock()
	routes := &Routes{Router: h.routing}
	for number := market.Venue(1); number.Valid(); number++ {
		v := &h.venues[number]
		routes.Names[number] = h.nameOf(number)
		routes.Linked, routes.Scripted = routes.Linked.With(number, v.link != nil && !v.scripted()), routes.Scripted.With(number, v.scripted())
	}
	return routes
}

func (v *venue) scripted() bool {
	_, is := v.link.(Scripted)
	return is
}

// Flush returns when the links have been given every child and recall of the inputs that have been answered.
func (h *Hub) Flush() {
	done := make(chan struct{})
	h.mu.Lock()
	h.matcher.TakeAway(h.note)
	h.order(errand{kind: signal, done: done})
	h.mu.Unlock()
	select {
	case <-done:
	case <-h.stopping:
	}
}
