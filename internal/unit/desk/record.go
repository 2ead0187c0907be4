package desk

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// record comes after the Desk has acted on an event, and only if there is a recorder.
func (d *Desk) record(o *order, e *core.Event) {
	r := d.recorder
	switch e.Kind {
	case core.PegsMoved, core.InputRefused, core.VenueFault, core.Deferred:
	case core.Accepted:
		r.enter(o, &d.command, d.now)
	case core.Rejected, core.CancelRejected, core.ReplaceRejected:
		latest := r.rejections.slot(r.rejections.last)
		latest.Rule, latest.Reason = e.Rule, e.Reason
	case core.Filled, core.FilledAway:
		d.note(o, e)
		if d.recordTrade(e); e.Leaves == 0 {
			d.recordEnding(o, e)
		}
	case core.Cancelled:
		d.note(o, e)
		d.recordEnding(o, e)
	case core.Replaced:
		if d.note(o, e); d.recalls(o.orderID) {
			r.entries[r.place(o.orderID)].clOrdID = o.clOrdID
		}
	default:
		d.note(o, e)
	}
}

// recalls reports whether an OrderID is recent enough for its place to be its own.
func (d *Desk) recalls(orderID uint64) bool {
	return orderID > d.recorder.firstID && d.lastOrderID-orderID < uint64(len(d.recorder.entries))
}

func (r *recorder) follow(o *order, symbol market.Symbol) {
	t := &r.threads[o.slot]
	t.id, t.lastNote, t.symbol, t.port, t.open = uint32(o.orderID), 0, hashSymbol(symbol), o.port, true
	r.lastSlot = max(r.lastSlot, o.slot)
}

func (r *recorder) enter(o *order, c *core.Command, now int64) {
	r.follow(o, c.Symbol)
	n := &r.entries[r.place(o.orderID)]
	n.time, n.symbol, n.price, n.clOrdID, n.id, n.qty, n.terms = now, c.Symbol, c.Price, o.clOrdID, uint32(o.orderID), c.Qty, 0
	n.port, n.instructions, n.side, n.timeInForce, n.reprice = o.port, c.Instructions, c.Side, c.TimeInForce, c.Reprice
	if t := &c.Terms; o.hasExtras || t.Peg != 0 || t.Route.Strategy != 0 || t.Route.Options != 0 {
		*r.terms.add() = *t
		n.terms = uint32(r.terms.last)
	}
}

func (d *Desk) note(o *order, e *core.Event) {
	r := d.recorder
	t, n := &r.threads[o.slot], r.notes.add()
	n.Time, n.order, n.prior, t.lastNote = d.now, t.id, t.lastNote, uint32(r.notes.last)
	n.Contra, n.Price, n.Shown, n.Fee, n.Qty, n.Leaves = uint64(e.Contra), e.Price, e.Shown, e.Fee, e.Qty, e.Leaves
	n.Kind, n.Rule, n.Reason, n.Side, n.Class, n.Flags, n.FeeCode, n.Venue = e.Kind, e.Rule, e.Reason, e.Side, e.Class, e.Flags, e.FeeCode, e.Venue
	if e.Contra != 0 && n.MeetsOrder() {
		n.Contra = d.orders.named(e.Contra).orderID
	}
}

// MeetsOrder reports whether Contra, if there is one, is an order.
func (n *Note) MeetsOrder() bool {
	return n.Kind == core.Filled || n.Kind == core.Cancelled || n.Kind == core.Reduced || n.Kind == core.Weighed
}

func (d *Desk) recordEnding(o *order, e *core.Event) {
	r := d.recorder
	t := &r.threads[o.slot]
	if t.open = false; d.recalls(o.orderID) {
		n := &r.endings[r.place(o.orderID)]
		n.price, n.qty, n.lastNote, n.side, n.filled = o.price, o.qty, t.lastNote, e.Side, e.Kind != core.Cancelled
	}
}

func (d *Desk) recordTrade(e *core.Event) {
	r, removed := d.recorder, e.Flags.Has(core.Removed)
	if e.Kind == core.Filled && !removed {
		return // the remover's fill follows
	}
	t := r.trades.add()
	t.Time, t.Symbol, t.Price, t.ExecID, t.Qty, t.Venue, t.Taker = d.now, e.Symbol, e.Price, d.reply.filled.ExecID, e.Qty, 0, e.Side
	if e.Kind == core.FilledAway {
		if t.Venue = e.Venue; !removed {
			t.Taker = e.Side.Opposite()
		}
		r.counts.RoutedFills++
		return
	}
	r.counts.Trades++
	tally := r.tally(e.Symbol)
	tally.Symbol, tally.Last, tally.Volume = e.Symbol, e.Price, tally.Volume+uint64(e.Qty)
}

func (d *Desk) countMessage() {
	if d.recorder != nil {
		d.recorder.counts.Messages++
	}
}

func (d *Desk) countReject(reason boe.Reason) {
	if d.recorder != nil {
		d.recorder.counts.Rejects[reason&127]++
	}
}

// recordRejection keeps the reply that is being made. The order is nil unless the request named one.
func (d *Desk) recordRejection(t boe.Type, number Port, o *order) {
	r, m := d.recorder, &d.reply.rejected
	if d.countReject(m.Reason); r == nil {
		return
	}
	n := r.rejections.add()
	*n = Rejection{Number: r.rejections.last, After: d.lastOrderID, Time: d.now, ClOrdID: m.ClOrdID, Text: m.Text, Member: d.ports[number].name(), Kind: core.ReplaceRejected}
	switch request := &d.request.enter; t {
	case boe.TypeOrderRejected:
		var whole core.Command
		translateSymbol(&whole, &request.Optional) // one that is refused is left as its root
		n.Kind, n.Symbol, n.Price, n.Qty, n.Side = core.Rejected, whole.Symbol, request.Optional.Price, request.OrderQty, request.Side
	case boe.TypeCancelRejected:
		n.Kind = core.CancelRejected
	}
	if o == nil {
		return
	}
	d.note(o, &core.Event{Kind: n.Kind, Contra: core.OrderID(n.Number)})
	if thread := &r.threads[o.slot]; !thread.open && d.recalls(o.orderID) { // a request that waited for the last fill
		r.endings[r.place(o.orderID)].lastNote = thread.lastNote
	}
}

// clearTallies starts each symbol's volume again.
func (d *Desk) clearTallies() {
	if d.recorder != nil {
		clear(d.recorder.tallies)
	}
}

// forgetHistory leaves viewers nothing of the past but the Counts. No order may be open.
func (d *Desk) forgetHistory() {
	if r := d.recorder; r != nil {
		d.clearTallies()
		clear(r.threads[:r.lastSlot+1])
		r.firstID, r.lastSlot, r.trades.erased, r.rejections.erased = d.lastOrderID, 0, r.trades.last, r.rejections.last
	}
}
