package desk

import (
	"cmp"

	"lowlat/core"
	"lowlat/wire/boe"
)

const (
	// warmEvents is the part of the held events that is touched at start. It exceeds the core's buffer.
	warmEvents = 1 << 13

	// eventsPerOrder is the most that an arriving order makes of one resting order: its shown and
	// its reserve shares may each be weighed, and traded in two fills.
	eventsPerOrder = 6
)

// run applies a command, with all that it puts off, and reports what happened.
func (d *Desk) run(c *core.Command) {
	if d.runOne(c); len(d.deferred) != 0 {
		d.continueDeferred()
	}
}

func (d *Desk) runOne(c *core.Command) {
	events := d.engine.Apply(c)
	if d.nHeld != 0 {
		d.hold(events)
		events, d.nHeld = d.held.Items[:d.nHeld], 0
	}
	if d.watcher != nil {
		d.watcher(c, events)
	}
	if d.feed.on() {
		d.announce(c)
	}
	d.report(events)
	if len(d.movedPegs) != 0 {
		d.restateMovedPegs()
	}
	if len(d.feed.jumps) != 0 {
		d.showJumps()
	}
}

// hold keeps the events that the core spills, because an acknowledgment tells how its order ends up.
// There is room for all of an arrival. The re-pricing that follows has no such bound, but needs
// no looking ahead, so when the room runs out what is held is reported as it stands.
func (d *Desk) hold(events []core.Event) {
	if d.nHeld+len(events) > len(d.held.Items) {
		if d.coreBusy = true; d.watcher != nil {
			d.watcher(nil, d.held.Items[:d.nHeld])
		}
		d.report(d.held.Items[:d.nHeld])
		d.nHeld, d.coreBusy = 0, false
	}
	d.nHeld += copy(d.held.Items[d.nHeld:], events)
}

func (d *Desk) report(events []core.Event) {
	for i := range events {
		e := &events[i]
		o := d.orders.named(e.Order) // a spare record if the event has no order
		switch e.Kind {
		case core.Accepted:
			d.accepted(o, e, events[i+1:])
		case core.Rested:
			o.rest(e)
		case core.Held:
			o.leaveBook(heldLiquidity(e.Reason))
		case core.Released:
			d.released(o, e)
		case core.Filled:
			d.filled(o, e)
		case core.Routed:
			o.leaveBook(boe.LiquidityRouted)
			d.outbox.Away(e)
		case core.FilledAway:
			d.filledAway(o, e)
		case core.Returned, core.Recalled, core.VenueFault:
			d.outbox.Away(e)
		case core.Pending:
			d.pending(o, e)
		case core.Deferred:
			d.deferred = append(d.deferred, e.Symbol)
		case core.Cancelled:
			d.cancelled(o, e)
		case core.Replaced:
			d.replaced(o, e, events[i+1:])
		case core.Repriced:
			d.repriced(o, e)
		case core.Refilled:
			d.refilled(o, e)
		case core.Reduced:
			d.reduced(o, e)
		case core.PegsMoved:
			d.notePegsMoved(e)
		case core.Rejected:
			d.rejectOrder(o.port, orderRefusal(e, &d.request.enter.Optional))
			d.orders.records.Free(o.slot)
		case core.CancelRejected:
			d.rejectCancel(o.port, &o.clOrdID, o, refusalOf(e.Reason))
		case core.ReplaceRejected:
			d.replaceRejected(o, e)
		case core.InputRefused:
			d.refused = e.Reason
		}
		if d.recorder != nil {
			d.record(o, e)
		}
		if d.feed.on() {
			d.show(o, e, events[i+1:])
		}
	}
}

// rest notes where an order is on the book. BOE gives a hidden order the price that it would show at.
func (o *order) rest(e *core.Event) {
	o.liquidity, o.class, o.workingPrice, o.displayPrice = boe.LiquidityAdded, e.Class, e.Price, cmp.Or(e.Shown, e.Price)
}

func (o *order) leaveBook(liquidity boe.Liquidity) {
	o.liquidity, o.class, o.workingPrice, o.displayPrice = liquidity, 0, 0, 0
}

// foresee looks through an arriving order's later events for where it will rest, and what it does to liquidity.
func (o *order) foresee(id core.OrderID, later []core.Event) {
	o.leaveBook(0)
	for i := range later {
		switch e := &later[i]; {
		case e.Order != id:
		case e.Kind == core.Rested:
			o.rest(e)
			return
		case e.Kind == core.Held:
			o.liquidity = heldLiquidity(e.Reason)
			return
		case e.Kind == core.Routed:
			o.liquidity = cmp.Or(o.liquidity, boe.LiquidityRouted)
			return
		case e.Kind == core.Filled:
			o.liquidity = cmp.Or(o.liquidity, liquidityOf(e))
		}
	}
}

