package translate

import (
	"time"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

const (
	possibleDuplicate = "PossDupFlag is Y: an order that is resent is not acted on"
	maxRiskGroups     = 255 // that a Purge Orders can hold; the exchange takes fewer
)

func (t *Translator) newOrder(r *reader) (boe.Message, *quickfix.Message, quickfix.MessageRejectError) {
	m := new(boe.NewOrder)
	f := &m.Optional
	r.require(tagClOrdID, tagSymbol, tagSide, tagOrderQty, tagOrdType, tagTransactTime)
	if t.options.Lenient {
		f.Capacity, f.Present = boe.Agency, 1<<boe.FieldCapacity
	} else {
		r.require(tagCapacity)
	}
	r.read(tagClOrdID, text(m.ClOrdID[:]))
	r.read(tagTransactTime, instant{new(int64)})
	r.ignorePriceOfMarketOrder()
	r.carry(f, orderFields)
	readClearingFirm(r, f)
	if r.alias(tagOnBehalfOfSubID, tagClearingAccount, &f.ClearingAccount) {
		f.Present |= 1 << boe.FieldClearingAccount
	}
	m.Side, m.OrderQty, m.Bitfields = f.Side, f.OrderQty, selected(boe.TypeNewOrder, f)

	resent, duplicate := r.flag(tagPossResend), r.flag(tagPossDupFlag)
	switch {
	case r.reject != nil || resent:
		return nil, nil, r.reject
	case duplicate && t.orders.byName[m.ClOrdID] != nil:
		r.refuse(boe.ReasonDuplicate, possibleDuplicate)
	case duplicate:
		r.refuse(boe.ReasonAdmin, possibleDuplicate)
	}
	if r.refusal.exists() {
		answer := t.refuseOrder(m, r.refusal)
		set(answer, tagSymbol, r.value(tagSymbol)) // it may not have fitted
		return nil, answer, nil
	}
	return m, nil, nil
}

func readClearingFirm(r *reader, f *boe.Optional) {
	if r.alias(tagOnBehalfOfCompID, tagClearingFirm, &f.ClearingFirm) {
		f.Present |= 1 << boe.FieldClearingFirm
	}
}

func (t *Translator) refuseOrder(m *boe.NewOrder, why refusal) *quickfix.Message {
	return t.orderReject(&boe.Report{TransactionTime: time.Now().UnixNano(), ClOrdID: m.ClOrdID, Optional: m.Optional}, why)
}

func (t *Translator) cancel(r *reader) (boe.Message, *quickfix.Message, quickfix.MessageRejectError) {
	if r.require(tagClOrdID); !r.has(tagOrderID) {
		r.require(tagOrigClOrdID)
	}
	c := t.readChange(r, typeCancel)
	return t.forward(r, c, &boe.CancelOrder{OrigClOrdID: c.target})
}

func (t *Translator) replace(r *reader) (boe.Message, *quickfix.Message, quickfix.MessageRejectError) {
	r.require(tagClOrdID, tagOrigClOrdID, tagTransactTime)
	c := t.readChange(r, typeReplace)
	m := &boe.ModifyOrder{ClOrdID: c.id, OrigClOrdID: c.target}
	f := &m.Optional
	if o := c.order; o != nil { // BOE wants both, changed or not
		f.OrderQty, f.Price, f.Present = o.qty, o.price, 1<<boe.FieldOrderQty|1<<boe.FieldPrice
	}
	r.ignorePriceOfMarketOrder()
	r.carry(f, replaceFields)
	m.Bitfields = selected(boe.TypeModifyOrder, f)
	if r.flag(tagPossDupFlag) {
		r.refuse(boe.ReasonAdmin, possibleDuplicate)
	}
	return t.forward(r, c, m)
}

// readChange reads what a cancel and a replace share. Tag 41 names the order, or else tag 37.
func (t *Translator) readChange(r *reader, kind string) change {
	c := change{kind: kind}
	r.read(tagClOrdID, text(c.id[:]))
	r.read(tagTransactTime, instant{new(int64)})
	if r.read(tagOrigClOrdID, text(c.target[:])) {
		c.order = t.orders.byName[c.target]
		return c
	}
	var id uint64
	if (identifier{&id}).parse(r.value(tagOrderID)) == nil {
		c.order = t.orders.byID[id]
	}
	if c.order == nil {
		r.refuse(boe.ReasonUnknownOrder, "OrderID is not that of an open order")
	} else {
		c.target = c.order.name
	}
	return c
}

// forward lets a change go to the exchange, unless it is faulty or has been there.
func (t *Translator) forward(r *reader, c change, m boe.Message) (boe.Message, *quickfix.Message, quickfix.MessageRejectError) {
	seen := r.flag(tagPossResend) && (t.orders.byName[c.id] != nil || t.unanswered.has(c.id))
	switch {
	case r.reject != nil || seen:
		return nil, nil, r.reject
	case r.refusal.exists():
		return nil, cancelReject(c, r.refusal, time.Now().UnixNano()), nil
	}
	t.unanswered = append(t.unanswered, c)
	return m, nil, nil
}

func purge(r *reader) (boe.Message, *quickfix.Message, quickfix.MessageRejectError) {
	m := new(boe.PurgeOrders)
	r.require(tagTransactTime)
	r.read(tagTransactTime, instant{new(int64)})
	r.carry(&m.Optional, purgeFields)
	readClearingFirm(r, &m.Optional)
	m.RiskGroupIDs, m.Bitfields = readRiskGroups(r), selected(boe.TypePurgeOrders, &m.Optional)
	if r.flag(tagPossDupFlag) { // it would take the orders entered since
		r.refuse(boe.ReasonAdmin, "PossDupFlag is Y: a purge that is resent is not acted on")
	}
	switch {
	case r.reject != nil:
		return nil, nil, r.reject
	case r.refusal.exists():
		return nil, purgeReject(&m.Optional, r.refusal, time.Now().UnixNano()), nil
	}
	return m, nil, nil
}

func readRiskGroups(r *reader) []uint16 {
	groups := make([]uint16, len(r.tags[tagRiskGroupID]))
	for i, s := range r.tags[tagRiskGroupID] {
		r.fail(tagRiskGroupID, whole(&groups[i]).parse(s))
	}
	var stated uint8
	if r.read(tagRiskGroupIDCnt, whole(&stated)) && int(stated) != len(groups) {
		r.fail(tagRiskGroupIDCnt, &flaw{reject: rejectRange, text: "is not the number of risk groups"})
	}
	if len(groups) > maxRiskGroups {
		r.refuse(boe.ReasonAdmin, "too many risk groups")
	}
	return groups
}
