package translate

import (
	"cmp"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

func (t *Translator) orderReject(m *boe.Report, why refusal) *quickfix.Message {
	out := report(statusRejected, m, &order{}, rejectFields)
	t.lastReject = max(t.lastReject+1, m.TransactionTime) // a reject has no sequence number
	set(out, tagExecID, "0-"+base36(uint64(t.lastReject), 1))
	set(out, tagOrdStatus, statusRejected)
	out.Body.SetInt(tagOrdRejReason, ordRejReasons[why.reason])
	set(out, tagText, why.String())
	return out
}

func (t *Translator) cancelRejected(m *boe.CancelRejected) *quickfix.Message {
	i := t.unanswered.cancelOf(m.ClOrdID, 0)
	if i >= 0 && m.Reason == boe.ReasonPendingFill && t.orders.byName[m.ClOrdID] != nil {
		i = max(i, t.unanswered.cancelOf(m.ClOrdID, i+1)) // the oldest is the one that waits
	}
	c := t.unanswered.take(i, change{kind: typeCancel, id: m.ClOrdID, target: m.ClOrdID})
	return t.changeRejected(c, (*boe.Rejection)(m))
}

func (t *Translator) replaceRejected(m *boe.UserModifyRejected) *quickfix.Message {
	return t.changeRejected(t.unanswered.takeReplace(m.ClOrdID, m.Optional.OrigClOrdID), (*boe.Rejection)(m))
}

func (t *Translator) changeRejected(c change, m *boe.Rejection) *quickfix.Message {
	why := refusal{m.Reason, m.Text.String()}
	c.order = cmp.Or(t.orders.byName[c.target], c.order)
	if m.Reason == boe.ReasonUnknownOrder {
		t.orders.take(c.target).leaves = 0 // if it is still held, it was purged without a report
		if c.order != nil && c.order.leaves == 0 {
			why = refusal{reason: boe.ReasonTooLate}
		}
	}
	return cancelReject(c, why, m.TransactionTime)
}

func cancelReject(c change, why refusal, at int64) *quickfix.Message {
	out := changeReject(c.kind, why, at)
	set(out, tagCxlRejReason, cxlRejReasons[why.reason])
	set(out, tagClOrdID, c.id.String())
	set(out, tagOrigClOrdID, cmp.Or(c.target.String(), none))
	if o := c.order; o != nil {
		set(out, tagOrderID, o.orderID())
		set(out, tagOrdStatus, o.status())
		set(out, tagAccount, boe.Trim(o.account[:]))
	}
	return out
}

func purgeReject(f *boe.Optional, why refusal, at int64) *quickfix.Message {
	out := changeReject(typeCancel, why, at)
	set(out, tagMassCancelID, boe.Trim(f.MassCancelID[:]))
	return out
}

// changeReject makes an Order Cancel Reject that is about no known order.
func changeReject(kind string, why refusal, at int64) *quickfix.Message {
	out := message(typeCancelReject, at)
	set(out, tagCxlRejResponseTo, responsesTo[kind])
	set(out, tagCxlRejReason, "2") // the exchange's choice
	set(out, tagOrderID, none)
	set(out, tagOrdStatus, statusRejected)
	set(out, tagText, why.String())
	return out
}
