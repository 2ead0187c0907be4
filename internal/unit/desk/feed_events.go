package desk

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/pitch"
)

// disguisedIDs, plus its ExecID, is the OrderId of a Trade. It is above every real one.
const disguisedIDs = 1 << 61

// show tells the feed what an event did to the displayed book. It comes after the member's report, which gives out the IDs.
func (d *Desk) show(o *order, e *core.Event, later []core.Event) {
	switch s := &d.feed.shown.Items[o.slot]; e.Kind {
	case core.Rested, core.Repriced:
		d.place(o, s, e)
	case core.Refilled:
		d.shrink(s, 0)
		d.add(o, d.lastOrderID, e)
	case core.Filled:
		d.showFill(s, e)
	case core.FilledAway:
		d.print(e, routedExecIDs+d.lastExecID)
	case core.Reduced:
		d.shrink(s, e.Leaves)
	case core.Replaced:
		if e.Flags.Has(core.KeptPriority) {
			d.shrink(s, e.Leaves)
		} else if len(later) == 0 || later[0].Kind != core.Rested || later[0].Order != e.Order {
			d.shrink(s, 0) // it trades or routes on its way back, as a new order would
		}
	case core.Cancelled, core.Held, core.Released, core.Routed:
		d.shrink(s, 0)
	}
}

// place sends an order to the back of its queue whenever it gets a new timestamp or shown price.
func (d *Desk) place(o *order, s *shown, e *core.Event) {
	kept := e.Flags.Has(core.KeptPriority)
	switch {
	case e.Shown == 0 || e.Qty == 0:
		d.shrink(s, 0)
		return
	case s.Qty == 0:
		d.add(o, o.orderID, e)
	case kept && e.Shown == s.Price && e.Qty == s.Qty:
	default:
		s.Price, s.Qty = e.Shown, e.Qty
		d.requeue(s)
	}
	if kept {
		d.feed.jumps.note(e)
	}
}

func (d *Desk) requeue(s *shown) {
	d.feed.queued++
	s.Queued = d.feed.queued
	m := d.compose(pitch.ModifyOrderLong, s.ID)
	m.Qty, m.Price, m.Flags = s.Qty, s.Price, pitch.Displayed
	d.broadcast(m)
}

// showJumps follows an order that has come to a price ahead of others, as a slid order may when it is freed.
// PITCH can add only at the back of a queue, so those others are sent there again.
func (d *Desk) showJumps() {
	for i := range d.feed.jumps {
		d.showJump(&d.feed.jumps[i])
	}
	d.feed.jumps = d.feed.jumps[:0]
}

// showJump puts in order those that are ranked alike and shown alike.
func (d *Desk) showJump(jump *move) {
	var ranked market.Price
	var ahead [2]uint64 // the Queued of the last that is shown at its rank, and of the last that is slid
	for view := range d.engine.Orders(jump.symbol, jump.side) {
		if jump.endsBefore(view.Ranked) {
			return
		}
		if view.Ranked != ranked {
			ranked, ahead = view.Ranked, [2]uint64{}
		}
		if s := &d.feed.shown.Items[d.orders.named(view.ID).slot]; s.Qty != 0 {
			last := &ahead[bit(s.Price != ranked)]
			if s.Queued < *last {
				d.requeue(s)
			}
			*last = s.Queued
		}
	}
}

func (d *Desk) add(o *order, id uint64, e *core.Event) {
	d.feed.queued++
	s := &d.feed.shown.Items[o.slot]
	*s = shown{ID: id, Queued: d.feed.queued, Price: e.Shown, Qty: e.Qty}
	d.broadcast(d.composeAdd(s, e.Symbol, e.Side))
}

// composeAdd does not tell a short sale from a long one.
func (d *Desk) composeAdd(s *shown, symbol market.Symbol, side market.Side) *pitch.Message {
	m := d.compose(pitch.AddOrderLong, s.ID)
	m.Symbol, m.Side, m.Qty, m.Price, m.Flags = symbol, min(side, market.Sell), s.Qty, s.Price, pitch.Displayed
	return m
}

// shrink shows no more than the shares that are left. The core takes a cut from the reserve first.
func (d *Desk) shrink(s *shown, leaves market.Qty) {
	switch {
	case s.Qty <= leaves:
		return
	case leaves == 0:
		d.broadcast(d.compose(pitch.DeleteOrder, s.ID))
	default:
		m := d.compose(pitch.ReduceSizeLong, s.ID)
		m.Qty = s.Qty - leaves
		d.broadcast(m)
	}
	s.Qty = leaves
}

// showFill prints each trade once: against shown shares if either order gave those, else as a Trade.
func (d *Desk) showFill(s *shown, e *core.Event) {
	f, adder := &d.feed, !e.Flags.Has(core.Removed)
	if adder {
		f.printed = false
	}
	ofShown := s.Qty >= e.Qty && (adder && e.Class == core.ClassDisplayed || s.Qty == e.Leaves+e.Qty)
	switch {
	case !f.printed && ofShown:
		f.printed = true
		d.showExecution(s, e)
	case !f.printed && !adder:
		d.print(e, d.lastExecID)
	}
	d.shrink(s, e.Leaves)
}

func (d *Desk) showExecution(s *shown, e *core.Event) {
	s.Qty -= e.Qty
	m := d.compose(pitch.OrderExecuted, s.ID)
	if m.Qty, m.ExecID = e.Qty, d.lastExecID; e.Price != s.Price {
		m.Type, m.Remaining, m.Price = pitch.OrderExecutedAtPrice, s.Qty, e.Price
	}
	d.broadcast(m)
}

func (d *Desk) print(e *core.Event, execID uint64) {
	m := d.compose(pitch.TradeLong, disguisedIDs+d.lastExecID)
	m.Side, m.Symbol, m.Qty, m.Price, m.ExecID = market.Buy, e.Symbol, e.Qty, e.Price, execID
	d.broadcast(m)
}
