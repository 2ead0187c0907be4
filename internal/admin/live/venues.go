package live

import (
	"cmp"
	"sync"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/venues/away"
)

// inbox is the link to every scripted venue. It keeps children, and recalls of them, in the order sent.
type inbox struct {
	mutex    sync.Mutex
	sent     []core.Child
	deferred []market.Symbol
	bell     chan struct{}
}

// Defer implements away.Scripted.
func (in *inbox) Defer(symbol market.Symbol) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.deferred = append(in.deferred, symbol)
	in.ring()
}

func (in *inbox) ring() {
	select {
	case in.bell <- struct{}{}:
	default:
	}
}

// Send implements away.Venue.
func (in *inbox) Send(child core.Child) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.sent = append(in.sent, child)
	in.ring()
}

// Cancel implements away.Venue.
func (in *inbox) Cancel(child core.Child) {
	child.Recalled = true
	in.Send(child)
}

// takeSent gives all that the inputs so far have sent to the scripted venues.
func (r *Runner) takeSent() (sent []core.Child, deferred []market.Symbol) {
	r.exchange.Hub.Flush()
	in := &r.inbox
	in.mutex.Lock()
	defer in.mutex.Unlock()
	sent, deferred, in.sent, in.deferred = in.sent, in.deferred, nil, nil
	return sent, deferred
}

// serveVenues answers the children of members' orders, which come between scripts.
func (r *Runner) serveVenues() {
	for {
		select {
		case <-r.inbox.bell:
			r.turn.Lock()
			r.follow()
			if err := r.client.Serve(); err != nil {
				r.exchange.Hub.Log.Warn("a scripted venue could not answer", "cause", err)
			}
			r.turn.Unlock()
		case <-r.stopping:
			return
		}
	}
}

func (r *Runner) follow() *away.Routes {
	routes := r.exchange.Hub.Routes()
	r.client.Follow(&routes.Router, routes.Names[:])
	return routes
}

// AdoptQuotes scripts the venues that have no link, and whose quotes have outlived a restart.
func (r *Runner) AdoptQuotes(quoted map[market.Symbol]market.VenueSet) error {
	r.turn.Lock()
	defer r.turn.Unlock()
	routes := r.follow()
	var adopted market.VenueSet
	err := r.exchange.Look(func(x *exchange.Exchange) {
		for symbol, venues := range quoted {
			for venue := range (venues &^ (routes.Linked | routes.Dark())).All() {
				if bid, ask := x.Core().AwayQuote(symbol, venue); bid.Qty != 0 || ask.Qty != 0 {
					r.client.Adopt(symbol, venue, bid, ask)
					adopted = adopted.With(venue, true)
				}
			}
		}
	})
	for venue := range adopted.All() {
		err = cmp.Or(err, r.link(venue, false, nil))
	}
	return err
}