func (d *Desk) accepted(o *order, e *core.Event, later []core.Event) {
	d.lastOrderID++
	o.orderID, o.leaves = d.lastOrderID, o.qty
	d.orders.open(&d.ports[o.port], o)
	o.foresee(e.Order, later)

	m := &d.reply.accepted
	out := d.sequenced(&m.Report, boe.TypeOrderAcknowledgment, o)
	m.OrderID = o.orderID
	out.keep(m.Append(out.Data[:0]))
}

func (d *Desk) replaced(o *order, e *core.Event, later []core.Event) {
	to, origClOrdID, waited := revisionOf(&d.request.modify), o.clOrdID, o.modifying
	if waited {
		to = d.orders.takeRevision(o)
	}
	d.orders.amend(o, &to)
	o.qty, o.leaves = e.Qty, e.Leaves
	if !e.Flags.Has(core.KeptPriority) || e.Leaves == 0 || waited {
		o.foresee(e.Order, later)
	}
	m := &d.reply.replaced
	out := d.sequenced(&m.Report, boe.TypeOrderModified, o)
	m.OrderID, m.Optional.OrigClOrdID = o.orderID, origClOrdID
	out.keep(m.Append(out.Data[:0]))
}

func (d *Desk) filled(o *order, e *core.Event) {
	if !e.Flags.Has(core.Removed) {
		d.lastExecID++ // the adder's fill comes first, and the remover's shares its ID
		d.outbox.Away(e)
	}
	if o.class == core.ClassMidpoint && e.Flags.Has(core.WasResting) {
		d.catchUpAtFill(o, e)
	}
	m := &d.reply.filled
	m.ExecID, m.ContraBroker, m.SubLiquidityIndicator = d.lastExecID, d.venue, subLiquidity(pegs[o.execInst], e.Class, e.Flags)
	d.execute(o, e, d.orders.named(e.Contra))
}

// execute sends an Order Execution whose ExecID, ContraBroker and SubLiquidityIndicator are set.
// A routed fill has no contra order.
func (d *Desk) execute(o *order, e *core.Event, contra *order) {
	o.leaves = e.Leaves
	m := &d.reply.filled
	out := d.sequenced(&m.Report, boe.TypeOrderExecution, o)
	m.LastShares, m.LastPx, m.LeavesQty, m.BaseLiquidityIndicator = e.Qty, e.Price, e.Leaves, liquidityOf(e)
	if !m.Bitfields.Empty() {
		describeFill(m, e, contra)
	}
	if out.keep(m.Append(out.Data[:0])); len(d.drops) != 0 {
		d.copyFill(o, e, contra)
	}
	if e.Leaves == 0 {
		d.orders.finish(&d.ports[o.port], o)
	}
}

func describeFill(m *boe.OrderExecution, e *core.Event, contra *order) {
	f := &m.Optional
	if f.LastShares, f.LastPx = e.Qty, e.Price; contra != nil {
		f.ContraCapacity = contra.capacity
	}
	f.BaseLiquidityIndicator, f.SubLiquidityIndicator = m.BaseLiquidityIndicator, m.SubLiquidityIndicator
	copy(f.FeeCode[:], e.FeeCode.String())
}

func (d *Desk) cancelled(o *order, e *core.Event) {
	reason, silent := reasonOf(e.Reason), false
	if e.Reason == core.Revoked && e.Order == d.purging.order {
		reason, silent = boe.ReasonUser, d.purging.silent
		d.purging.cancelled++
	}
	// An order modified to nothing has had its last message: Order Modified with no LeavesQty.
	if e.Reason != core.ReplacedToNothing && !silent {
		o.leaves, o.workingPrice, o.displayPrice = 0, 0, 0
		m := &d.reply.cancelled
		out := d.sequenced(&m.Report, boe.TypeOrderCancelled, o)
		m.Reason, m.Optional.OrigClOrdID = reason, o.clOrdID
		if e.Reason == core.SelfTraded {
			m.Optional.SecondaryOrderID, d.lastSelfTraded = d.orders.named(e.Contra).orderID, e.Order
		}
		out.keep(m.Append(out.Data[:0]))
	}
	d.orders.finish(&d.ports[o.port], o)
}
