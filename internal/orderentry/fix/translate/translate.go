// Package translate turns FIX 4.2 orders into BOE requests, and BOE replies into FIX reports.
//
// It only carries values between tags and BOE fields. What a value means, and whether the exchange
// takes it, is decided once for both protocols, in internal/exchange.
package translate

import (
	"sync"
	"time"

	"github.com/quickfixgo/quickfix"

	"lowlat/wire/boe"
)

// Options are a session's settings.
type Options struct {
	Lenient bool // an order without tag 47 is an agency order
}

// Translator serves one FIX session for one trading day. It is safe for concurrent use.
//
// To rebuild one, give Reply the day's sequenced replies again. That makes the same reports, except
// that a cancel whose own ClOrdID is no longer known is reported under the order's.
type Translator struct {
	options Options

	mu         sync.Mutex
	orders     orders
	unanswered unanswered
	lastReject int64 // the time in the newest reject's ExecID
}

// New gives a Translator that knows of no order.
func New(options Options) *Translator {
	return &Translator{options: options, orders: newOrders()}
}

// ReturnFields makes a login ask for the fields that Reply needs.
func ReturnFields(login *boe.LoginRequest) {
	for t, fields := range returned {
		if err := login.Return(t, fields...); err != nil {
			panic(err) // the table is constant
		}
	}
}

// Request translates an application message. At most one result is set: a request for the exchange,
// with sequence number 0; an answer for the client; or a reject for the session layer to send.
// If none is, the message is to be ignored.
func (t *Translator) Request(m *quickfix.Message) (request boe.Message, answer *quickfix.Message, reject quickfix.MessageRejectError) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch r := newReader(m); r.value(tagMsgType) {
	case typeNewOrder:
		return t.newOrder(r)
	case typeReplace:
		return t.replace(r)
	case typeCancel:
		if r.has(tagMassCancelInst) {
			return purge(r)
		}
		return t.cancel(r)
	}
	return nil, nil, quickfix.UnsupportedMessageType()
}

// Refuse answers a request from Request that could not be given to the exchange.
func (t *Translator) Refuse(request boe.Message, text string) *quickfix.Message {
	t.mu.Lock()
	defer t.mu.Unlock()
	why, now := refusal{boe.ReasonAdmin, text}, time.Now().UnixNano()
	switch m := request.(type) {
	case *boe.NewOrder:
		return t.refuseOrder(m, why)
	case *boe.CancelOrder:
		return cancelReject(t.unanswered.takeNewest(typeCancel, m.OrigClOrdID), why, now)
	case *boe.ModifyOrder:
		return cancelReject(t.unanswered.takeNewest(typeReplace, m.OrigClOrdID), why, now)
	case *boe.PurgeOrders:
		return purgeReject(&m.Optional, why, now)
	}
	return nil
}

// Reply translates a message from the exchange, and keeps no reference to it. It gives nil for
// one that has no FIX form, which only BOE's session messages lack.
//
// A fill has a repeating group, which quickfix.Message.CopyInto would cut short.
func (t *Translator) Reply(reply boe.Message) *quickfix.Message {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch m := reply.(type) {
	case *boe.OrderAcknowledgment:
		return t.accepted(m)
	case *boe.OrderExecution:
		return t.filled(m)
	case *boe.OrderCancelled:
		return t.cancelled(m)
	case *boe.OrderModified:
		return t.replaced(m)
	case *boe.OrderRestated:
		return t.restated(m)
	case *boe.OrderRejected:
		return t.orderReject(&m.Report, refusal{m.Reason, m.Text.String()})
	case *boe.CancelRejected:
		return t.cancelRejected(m)
	case *boe.UserModifyRejected:
		return t.replaceRejected(m)
	case *boe.MassCancelAcknowledgment:
		return purged(m)
	case *boe.PurgeRejected:
		return purgeReject(&m.Optional, refusal{m.Reason, m.Text.String()}, m.TransactionTime)
	}
	return nil
}

// DropCopy reports a fill to a session that did not enter the order, and so has seen no
// acknowledgment. The fill needs the fields of ReturnFields. An orderID of 0 is unknown.
//
// CumQty and AvgPx add up the fills given for that orderID. An order that ends without a last fill
// is remembered for the day.
func (t *Translator) DropCopy(fill *boe.OrderExecution, orderID uint64) *quickfix.Message {
	t.mu.Lock()
	defer t.mu.Unlock()
	o := t.orders.byID[orderID]
	if o == nil {
		o = firstSeenAt(fill, orderID)
	}
	if orderID != 0 && fill.LeavesQty != 0 {
		t.orders.byID[orderID] = o
	} else {
		delete(t.orders.byID, orderID)
	}
	return fillReport(fill, o)
}
