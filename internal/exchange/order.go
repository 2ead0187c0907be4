package exchange

import (
	"cmp"
	"errors"
	"math/bits"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
)

// Order is the one record of an open order. It is two cache lines, and the first has all that it takes to find it.
type Order struct {
	ClOrdID      ClOrdID
	hash         uint32
	chain        arena.Index // the next in its bucket of the index
	older, newer arena.Index // its neighbours among the port's orders
	slot         arena.Index
	ID           uint64 // the OrderID; 0 until it is accepted
	Port         Port
	replaces     uint16
	Qty, Leaves  market.Qty
	Class        core.Class // zero unless it rests and can trade
	Liquidity    Liquidity  // as an acknowledgment would give it
	Peg          core.Peg
	marks        marks

	Symbol       market.Symbol
	Price        market.Price
	WorkingPrice market.Price
	DisplayPrice market.Price // of a hidden order, where it would be shown
	shownPrice   market.Price // these three are as the feed's readers know it
	queued       uint64
	shownQty     market.Qty
	MPID         Firm
	Echo         Echo
}

type marks uint8

const (
	open         marks = 1 << iota
	withAccount        // it has an Account
	withExtras         // it has Extras
	keepsTotal         // its self-trade prevention is core.DecrementOpen
	refilled           // the feed knows it by rare.shownID
	replacing          // a replace waits for its children; see pending.go
	standIn            // it is no order, and only keeps a waiting replace's ClOrdID taken
	withProgress       // it has Progress
)

func (o *Order) is(some marks) bool { return o.marks&some != 0 }

// rare is the part of a record that most orders never touch. The marks say which of it counts.
type rare struct {
	Extras
	root    market.Symbol
	shownID uint64
	change  change
	standIn arena.Index
}

// Of the parts that not every order has, this many are touched at start.
const warmParts = 1 << 14

// orders holds the records. A record's place is its handle, and its order's ID in the core.
// The place that was freed last is used first, so the core's index stays in cache as the records do.
type orders struct {
	records  *arena.Arena[Order]
	accounts *arena.Block[Account]
	rare     *arena.Block[rare]
	progress *arena.Block[Progress]
	byID     *arena.Block[arena.Index] // see order_ids.go
	index
	capacity int // for orders; the other records are for stand-ins
	standIns int
	highest  arena.Index // slot that has been used
}

func (s *orders) allocate(capacity int) (err error) {
	s.capacity = capacity
	if s.records, err = arena.New[Order](capacity + min(capacity, maxWaitingReplaces)); err != nil {
		return err
	}
	if s.accounts, err = arena.Reserve[Account](s.records.Cap()+1, warmParts); err != nil {
		return err
	}
	if s.rare, err = arena.Reserve[rare](s.records.Cap()+1, warmParts); err != nil {
		return err
	}
	if s.progress, err = arena.Reserve[Progress](s.records.Cap()+1, warmParts); err != nil {
		return err
	}
	if s.byID, err = arena.Reserve[arena.Index](1<<bits.Len(uint(capacity-1)), warmParts); err != nil {
		return err
	}
	return s.index.allocate(capacity)
}

func (s *orders) close() error {
	return errors.Join(release(s.records), release(s.accounts), release(s.rare), release(s.progress), release(s.byID), release(s.block))
}

func (s *orders) at(i arena.Index) *Order      { return s.records.At(i) }
func (s *orders) handle(o *Order) core.OrderID { return core.OrderID(o.slot) }
func (s *orders) extrasOf(o *Order) *rare      { return &s.rare.Items[o.slot] }

// named gives the record of an order that an event names. A record that was
// closed by an earlier event of the same command can still be read.
func (s *orders) named(handle core.OrderID) *Order { return s.at(arena.Index(handle)) }

func (s *orders) account(o *Order) *Account {
	if !o.is(withAccount) {
		return nil
	}
	return &s.accounts.Items[o.slot]
}

