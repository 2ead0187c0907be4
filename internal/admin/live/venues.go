package live

import (
	"cmp"
	"sync"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/unit/desk"
	"lowlat/internal/venues/away"
)

// inbox is the link to every scripted venue. It keeps children, and recalls of them, in the order sent.
type inbox struct {
	mutex sync.Mutex
	sent  []core.Child
	bell  chan struct{}
}

// Scripted implements away.Scripted.
func (*inbox) Scripted() {}

// Send implements away.Venue.
func (in *inbox) Send(child core.Child) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.sent = append(in.sent, child)
	select {
	case in.bell <- struct{}{}:
	default:
	}
}

// Cancel implements away.Venue.
func (in *inbox) Cancel(child core.Child) {
	child.Recalled = true
	in.Send(child)
}

func (in *inbox) take() (sent []core.Child) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	sent, in.sent = in.sent, nil
	return sent
}

// serveVenues answers the children of members' orders, which come between scripts.
func (r *Runner) serveVenues() {
	for {
		select {
		case <-r.inbox.bell:
			r.turn.Lock()
			r.follow()
			if err := r.settle(); err != nil {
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
	r.stage.Follow(&routes.Router, routes.Names[:])
	return routes
}

// mostRounds exceeds what one order needs, and keeps members who route without pause from holding a script up.
const mostRounds = 256

// settle delivers children, and those that their answers cause.
func (r *Runner) settle() (err error) {
	for range mostRounds {
		r.exchange.Hub.Flush()
		sent := r.inbox.take()
		if len(sent) == 0 {
			break
		}
		err = cmp.Or(err, r.stage.Carry(sent))
	}
	return err
}

// AdoptQuotes scripts the venues that have no link, and whose quotes have outlived a restart.
func (r *Runner) AdoptQuotes(quoted map[market.Symbol]market.VenueSet) error {
	r.turn.Lock()
	defer r.turn.Unlock()
	routes := r.follow()
	var adopted market.VenueSet
	err := r.exchange.Look(func(d *desk.Desk) {
		for symbol, venues := range quoted {
			for venue := range (venues &^ (routes.Linked | routes.Dark())).All() {
				if bid, ask := d.Core().AwayQuote(symbol, venue); bid.Qty != 0 || ask.Qty != 0 {
					r.stage.Adopt(symbol, venue, bid, ask)
					adopted = adopted.With(venue, true)
				}
			}
		}
	})
	for venue := range adopted.All() {
		err = cmp.Or(err, r.link(venue, false))
	}
	return err
}
