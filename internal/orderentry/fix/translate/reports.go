package translate

import (
	"cmp"
	"strings"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

func (t *Translator) accepted(m *boe.OrderAcknowledgment) *quickfix.Message {
	f, o := &m.Optional, &order{id: m.OrderID, name: m.ClOrdID}
	o.update(f, f.OrderQty)
	t.orders.keep(o)
	t.unanswered.follow(o, o.name)
	out := report(statusNew, &m.Report, o, bookedFields)
	setLiquidity(out, f.BaseLiquidityIndicator, f.SubLiquidityIndicator)
	return out
}

func (t *Translator) filled(m *boe.OrderExecution) *quickfix.Message {
	o := t.orders.take(m.ClOrdID)
	if o.leaves == 0 {
		o = firstSeenAt(m, 0)
	}
	out := fillReport(m, o)
	t.orders.keep(o)
	return out
}

// fillReport adds a fill to o, and reports it.
func fillReport(m *boe.OrderExecution, o *order) *quickfix.Message {
	o.trade(m.LastShares, m.LastPx)
	o.update(&m.Optional, m.LeavesQty)
	o.filled = m.LeavesQty == 0
	out := report(o.status(), &m.Report, o, fillFields)
	set(out, tagExecID, base36(m.ExecID, 9))
	set(out, tagLastPx, m.LastPx.String())
	out.Body.SetInt(tagLastShares, int(m.LastShares))
	setLiquidity(out, m.BaseLiquidityIndicator, m.SubLiquidityIndicator)
	if broker := boe.Trim(m.ContraBroker[:]); broker != "" {
		brokers := quickfix.NewRepeatingGroup(tagNoContraBrokers, quickfix.GroupTemplate{quickfix.GroupElement(tagContraBroker)})
		brokers.Add().SetString(tagContraBroker, printable(broker))
		out.Body.SetGroup(brokers)
	}
	return out
}

func (t *Translator) cancelled(m *boe.OrderCancelled) *quickfix.Message {
	o := t.orders.take(m.ClOrdID)
	o.update(&m.Optional, 0)
	out := report(statusCancelled, &m.Report, o, cancelledFields)
	set(out, tagText, refusal{reason: m.Reason}.String())
	if i := t.unanswered.cancelOf(m.ClOrdID, 0); i >= 0 && m.Reason == boe.ReasonUser {
		set(out, tagClOrdID, t.unanswered.take(i, change{}).id.String())
		set(out, tagOrigClOrdID, m.ClOrdID.String())
	}
	return out
}

func (t *Translator) replaced(m *boe.OrderModified) *quickfix.Message {
	f := &m.Optional
	t.unanswered.takeReplace(m.ClOrdID, f.OrigClOrdID)
	o := t.orders.take(f.OrigClOrdID)
	o.update(f, f.LeavesQty)
	o.id, o.name, o.filled = m.OrderID, m.ClOrdID, o.leaves == 0 && o.cum != 0 && o.cum >= o.qty
	t.orders.keep(o)
	t.unanswered.follow(o, f.OrigClOrdID)
	out := report(statusReplaced, &m.Report, o, bookedFields)
	set(out, tagOrigClOrdID, f.OrigClOrdID.String())
	if o.status() == statusNew { // in FIX 4.2 every other status outranks Replaced
		set(out, tagOrdStatus, statusReplaced)
	}
	return out
}

func (t *Translator) restated(m *boe.OrderRestated) *quickfix.Message {
	o := t.orders.take(m.ClOrdID)
	o.id = m.OrderID
	o.update(&m.Optional, m.Optional.LeavesQty)
	t.orders.keep(o)
	out := report(execRestated, &m.Report, o, bookedFields)
	set(out, tagRestatementReason, restatementReason(m))
	return out
}

func purged(m *boe.MassCancelAcknowledgment) *quickfix.Message {
	out := message(typeReport, m.TransactionTime)
	set(out, tagExecTransType, "3") // a status, whose ExecID is zero
	set(out, tagExecID, "0")
	set(out, tagExecType, execPurged)
	set(out, tagMassCancelID, boe.Trim(m.MassCancelID[:]))
	out.Body.SetInt(tagCancelledOrderCount, int(m.CancelledOrderCount))
	return out
}

// report makes what all execution reports about an order share. Its ExecID is the same whenever
// the reply is translated, and has a character that no fill's has.
func report(execType string, m *boe.Report, o *order, fields []boe.Field) *quickfix.Message {
	out := message(typeReport, m.TransactionTime)
	for _, field := range fields {
		c := carriers[field]
		set(out, c.tag, c.in(&m.Optional).format())
	}
	set(out, tagExecTransType, "0")
	set(out, tagExecID, base36(o.id, 1)+"-"+base36(uint64(m.SequenceNumber), 1))
	set(out, tagExecType, execType)
	set(out, tagOrdStatus, o.status())
	set(out, tagClOrdID, m.ClOrdID.String())
	set(out, tagOrderID, o.orderID())
	set(out, tagAvgPx, o.avgPx())
	out.Body.SetInt(tagOrderQty, int(m.Optional.OrderQty)).SetInt(tagLeavesQty, int(o.leaves)).SetInt(tagCumQty, int(o.cum))
	return out
}

func message(msgType string, at int64) *quickfix.Message {
	out := quickfix.NewMessage()
	out.Header.SetString(tagMsgType, msgType)
	set(out, tagTransactTime, instant{&at}.format())
	return out
}

func setLiquidity(out *quickfix.Message, base boe.Liquidity, sub boe.SubLiquidity) {
	if base != 0 {
		set(out, tagLiquidity, boe.Trim([]byte{byte(base), byte(sub)}))
	}
}

// set is the way for all text into a message: FIX has no empty value, and no escape for its separator.
func set(out *quickfix.Message, tag quickfix.Tag, s string) {
	if s != "" {
		out.Body.SetString(tag, printable(s))
	}
}

func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unprintable(r) {
			return '?'
		}
		return r
	}, s)
}

// String gives the reason's letter, and then the text or else the reason in words.
func (r refusal) String() string {
	return string(rune(r.reason)) + ": " + cmp.Or(r.text, reasonTexts[r.reason], "no reason given")
}
