package exchange

import (
	"lowlat/core"
	"lowlat/core/market"
)

// disguisedIDs, plus its ExecID, is the ID of a Printed trade. It is above every real one.
const disguisedIDs = 1 << 61

// display follows the book as the feed's readers know it. Each order's part of that is in its record.
type display struct {
	open    bool   // today's Opened has been told
	printed bool   // the trade whose second fill comes next is on the feed already
	symbols int    // that have had a Status
	queued  uint64 // counts the times that an order has gone to the back of a queue
	jumps   moves  // of orders that took their timestamps to another price
}

// show tells the feed what an event did to the displayed book. It comes after the member's report, which gives out the IDs.
func (x *Exchange) show(o *Order, e *core.Event, later []core.Event) {
	switch e.Kind {
	case core.Rested, core.Repriced:
		x.place(o, e)
	case core.Cancelled, core.Held, core.Released, core.Routed:
		x.shrink(o, 0)
	case core.Refilled:
		x.shrink(o, 0)
		o.marks |= refilled
		x.orders.extrasOf(o).shownID = x.lastOrderID
		x.add(o, e.Side, e.Shown, e.Qty)
	case core.Filled:
		x.showFill(o, e)
	case core.FilledAway:
		x.print(e, routedExecIDs+x.lastExecID)
	case core.Reduced:
		x.shrink(o, e.Leaves)
	case core.Replaced:
		if e.Flags.Has(core.KeptPriority) {
			x.shrink(o, e.Leaves)
		} else if len(later) == 0 || later[0].Kind != core.Rested || later[0].Order != e.Order {
			x.shrink(o, 0) // it trades or routes on its way back, as a new order would
		}
	}
}

func (s *orders) shownID(o *Order) uint64 {
	if o.is(refilled) {
		return s.extrasOf(o).shownID
	}
	return o.ID
}

// place sends an order to the back of its queue whenever it gets a new timestamp or shown price.
func (x *Exchange) place(o *Order, e *core.Event) {
	kept := e.Flags.Has(core.KeptPriority)
	switch {
	case e.Shown == 0 || e.Qty == 0:
		x.shrink(o, 0)
		return
	case o.shownQty == 0:
		o.marks &^= refilled
		x.add(o, e.Side, e.Shown, e.Qty)
	case kept && e.Shown == o.shownPrice && e.Qty == o.shownQty:
	default:
		o.shownPrice, o.shownQty = e.Shown, e.Qty
		x.requeue(o)
	}
	if kept {
		x.display.jumps.note(e)
	}
}

func (x *Exchange) add(o *Order, side market.Side, price market.Price, qty market.Qty) {
	x.display.queued++
	o.queued, o.shownPrice, o.shownQty = x.display.queued, price, qty
	x.orders.describeShown(&x.event.Shown, o, side)
	x.announce(Added)
}

func (s *orders) describeShown(to *Shown, o *Order, side market.Side) {
	to.ID, to.Symbol, to.Side, to.Price, to.Qty = s.shownID(o), o.Symbol, min(side, market.Sell), o.shownPrice, o.shownQty
}

func (x *Exchange) requeue(o *Order) {
	x.display.queued++
	o.queued = x.display.queued
	s := &x.event.Shown
	s.ID, s.Price, s.Qty = x.orders.shownID(o), o.shownPrice, o.shownQty
	x.announce(Requeued)
}

// showJumps follows an order that has come to a price ahead of others, as a slid order may when it is freed.
// A feed can add only at the back of a queue, so those others are sent there again.
func (x *Exchange) showJumps() {
	for i := range x.display.jumps {
		x.showJump(&x.display.jumps[i])
	}
	x.display.jumps = x.display.jumps[:0]
}

// showJump puts in order those that are ranked alike and shown alike.
func (x *Exchange) showJump(jump *move) {
	var ranked market.Price
	var lastAtRank, lastSlid uint64 // when each was queued
	for view := range x.engine.Orders(jump.symbol, jump.side) {
		if jump.endsBefore(view.Ranked) {
			return
		}
		if view.Ranked != ranked {
			ranked, lastAtRank, lastSlid = view.Ranked, 0, 0
		}
		o, last := x.orders.named(view.ID), &lastAtRank
		if o.shownQty == 0 {
			continue
		}
		if o.shownPrice != ranked {
			last = &lastSlid
		}
		if o.queued < *last {
			x.requeue(o)
		}
		*last = o.queued
	}
}

// shrink shows no more than the shares that are left. The core takes a cut from the reserve first.
func (x *Exchange) shrink(o *Order, leaves market.Qty) {
	if o.shownQty <= leaves {
		return
	}
	x.event.Shown.ID, x.event.Shown.Qty = x.orders.shownID(o), o.shownQty-leaves
	o.shownQty = leaves
	if leaves == 0 {
		x.announce(Deleted)
	} else {
		x.announce(Shrunk)
	}
}

// showFill prints each trade once: against shown shares if either order gave those, else as Printed.
func (x *Exchange) showFill(o *Order, e *core.Event) {
	d, adder := &x.display, !e.Flags.Has(core.Removed)
	if adder {
		d.printed = false
	}
	ofShown := o.shownQty >= e.Qty && (adder && e.Class == core.ClassDisplayed || o.shownQty == e.Leaves+e.Qty)
	switch {
	case !d.printed && ofShown:
		d.printed = true
		x.showExecution(o, e)
	case !d.printed && !adder:
		x.print(e, x.lastExecID)
	}
	x.shrink(o, e.Leaves)
}

func (x *Exchange) showExecution(o *Order, e *core.Event) {
	o.shownQty -= e.Qty
	s := &x.event.Shown
	s.ID, s.ExecID, s.Qty, s.Remaining, s.Price = x.orders.shownID(o), x.lastExecID, e.Qty, o.shownQty, 0
	if e.Price != o.shownPrice {
		s.Price = e.Price
	}
	x.announce(Executed)
}

func (x *Exchange) print(e *core.Event, execID uint64) {
	x.event.Shown = Shown{ID: disguisedIDs + x.lastExecID, ExecID: execID, Symbol: e.Symbol, Price: e.Price, Qty: e.Qty}
	x.announce(Printed)
}
