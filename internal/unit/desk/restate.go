package desk

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

func (d *Desk) restate(o *order, reason boe.Restatement, secondaryOrderID uint64) {
	m := &d.reply.restated
	out := d.sequenced(&m.Report, boe.TypeOrderRestated, o)
	m.OrderID, m.Reason, m.Optional.SecondaryOrderID = o.orderID, reason, secondaryOrderID
	out.keep(m.Append(out.Data[:0]))
}

// refilled gives the new shown shares an ID of their own, so that the feed cannot tie them to the old.
func (d *Desk) refilled(o *order, e *core.Event) {
	o.rest(e)
	d.lastOrderID++
	d.restate(o, boe.RestatedReload, d.lastOrderID)
}

// reduced follows the incoming order's action. An order that has just moved is incoming though it
// WasResting. It shows that by coming after the other's cancel, since the resting order's event is first.
func (d *Desk) reduced(o *order, e *core.Event) {
	incoming, contra := o, d.orders.named(e.Contra)
	if e.Flags.Has(core.WasResting) {
		if d.catchUp(o); e.Contra != d.lastSelfTraded {
			incoming = contra
		}
	}
	if selfTradeActions[d.orders.extras.Items[incoming.slot].preventMatch[0]] != core.DecrementOpen {
		o.qty -= e.Qty
	}
	o.leaves = e.Leaves
	d.restate(o, boe.RestatedDecrement, contra.orderID)
}

// repriced says nothing of an order that has only a new timestamp.
func (d *Desk) repriced(o *order, e *core.Event) {
	working, display := o.workingPrice, o.displayPrice
	if o.rest(e); d.ports[o.port].profile.RestateRepricing && (o.workingPrice != working || o.displayPrice != display) {
		d.restate(o, boe.RestatedReprice, 0)
	}
}

// The core moves the pegs at the midpoint as a group, with no event for each, so their records
// fall behind. A record catches up only when its member is to be told something.

// catchUp brings a midpoint peg's record to its rank in the core, and leaves other orders alone.
func (d *Desk) catchUp(o *order) {
	if o.class != core.ClassMidpoint || d.coreBusy {
		return
	}
	if view, open := d.engine.Order(d.orders.coreID(o)); open && view.Ranked != 0 {
		d.movePeg(o, view.Ranked)
	}
}

// catchUpAtFill prefers the fill's price where that is the peg's rank, since it may have moved again.
// Of a peg that traded its last share at another price, the core no longer knows the rank.
func (d *Desk) catchUpAtFill(o *order, fill *core.Event) {
	switch {
	case !fill.Flags.Has(core.Improved | core.Removed):
		d.movePeg(o, fill.Price)
	case fill.Leaves == 0:
		o.leaveBook(0)
	default:
		d.catchUp(o)
	}
}

// movePeg reports whether the price is new.
func (d *Desk) movePeg(o *order, ranked market.Price) bool {
	moved := o.workingPrice != ranked
	d.repriced(o, &core.Event{Class: core.ClassMidpoint, Price: ranked})
	return moved
}

// notePegsMoved adds up a group's moves, since a peg that one move takes to its limit is left there by the next with no event.
func (d *Desk) notePegsMoved(e *core.Event) {
	if d.restating {
		d.movedPegs.note(e)
	}
}

// restateMovedPegs comes after a command's other reports, when the records agree with the core again.
func (d *Desk) restateMovedPegs() {
	for _, group := range d.movedPegs {
		d.restateGroup(group)
	}
	d.movedPegs = d.movedPegs[:0]
}

func (d *Desk) restateGroup(group move) {
	for view := range d.engine.Orders(group.symbol, group.side) {
		if view.Class == core.ClassMidpoint && d.movePeg(d.orders.named(view.ID), view.Ranked) {
			group.count--
		}
		if group.count == 0 || group.endsBefore(view.Ranked) {
			return
		}
	}
}
