package fixcodec

import (
	"bytes"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

var (
	noRoomText      = []byte(NoRoom)
	resentText      = []byte("PossDupFlag is Y: an order that is resent is not acted on")
	resentPurgeText = []byte("PossDupFlag is Y: a purge that is resent is not acted on") // it would take the orders entered since
	unknownIDText   = []byte("OrderID is not that of an open order")
	contradiction   = []byte("its Symbol (55), SymbolSfx (65) or Side (54) contradicts its order")
)

// Decode makes r the request of a record, or a Tick if it has none. It changes no state: that is for Count.
func (k *Codec) Decode(in *engine.Input, r *exchange.Request) {
	r.Action, r.Port, r.Time, r.Sequence, r.Fault.Code = exchange.Tick, in.Port, in.Time, 0, 0
	k.warning = ""
	kind := kindOf(in)
	if kind == recounted {
		data := in.Data[recordHeadBytes:]
		r.Action, r.OrigClOrdID, r.Traded = exchange.Recount, exchange.ClOrdID(data), exchange.Traded{Qty: market.Qty(le.Uint32(data[20:])), Value: le.Uint64(data[24:])}
	}
	if !kind.isRequest() {
		return
	}
	q := &k.request
	packed := q.decode(in)
	switch kind { // the Parser packed the fields, so they read
	case ordered:
		_ = k.fields.Order.Decode(packed)
		k.newOrder(r)
	case cancelled:
		k.cancel(r)
	case replaced:
		_ = k.fields.Modify.Decode(packed)
		k.replace(r)
	default:
		_ = k.fields.Purge.Decode(packed)
		k.fields.ReadPurge(r)
		if q.has(possibleDuplicate) {
			refuse(r, exchange.CodeAdmin, resentPurgeText)
		}
	}
	if q.reason != 0 {
		refuse(r, q.reason, q.text)
	}
	if q.has(noRoom) {
		refuse(r, exchange.CodeAdmin, noRoomText)
	}
}

// refuse comes before any check of the exchange's, and leaves the order as it is.
func refuse(r *exchange.Request, code exchange.Code, text []byte) {
	r.Fault, r.CancelOnReject = exchange.Fault{Code: code, Rank: exchange.Untimely, Text: text}, false
}

func (k *Codec) newOrder(r *exchange.Request) {
	k.fields.ReadOrder(r)
	switch {
	case !k.request.has(possibleDuplicate):
	case k.exchange.Find(r.Port, &r.ClOrdID) != nil:
		refuse(r, exchange.CodeDuplicate, resentText)
	default:
		refuse(r, exchange.CodeAdmin, resentText)
	}
}

func (k *Codec) cancel(r *exchange.Request) {
	q := &k.request
	r.Action, r.Command.Verb, r.ClOrdID, r.OrigClOrdID = exchange.Cancel, core.Cancel, q.clOrdID, q.origClOrdID
	var o *exchange.Order
	switch {
	case q.has(byOrderID):
		o = k.exchange.FindByID(r.Port, q.orderID)
		if o == nil {
			refuse(r, exchange.CodeUnknownOrder, unknownIDText)
		} else {
			r.OrigClOrdID = o.ClOrdID
		}
	case q.has(possibleResend) || q.side != 0 || len(q.symbol)+len(q.suffix) != 0:
		o = k.exchange.Find(r.Port, &r.OrigClOrdID)
	}
	k.compare(r, o)
}

// replace gives the order's own size and price to a request that leaves them out.
func (k *Codec) replace(r *exchange.Request) {
	f := &k.fields.Modify.Optional
	o := k.exchange.Find(r.Port, &k.request.origClOrdID)
	if o != nil && !f.Present.Has(boe.FieldOrderQty) {
		f.OrderQty = o.Qty
	}
	if o != nil && !f.Present.Has(boe.FieldPrice) {
		f.Price = o.Price
	}
	f.Present |= 1<<boe.FieldOrderQty | 1<<boe.FieldPrice
	k.fields.ReadModify(r)
	k.compare(r, o)
	if k.request.has(possibleDuplicate) {
		refuse(r, exchange.CodeAdmin, resentText)
	}
}

// compare holds a cancel or a replace against its order, which may be nil.
func (k *Codec) compare(r *exchange.Request, o *exchange.Order) {
	q := &k.request
	switch {
	case q.has(possibleResend) && (k.exchange.Taken(r.Port, &q.clOrdID) || o != nil && k.exchange.Progress(o).CancelID == q.clOrdID):
		r.Action = exchange.Tick // it has been here before
	case o == nil || !k.contradicts(o):
	case k.exchange.Session(r.Port).Strict:
		refuse(r, exchange.CodeAdmin, contradiction)
		fallthrough
	default:
		k.warning = "the symbol or side of a cancel or replace contradicts its order "
	}
}

// contradicts takes a symbol with its suffix joined, and lets a sale be marked in any way.
func (k *Codec) contradicts(o *exchange.Order) bool {
	q := &k.request
	extras, root := k.exchange.SentWith(o)
	var suffix []byte
	if extras != nil {
		suffix = bytes.TrimRight(extras.SymbolSfx[:], "\x00")
	}
	symbol, fits := symbolOf(q.symbol)
	side := boe.Side(q.side).Market()
	return len(q.symbol) != 0 && (!fits || symbol != root && symbol != o.Symbol) ||
		len(q.suffix) != 0 && !bytes.Equal(q.suffix, suffix) ||
		q.side != 0 && (!side.Valid() || (side == market.Buy) != (boe.Side(o.Echo.Side) == boe.Buy))
}

// Count does what a record means for its session's numbers. It comes after Decode, and before the exchange has the request.
func (k *Codec) Count(in *engine.Input, r *exchange.Request) {
	n, data := &k.numbers[in.Port], in.Data[recordHeadBytes:]
	if number := numberOf(in); number == n.Received+1 {
		n.Received = number
	} else if number != 0 {
		r.Action = exchange.Tick
		return
	}
	switch kindOf(in) {
	case counted:
		n.Received = le.Uint32(data) - 1
	case said:
		time := int64(le.Uint64(data[1:]))
		if time == 0 {
			time = in.Time
		}
		k.send(in.Port, fix.Type(data[0]), time, in.Data[saidHeadBytes:max(saidHeadBytes, min(in.Len, saidHeadBytes+MaxBodyBytes))])
	case arrived:
		n.arrive(data[0] != 0)
		k.tellNumbers(in.Port)
	case left:
		n.leave()
		k.tellNumbers(in.Port)
	case adopted:
		last := le.Uint32(data)
		*n = Numbers{Received: le.Uint32(data[4:]), Last: last, Base: last, Present: true}
	}
	if k.warning != "" {
		out := k.outbox.Next(engine.Warning, in.Port)
		out.Len = uint16(len(append(append(out.Data[:0], k.warning...), bytes.TrimRight(r.OrigClOrdID[:], "\x00")...)))
	}
}
