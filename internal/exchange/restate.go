package exchange

import (
	"lowlat/core"
	"lowlat/core/market"
)

func (x *Exchange) restate(o *Order, why Restatement, secondID uint64, cause *core.Event) {
	x.event.Restatement, x.event.ID = why, secondID
	x.send(Restated, o.Port, o, cause)
}

// refilled gives the new shown shares an ID of their own, so that the feed cannot tie them to the old.
func (x *Exchange) refilled(o *Order, e *core.Event) {
	o.rest(e)
	x.lastOrderID++
	x.restate(o, Reloaded, x.lastOrderID, e)
}

// reduced follows the incoming order's action. An order that has just moved is incoming though it
// WasResting. It shows that by coming after the other's cancel, since the resting order's event is first.
func (x *Exchange) reduced(o *Order, e *core.Event) {
	incoming, contra := o, x.orders.named(e.Contra)
	if e.Flags.Has(core.WasResting) {
		x.catchUp(o)
		if e.Contra != x.lastSelfTraded {
			incoming = contra
		}
	}
	if !incoming.is(keepsTotal) {
		o.Qty -= e.Qty
	}
	o.Leaves, x.event.Contra = e.Leaves, contra
	x.restate(o, Decremented, contra.ID, e)
}

// repriced sends nothing for an order that has only a new timestamp.
func (x *Exchange) repriced(o *Order, e *core.Event) {
	working, display := o.WorkingPrice, o.DisplayPrice
	o.rest(e)
	if x.ports[o.Port].RestateRepricing && (o.WorkingPrice != working || o.DisplayPrice != display) {
		x.restate(o, Repriced, 0, e)
	} else {
		x.note(o, e)
	}
}

// The core moves the pegs at the midpoint as a group, with no event for each, so their records
// fall behind. A record catches up only when its member is to be told something.

// catchUp brings a midpoint peg's record to its rank in the core, and leaves other orders alone.
func (x *Exchange) catchUp(o *Order) {
	if o.Class != core.ClassMidpoint || x.coreBusy {
		return
	}
	if view, isOpen := x.engine.Order(x.orders.handle(o)); isOpen && view.Ranked != 0 {
		x.movePeg(o, view.Ranked)
	}
}

// catchUpAtFill prefers the fill's price where that is the peg's rank, since it may have moved again.
// Of a peg that traded its last share at another price, the core no longer knows the rank.
func (x *Exchange) catchUpAtFill(o *Order, fill *core.Event) {
	switch {
	case !fill.Flags.Has(core.Improved | core.Removed):
		x.movePeg(o, fill.Price)
	case fill.Leaves == 0:
		o.leaveBook(0)
	default:
		x.catchUp(o)
	}
}

func (x *Exchange) movePeg(o *Order, ranked market.Price) {
	moved := o.WorkingPrice != ranked || o.DisplayPrice != ranked
	o.Liquidity, o.Class, o.WorkingPrice, o.DisplayPrice = LiquidityAdded, core.ClassMidpoint, ranked, ranked
	if moved && x.ports[o.Port].RestateRepricing {
		x.restate(o, Repriced, 0, nil)
	}
}

// notePegsMoved adds up a group's moves, since a peg that one move takes to its limit is left there by the next with no event.
func (x *Exchange) notePegsMoved(e *core.Event) {
	if x.restating {
		x.movedPegs.note(e)
	}
}

// restateMovedPegs comes after a command's other reports, when the records agree with the core again.
func (x *Exchange) restateMovedPegs() {
	for _, group := range x.movedPegs {
		x.restateGroup(group)
	}
	x.movedPegs = x.movedPegs[:0]
}

func (x *Exchange) restateGroup(group move) {
	for view := range x.engine.Orders(group.symbol, group.side) {
		if o := x.orders.named(view.ID); view.Class == core.ClassMidpoint {
			if o.WorkingPrice != view.Ranked {
				group.count--
			}
			x.movePeg(o, view.Ranked)
		}
		if group.count == 0 || group.endsBefore(view.Ranked) {
			return
		}
	}
}
