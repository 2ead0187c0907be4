package desk

import (
	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// These read a Desk that records, between Inputs. Each call does a bounded piece of work and copies
// into room that the caller has made. A search goes on from its own place at the next call, until it reports that it is done.
const (
	threadsAtOnce = 4096
	recordsAtOnce = 1024 // that are read in sequence
	portsAtOnce   = 256

	// CopiesAtOnce is the most orders or notes that one call appends.
	CopiesAtOnce = 64
)

// Name is a session's Username and SessionSubID.
type Name struct{ Username, SessionSubID [4]byte }

func (p *port) name() Name { return Name{p.username, p.sessionSubID} }

// admits takes the zero Name for any.
func (n Name) admits(other Name) bool { return n == Name{} || n == other }

// Past is a copy of what is known of an order.
type Past struct {
	core.Order // as it stands, or as it ended
	OrderID    uint64
	ClOrdID    boe.ClOrdID
	Member     Name
	Done       bool
	Filled     bool
	TermsLost  bool

	Accepted   int64 // zero if that is no longer known, and then so are the next three
	FirstSide  market.Side
	FirstQty   market.Qty
	FirstLimit market.Price

	LastNote uint32 // where Notes starts
}

// entryOf gives nil for an order that is not recalled, or an ID that was a refill's.
func (d *Desk) entryOf(orderID uint64) *entry {
	if n := &d.recorder.entries[d.recorder.place(orderID)]; d.recalls(orderID) && n.id == uint32(orderID) {
		return n
	}
	return nil
}

func (d *Desk) openPast(o *order) Past {
	p := Past{OrderID: o.orderID, ClOrdID: o.clOrdID, Member: d.ports[o.port].name(), LastNote: d.recorder.threads[o.slot].lastNote}
	p.Order, _ = d.engine.Order(d.orders.coreID(o))
	if n := d.entryOf(o.orderID); n != nil {
		p.Accepted, p.FirstSide, p.FirstQty, p.FirstLimit = n.time, n.side, n.qty, n.price
	}
	return p
}

// Recall finds an order that is open, or one of the latest. An older open one needs a Search.
func (d *Desk) Recall(orderID uint64) (p Past, found bool) {
	r, n := d.recorder, d.entryOf(orderID)
	if n == nil {
		return p, false
	}
	if o := d.orders.find(n.port, &n.clOrdID, d.orders.hashOf(n.port, &n.clOrdID)); o != nil && o.orderID == orderID {
		return d.openPast(o), true
	}
	end := &r.endings[r.place(orderID)]
	p = Past{
		Order:   core.Order{Symbol: n.symbol, Side: end.side, TimeInForce: n.timeInForce, Reprice: n.reprice, Instructions: n.instructions, Qty: end.qty, Limit: end.price},
		OrderID: orderID, ClOrdID: n.clOrdID, Member: d.ports[n.port].name(), Done: true, Filled: end.filled,
		Accepted: n.time, FirstSide: n.side, FirstQty: n.qty, FirstLimit: n.price, LastNote: end.lastNote,
	}
	if terms := r.terms.atLow(n.terms); n.terms != 0 && terms != nil {
		p.Terms = *terms
	} else {
		p.TermsLost = n.terms != 0
	}
	return p, true
}

// Search looks for open orders, in no particular order. A zero field admits all.
type Search struct {
	OrderID uint64
	Symbol  market.Symbol
	Ports   []bool // by Port
	slot    arena.Index
}

func (s *Search) admits(t *thread) bool {
	return t.open && (s.OrderID == 0 || t.id == uint32(s.OrderID)) && (s.Symbol == 0 || t.symbol == hashSymbol(s.Symbol)) &&
		(s.Ports == nil || int(t.port) < len(s.Ports) && s.Ports[t.port])
}

// Search appends the next orders that it finds.
func (d *Desk) Search(found []Past, s *Search) (_ []Past, done bool) {
	r := d.recorder
	for end, room := min(s.slot+threadsAtOnce, r.lastSlot), CopiesAtOnce; s.slot < end && room > 0; {
		if s.slot++; !s.admits(&r.threads[s.slot]) {
			continue
		}
		room--
		if p := d.openPast(d.orders.at(s.slot)); (s.Symbol == 0 || p.Symbol == s.Symbol) && (s.OrderID == 0 || p.OrderID == s.OrderID) {
			found = append(found, p)
		}
	}
	return found, s.slot >= r.lastSlot
}

// Inquiry looks for a ClOrdID, of one Member or with a zero Name of any.
type Inquiry struct {
	ClOrdID boe.ClOrdID
	Member  Name

	port                   int
	orderID, lastRejection uint64
}

// FindOpen appends the next open orders that it finds.
func (d *Desk) FindOpen(found []Past, q *Inquiry) (_ []Past, done bool) {
	for end, room := min(q.port+portsAtOnce, len(d.ports)), len(found)+CopiesAtOnce; q.port < end && len(found) < room; q.port++ {
		if p, number := &d.ports[q.port], Port(q.port); p.open != 0 && q.Member.admits(p.name()) {
			if o := d.orders.find(number, &q.ClOrdID, d.orders.hashOf(number, &q.ClOrdID)); o != nil && !o.standIn {
				found = append(found, d.openPast(o))
			}
		}
	}
	return found, q.port >= len(d.ports)
}

// FindRecent is FindOpen for the latest orders, open or done, from the newest back.
func (d *Desk) FindRecent(found []Past, q *Inquiry) (_ []Past, done bool) {
	if q.orderID == 0 {
		q.orderID = d.lastOrderID
	}
	for left, room := recordsAtOnce, len(found)+CopiesAtOnce; left > 0 && len(found) < room && d.recalls(q.orderID); left-- {
		if n := d.entryOf(q.orderID); n != nil && n.clOrdID == q.ClOrdID && q.Member.admits(d.ports[n.port].name()) {
			p, _ := d.Recall(q.orderID)
			found = append(found, p)
		}
		q.orderID--
	}
	return found, !d.recalls(q.orderID)
}

// FindRejected is FindRecent for orders that were rejected.
func (d *Desk) FindRejected(found []Rejection, q *Inquiry) (_ []Rejection, done bool) {
	reel := &d.recorder.rejections
	if q.lastRejection == 0 {
		q.lastRejection = reel.last
	}
	for left, room := recordsAtOnce, len(found)+CopiesAtOnce; left > 0 && len(found) < room && reel.at(q.lastRejection) != nil; left-- {
		if n := reel.slot(q.lastRejection); n.Kind == core.Rejected && n.ClOrdID == q.ClOrdID && q.Member.admits(n.Member) {
			found = append(found, *n)
		}
		q.lastRejection--
	}
	return found, reel.at(q.lastRejection) == nil
}

// Rejection gives the one with a Number, or the zero Rejection if it is no longer kept.
func (d *Desk) Rejection(number uint64) Rejection {
	if n := d.recorder.rejections.at(number); n != nil {
		return *n
	}
	return Rejection{}
}

// Told is a Note with what it refers to, if that is still kept.
type Told struct {
	Note
	ContraClOrdID boe.ClOrdID
	Rejection     Rejection
}

// Notes appends an order's notes from p.LastNote back, and moves that on. It ends at zero unless some have been overwritten.
func (d *Desk) Notes(found []Told, p *Past) (_ []Told, done bool) {
	for range CopiesAtOnce {
		n := d.recorder.notes.atLow(p.LastNote)
		if p.LastNote == 0 || n == nil || n.order != uint32(p.OrderID) {
			return found, true
		}
		told := Told{Note: *n}
		if n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected {
			told.Rejection = d.Rejection(n.Contra)
		} else if contra := d.entryOf(n.Contra); n.MeetsOrder() && contra != nil {
			told.ContraClOrdID = contra.clOrdID
		}
		found, p.LastNote = append(found, told), n.prior
	}
	return found, false
}

// Rewind goes back over the trades of a Symbol, or with zero of all, as far as the one after number Since.
type Rewind struct {
	Symbol market.Symbol
	Since  uint64
	Newest uint64 // set by the first call
	passed uint64
}

// Trades appends the next that it finds, up to the capacity of found.
func (d *Desk) Trades(found []Trade, w *Rewind) (_ []Trade, done bool) {
	reel := &d.recorder.trades
	if w.passed == 0 {
		w.Newest = reel.last
	}
	for range recordsAtOnce {
		number := w.Newest - w.passed
		t := reel.at(number)
		if t == nil || number <= w.Since || len(found) == cap(found) {
			return found, true
		}
		if w.passed++; w.Symbol == 0 || t.Symbol == w.Symbol {
			found = append(found, *t)
		}
	}
	return found, false
}

// Tally is zero for a symbol that has not traded today.
func (d *Desk) Tally(symbol market.Symbol) Tally { return *d.recorder.tally(symbol) }

// Counts gives the totals.
func (d *Desk) Counts() Counts { return d.recorder.counts }

// Standing is a copy of a port's state.
type Standing struct {
	Name
	Port                 Port
	Firm                 [4]byte
	Connected, Killed    bool
	Open, Received, Sent uint32
}

// Standings appends the next ports that have ever logged in, from port *next on.
func (d *Desk) Standings(found []Standing, next *int) (_ []Standing, done bool) {
	for end, room := min(*next+portsAtOnce, len(d.ports)), len(found)+CopiesAtOnce; *next < end && len(found) < room; *next++ {
		if p := &d.ports[*next]; p.known {
			found = append(found, Standing{p.name(), Port(*next), p.firm, p.connected, p.killed, p.open, p.received, p.sequence})
		}
	}
	return found, *next >= len(d.ports)
}