func (s *orders) sentWith(o *Order) (*Extras, market.Symbol) {
	if !o.is(withExtras) {
		return nil, o.Symbol
	}
	return &s.extrasOf(o).Extras, s.extrasOf(o).root
}

// record keeps the terms of a new order. It returns nil if there is no room.
func (s *orders) record(r *Request, hash uint32) *Order {
	if s.records.Len()-s.standIns == s.capacity {
		return nil
	}
	slot := s.records.Alloc()
	if slot == 0 {
		return nil
	}
	o, c := s.at(slot), &r.Command
	s.highest = max(s.highest, slot)
	o.ClOrdID.Set(&r.ClOrdID)
	o.hash, o.slot, o.ID, o.Port, o.replaces, o.marks = hash, slot, 0, r.Port, 0, 0
	o.Qty, o.Symbol, o.Price, o.shownQty, o.MPID = c.Qty, c.Symbol, c.Price, 0, r.MPID
	o.noteTerms(&c.Terms)
	if r.Account != nil {
		o.marks |= withAccount
		s.accounts.Items[slot] = *r.Account
	}
	if r.Extras != nil {
		o.marks |= withExtras
		s.extrasOf(o).Extras, s.extrasOf(o).root = *r.Extras, r.Root
	}
	o.Echo = r.Echo // last, when the codec's single bytes have landed
	return o
}

func (o *Order) noteTerms(t *core.Terms) {
	o.Peg = t.Peg
	if t.SelfTrade == core.DecrementOpen {
		o.marks |= keepsTotal
	}
}

// change is what the record takes from a replace; the core reports the size. It is stored field by field.
type change struct {
	ClOrdID       ClOrdID
	Side, OrdType byte
	Price, StopPx market.Price
	MaxFloor      market.Qty
}

func changeOf(r *Request) change {
	c := &r.Command
	return change{r.ClOrdID, r.Echo.Side, r.Echo.OrdType, c.Price, c.Terms.Stop, c.Terms.MaxFloor}
}

// amend keeps the terms of a replace that the core has accepted.
func (s *orders) amend(o *Order, to *change) {
	s.rename(o, &to.ClOrdID)
	o.Echo.Side, o.Echo.OrdType, o.Price = to.Side, to.OrdType, to.Price
	o.replaces++
	if o.is(withExtras) {
		x := s.extrasOf(o)
		x.StopPx, x.MaxFloor = cmp.Or(to.StopPx, x.StopPx), cmp.Or(to.MaxFloor, x.MaxFloor)
	}
}

// onlyShrinks reports whether a replace lowers the size and changes nothing else.
func (s *orders) onlyShrinks(o *Order, r *Request) bool {
	to := changeOf(r)
	if x := s.extrasOf(o); o.is(withExtras) && (cmp.Or(to.StopPx, x.StopPx) != x.StopPx || cmp.Or(to.MaxFloor, x.MaxFloor) != x.MaxFloor) {
		return false
	}
	return r.Command.Qty < o.Qty && to.Price == o.Price && to.Side == o.Echo.Side && to.OrdType == o.Echo.OrdType
}

// open makes an accepted order findable, and its port's newest.
func (s *orders) open(p *Session, o *Order) {
	s.insert(o)
	o.older, o.newer = p.newest, 0
	o.marks |= open
	if p.newest == 0 {
		p.oldest = o.slot
	} else {
		s.at(p.newest).newer = o.slot
	}
	p.newest = o.slot
	p.Open++
}

// finish undoes open, and frees the record.
func (s *orders) finish(p *Session, o *Order) {
	s.remove(o)
	o.marks &^= open
	p.Open--
	if p.nextRevoked == o.slot {
		p.nextRevoked = o.newer
	}
	if o.older == 0 {
		p.oldest = o.newer
	} else {
		s.at(o.older).newer = o.newer
	}
	if o.newer == 0 {
		p.newest = o.older
	} else {
		s.at(o.newer).older = o.older
	}
	s.records.Free(o.slot)
}
