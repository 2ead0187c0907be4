package fixcodec

import (
	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

// none stands for a required identifier that is not known.
var none = []byte("NONE")

// describe fills in what every report has.
func (k *Codec) describe(e *exchange.Event, port exchange.Port, execType Status) (*Report, exchange.Progress) {
	r, o, progress := &k.report, e.Order, k.exchange.Progress(e.Order)
	r.ExecType, r.Cause, r.OrderID = execType, 0, o.ID
	r.ClOrdID, r.OrigClOrdID, r.Traded, r.waiting = o.ClOrdID, exchange.ClOrdID{}, progress.Traded, k.waiting(port, o)
	fields.Describe(&r.Fields, e)
	return r, progress
}

// waiting gives the status of an order that has a request pending, if the port is told of those.
func (k *Codec) waiting(port exchange.Port, o *exchange.Order) Status {
	switch {
	case port != o.Port || !k.exchange.Session(port).PendingReports:
		return 0
	case k.exchange.Progress(o).CancelID != exchange.ClOrdID{}:
		return pendingCancel
	case o.Replacing():
		return pendingReplace
	}
	return 0
}

// Report writes the Execution Report for a numbered report.
func (k *Codec) Report(e *exchange.Event) {
	r, progress := k.describe(e, e.Port, Accepted)
	f, settings := &r.Fields, &k.exchange.Session(e.Port).FIXSettings
	switch e.Kind {
	case exchange.Accepted:
	case exchange.Cancelled:
		r.ExecType, r.Cause = Cancelled, byte(e.Code)
		if e.Contra != nil {
			f.SecondaryOrderID = e.Contra.ID
		}
		if id := cancelID(e, &progress); id != (exchange.ClOrdID{}) && e.Code == exchange.CodeUser {
			r.ClOrdID, r.OrigClOrdID = id, r.ClOrdID
		}
		if settings.DoneForDay && e.Code == exchange.CodeExpired && (e.Request.Action == exchange.EndDay || f.TimeInForce != boe.GTD && f.TimeInForce != boe.PTD) {
			r.ExecType = doneForDay
		}
	case exchange.Replaced:
		r.ExecType, r.OrigClOrdID = Replaced, e.OrigClOrdID
	case exchange.Restated:
		r.ExecType, r.Cause, f.SecondaryOrderID = Restated, byte(e.Restatement), e.ID
	default:
		fill := e.Core
		r.ExecType, r.ExecID, r.fee, r.withFee = Fill, e.ID, fill.Fee, settings.AccessFee
		f.LastShares, f.LastPx, f.BaseLiquidityIndicator = fill.Qty, fill.Price, boe.Liquidity(exchange.LiquidityOf(fill))
		r.ContraBroker, f.SubLiquidityIndicator = k.fields.Contra(e)
		copy(f.FeeCode[:], fill.FeeCode.String())
	}
	k.sendReport(e.Port, e.Time)
}

// cancelID gives the ClOrdID of the cancel that an event about an order answers, or zero.
func cancelID(e *exchange.Event, progress *exchange.Progress) exchange.ClOrdID {
	if e.Request.Cancels(e.Order) {
		return e.Request.ClOrdID
	}
	return progress.CancelID
}

// Pending tells of a member's cancel or replace that waits for its order's children. It takes the event of any port.
func (k *Codec) Pending(e *exchange.Event) {
	o, request := e.Order, e.Request
	if s := k.exchange.Session(o.Port); s.Protocol != exchange.FIX || !s.PendingReports {
		return
	}
	execType := pendingReplace
	if request.Cancels(o) {
		execType = pendingCancel
	} else if e.Core.Reason != core.Reason(0) { // the exchange's own cancel
		return
	}
	r, _ := k.describe(e, o.Port, execType)
	r.ClOrdID, r.OrigClOrdID = request.ClOrdID, o.ClOrdID
	k.sendReport(o.Port, e.Time)
}

// Answer writes the message for any other event of a port.
func (k *Codec) Answer(e *exchange.Event) {
	b := fix.Body(k.body[:0])
	switch e.Kind {
	case exchange.Rejected:
		k.send(e.Port, fix.ExecutionReport, e.Time, k.orderReject(b, e))
	case exchange.CancelRejected:
		k.cancelReject(b, e)
	case exchange.ReplaceRejected:
		k.changeReject(b.Padded(fix.ClOrdID, e.ClOrdID[:]).Padded(fix.OrigClOrdID, e.OrigClOrdID[:]), '2', e)
	case exchange.PurgeRejected:
		k.changeReject(b.Padded(fix.MassCancelID, k.fields.Purge.Optional.MassCancelID[:]), '1', e)
	case exchange.Purged: // a status, whose ExecID is zero
		b = b.Char(fix.ExecID, '0').Char(fix.ExecTransType, '3').Char(fix.ExecType, byte(purgeDone))
		b = b.Padded(fix.MassCancelID, k.fields.Purge.Optional.MassCancelID[:]).Uint(fix.CancelledOrderCount, uint64(e.Count))
		k.send(e.Port, fix.ExecutionReport, e.Time, k.writer.appendTime(b, e.Time))
	case exchange.LoggedIn:
		k.outbox.Next(engine.LoggedIn, e.Port)
	}
}

// orderReject has the time, the port and the place in its ExecID, since there is no OrderID to make it unique.
func (k *Codec) orderReject(b fix.Body, e *exchange.Event) fix.Body {
	w, m := &k.writer, &k.fields.Order
	m.Optional.Side, m.Optional.OrderQty = m.Side, m.OrderQty
	execID := appendBase36(append(w.scratch[:0], "0-"...), uint64(e.Time), 1)
	execID = appendBase36(append(execID, '-'), uint64(e.Port)<<32|uint64(k.numbers[e.Port].Last+1), 1)
	b = b.Raw(fix.OrderID, none).Padded(fix.ClOrdID, m.ClOrdID[:]).Raw(fix.ExecID, execID).Char(fix.ExecTransType, '0')
	b = appendAsked(b.Char(fix.ExecType, byte(rejected)).Char(fix.OrdStatus, byte(rejected)), &m.Optional, k.request.symbol)
	b = b.Char(fix.LeavesQty, '0').Char(fix.CumQty, '0').Char(fix.AvgPx, '0').Uint(fix.OrdRejReason, uint64(ordRejReasons[e.Code]))
	return w.appendTime(w.appendReason(b, e.Code, k.fields.RejectionText(e)), e.Time)
}

// cancelReject answers the cancel in hand, or one that waited. A cancel that the member did not ask for by name is known by its order's.
func (k *Codec) cancelReject(b fix.Body, e *exchange.Event) {
	id := e.Request.ClOrdID
	if e.Order != nil && !e.Request.Cancels(e.Order) {
		id = k.exchange.Progress(e.Order).CancelID
	}
	if id == (exchange.ClOrdID{}) {
		id = e.ClOrdID
	}
	b = b.Padded(fix.ClOrdID, id[:])
	if e.ClOrdID[0] == 0 {
		b = b.Raw(fix.OrigClOrdID, none)
	}
	k.changeReject(b.Padded(fix.OrigClOrdID, e.ClOrdID[:]), '1', e)
}

// changeReject completes and sends an Order Cancel Reject.
func (k *Codec) changeReject(b fix.Body, responseTo byte, e *exchange.Event) {
	w := &k.writer
	if e.Order == nil {
		b = b.Raw(fix.OrderID, none).Char(fix.OrdStatus, byte(rejected))
	} else {
		r, _ := k.describe(e, e.Port, Fill) // an order that is there with no shares left has just been filled
		b = w.appendID(b, fix.OrderID, r.OrderID).Char(fix.OrdStatus, byte(r.status())).Padded(fix.Account, r.Fields.Account[:])
	}
	reason := cxlRejReason(e.Code)
	if e.Kind == exchange.PurgeRejected {
		reason = cxlRejReason(exchange.CodeAdmin)
	}
	b = w.appendReason(b.Char(fix.CxlRejResponseTo, responseTo).Char(fix.CxlRejReason, reason), e.Code, e.Text)
	k.send(e.Port, fix.CancelReject, e.Time, w.appendTime(b, e.Time))
}
