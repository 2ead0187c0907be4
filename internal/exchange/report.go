package exchange

import (
	"cmp"

	"lowlat/core"
)

const (
	// warmEvents is the part of the held events that is touched at start. It exceeds the core's buffer.
	warmEvents = 1 << 13
	// eventsPerOrder is the most that an arriving order makes of one resting order: its shown and
	// its reserve shares may each be weighed, and traded in two fills.
	eventsPerOrder = 6
)

// run applies a command, with all that it puts off, and reports what happened.
func (x *Exchange) run(c *core.Command) {
	owed := len(x.deferred)
	x.runOne(c)
	if len(x.deferred) != owed {
		x.resolveDeferred(c, owed)
	}
}

func (x *Exchange) runOwn(c core.Command) {
	x.own = c
	x.run(&x.own)
}

func (x *Exchange) runOne(c *core.Command) {
	if x.commands {
		x.event.Command = c
		x.announce(Commanded)
	}
	x.asked, x.lastSelfTraded = 0, 0
	events := x.engine.Apply(c)
	if x.nHeld != 0 {
		x.hold(events)
		events, x.nHeld = x.held.Items[:x.nHeld], 0
	}
	if x.config.Feed {
		x.showStatus(c)
	}
	x.report(events)
	if len(x.movedPegs) != 0 {
		x.restateMovedPegs()
	}
	if len(x.display.jumps) != 0 {
		x.showJumps()
	}
}

// hold keeps the events that the core spills, because an acknowledgment tells how its order ends up.
// There is room for all of an arrival. The re-pricing that follows has no such bound, but needs
// no looking ahead, so when the room runs out what is held is reported as it stands.
func (x *Exchange) hold(events []core.Event) {
	if x.nHeld+len(events) > len(x.held.Items) {
		x.coreBusy = true
		x.report(x.held.Items[:x.nHeld])
		x.nHeld, x.coreBusy = 0, false
	}
	x.nHeld += copy(x.held.Items[x.nHeld:], events)
}

// report brings the records up to date with the core's events, and tells each.
func (x *Exchange) report(events []core.Event) {
	for i := range events {
		e := &events[i]
		o := x.orders.named(e.Order) // a spare record if the event has no order
		switch e.Kind {
		case core.Accepted:
			x.accepted(o, e, events[i+1:])
			continue
		case core.Rested:
			o.rest(e)
			x.note(o, e)
		case core.Cancelled:
			x.cancelled(o, e)
		case core.Filled:
			x.filled(o, e)
		case core.Replaced:
			x.replaced(o, e, events[i+1:])
		default:
			x.reportRare(o, e)
		}
		if x.config.Feed {
			x.show(o, e, events[i+1:])
		}
	}
}

func (x *Exchange) reportRare(o *Order, e *core.Event) {
	switch e.Kind {
	case core.Held:
		o.leaveBook(heldLiquidity(e.Reason))
		x.note(o, e)
	case core.Released:
		x.released(o, e)
	case core.Routed:
		o.leaveBook(LiquidityRouted)
		fallthrough
	case core.Recalled:
		x.asked = x.asked.With(e.Venue, true)
		x.note(o, e)
	case core.FilledAway:
		x.filledAway(o, e)
	case core.Pending:
		x.pending(o, e)
	case core.Deferred:
		x.deferred = append(x.deferred, e.Symbol)
	case core.Repriced:
		x.repriced(o, e)
	case core.Refilled:
		x.refilled(o, e)
	case core.Reduced:
		x.reduced(o, e)
	case core.Rejected:
		x.reject(Rejected, o.Port, nil, refusalOf(e.Reason), e)
		if !o.is(open) {
			x.orders.records.Free(o.slot)
		}
	case core.CancelRejected:
		x.rejectCancel(o.Port, &o.ClOrdID, o, refusalOf(e.Reason), e)
	case core.ReplaceRejected:
		x.replaceRejected(o, e)
	case core.PegsMoved:
		x.notePegsMoved(e)
		x.note(nil, e)
	case core.InputRefused:
		x.refused = e.Reason
		x.note(nil, e)
	case core.VenueFault:
		x.note(nil, e)
	case core.Weighed:
		x.event.Contra = x.orders.named(e.Contra)
		x.note(o, e)
	default:
		x.note(o, e)
	}
}

