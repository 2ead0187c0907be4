package boe3codec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// Answer writes the reply for any event of a port but a numbered report.
func (k *Codec) Answer(e *exchange.Event) {
	switch e.Kind {
	case exchange.LoggedIn:
		k.outbox.Next(engine.LoggedIn, e.Port)
	case exchange.Disconnected:
		k.outbox.Next(engine.Disconnected, e.Port)
	case exchange.Barred:
		out := k.outbox.Next(engine.Violation, e.Port)
		out.Len = uint16(copy(out.Data[:], e.Text))
	default:
		out := k.outbox.Next(engine.Unsequenced, e.Port)
		out.Len = uint16(len(k.appendAnswer(out.Data[:0], e)))
	}
}

func (k *Codec) appendAnswer(dst []byte, e *exchange.Event) []byte {
	switch reason := boe.Reason(e.Code); e.Kind {
	case exchange.Rejected:
		return (&boe3.OrderRejected{
			TransactionTime: e.Time, ClOrdID: boe.ClOrdID(e.Request.ClOrdID), ClearingFirm: e.Request.MPID,
			Reason: reason, Text: textOf(k.fields.RejectionText(e)),
		}).Append(dst)
	case exchange.CancelRejected:
		return (&boe3.CancelRejected{
			TransactionTime: e.Time, ClOrdID: boe.ClOrdID(e.ClOrdID), ClearingFirm: k.mpidOf(e), Reason: reason, Text: textOf(e.Text),
		}).Append(dst)
	case exchange.ReplaceRejected:
		return (&boe3.ModifyRejected{
			TransactionTime: e.Time, ClOrdID: boe.ClOrdID(e.ClOrdID), OrigClOrdID: boe.ClOrdID(e.OrigClOrdID), ClearingFirm: k.mpidOf(e),
			Reason: reason, Text: textOf(e.Text),
		}).Append(dst)
	case exchange.PurgeRejected:
		return (&boe3.PurgeRejected{TransactionTime: e.Time, MassCancelID: k.purge.MassCancelID, Reason: reason, Text: textOf(e.Text)}).Append(dst)
	case exchange.Purged:
		return (&boe3.PurgeAcknowledgment{TransactionTime: e.Time, MassCancelID: k.purge.MassCancelID, CancelledOrderCount: e.Count}).Append(dst)
	case exchange.RiskReset:
		return (&boe3.ResetRiskAcknowledgment{RiskStatusID: k.reset.RiskStatusID, Result: resetResult(e.Code)}).Append(dst)
	default:
		return dst
	}
}

// mpidOf gives the session's firm where a reject is about no order.
func (k *Codec) mpidOf(e *exchange.Event) exchange.Firm {
	if e.Order == nil {
		return k.exchange.Session(e.Port).Firm
	}
	return e.Order.MPID
}

func textOf(words []byte) (text boe.Text) {
	copy(text[:], words)
	return text
}