func (o *Order) rest(e *core.Event) {
	o.Liquidity, o.Class, o.WorkingPrice, o.DisplayPrice = LiquidityAdded, e.Class, e.Price, cmp.Or(e.Shown, e.Price)
}

func (o *Order) leaveBook(liquidity Liquidity) {
	o.Liquidity, o.Class, o.WorkingPrice, o.DisplayPrice = liquidity, 0, 0, 0
}

// foresee looks through an arriving order's later events for where it will rest, and what it does to liquidity.
func (o *Order) foresee(handle core.OrderID, later []core.Event) {
	o.leaveBook(0)
	for i := range later {
		switch e := &later[i]; {
		case e.Order != handle:
		case e.Kind == core.Rested:
			o.rest(e)
			return
		case e.Kind == core.Held:
			o.Liquidity = heldLiquidity(e.Reason)
			return
		case e.Kind == core.Routed:
			o.Liquidity = cmp.Or(o.Liquidity, LiquidityRouted)
			return
		case e.Kind == core.Filled:
			o.Liquidity = cmp.Or(o.Liquidity, LiquidityOf(e))
		}
	}
}

func (x *Exchange) accepted(o *Order, e *core.Event, later []core.Event) {
	x.lastOrderID++
	o.ID, o.Leaves = x.lastOrderID, o.Qty
	x.orders.open(&x.ports[o.Port], o)
	if x.ports[o.Port].ByOrderID {
		*x.orders.cellOf(o.ID) = o.slot
	}
	o.foresee(e.Order, later)
	x.send(Accepted, o.Port, o, e)
}

func (x *Exchange) replaced(o *Order, e *core.Event, later []core.Event) {
	to, waited := changeOf(x.request), o.is(replacing)
	if waited {
		to = x.orders.takeChange(o)
	}
	x.event.OrigClOrdID = o.ClOrdID
	x.orders.amend(o, &to)
	o.Qty, o.Leaves = e.Qty, e.Leaves
	if !e.Flags.Has(core.KeptPriority) || e.Leaves == 0 || waited {
		o.foresee(e.Order, later)
	}
	x.send(Replaced, o.Port, o, e)
}

func (x *Exchange) filled(o *Order, e *core.Event) {
	if !e.Flags.Has(core.Removed) {
		x.lastExecID++ // the adder's fill comes first, and the remover's shares its ID
	}
	if o.Class == core.ClassMidpoint && e.Flags.Has(core.WasResting) {
		x.catchUpAtFill(o, e)
	}
	x.execute(o, e, x.lastExecID, x.orders.named(e.Contra))
}

// execute reports a fill, and copies it to each drop copy port of the order's firm, connected or not.
func (x *Exchange) execute(o *Order, e *core.Event, execID uint64, contra *Order) {
	o.Leaves = e.Leaves
	x.orders.progressOf(o).Add(e.Qty, e.Price)
	x.event.ID, x.event.Contra = execID, contra
	x.send(Filled, o.Port, o, e)
	for _, number := range x.drops {
		if x.ports[number].Firm == x.ports[o.Port].Firm {
			x.send(Copied, number, o, e)
		}
	}
	if e.Leaves == 0 {
		x.orders.finish(&x.ports[o.Port], o)
	}
}

func (x *Exchange) cancelled(o *Order, e *core.Event) {
	// An order replaced to nothing has had its last report: the replace, with no shares left.
	silent := e.Reason == core.ReplacedToNothing
	x.event.Code, x.event.Contra = CodeOf(e.Reason), nil
	switch {
	case e.Reason == core.Revoked && e.Order == x.purging.order:
		x.event.Code, silent = CodeUser, x.purging.silent
		x.purging.cancelled++
	case e.Reason == core.SelfTraded:
		x.event.Contra, x.lastSelfTraded = x.orders.named(e.Contra), e.Order
	}
	o.Leaves, o.WorkingPrice, o.DisplayPrice = 0, 0, 0
	if silent {
		x.note(o, e)
	} else {
		x.send(Cancelled, o.Port, o, e)
	}
	x.orders.finish(&x.ports[o.Port], o)
}
