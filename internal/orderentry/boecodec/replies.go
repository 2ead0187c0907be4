package boecodec

import (
	"cmp"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
)

// replies are reused for every message of their type.
type replies struct {
	accepted  boe.OrderAcknowledgment
	replaced  boe.OrderModified
	filled    boe.OrderExecution
	cancelled boe.OrderCancelled
	restated  boe.OrderRestated
	rejected  boe.Rejection
	purged    boe.MassCancelAcknowledgment
	notPurged boe.PurgeRejected
}

// The sizes of the sequenced replies without optional fields.
const acceptedBytes, replacedBytes, filledBytes, cancelledBytes, restatedBytes = 48, 48, 70, 41, 49

func (k *Codec) reportAny(e *exchange.Event) {
	switch e.Kind {
	case exchange.Accepted:
		m := &k.reply.accepted
		room := k.begin(&m.Report, boe.TypeOrderAcknowledgment, acceptedBytes, e)
		m.OrderID = e.Order.ID
		m.Append(room)
	case exchange.Cancelled:
		m := &k.reply.cancelled
		room := k.begin(&m.Report, boe.TypeOrderCancelled, cancelledBytes, e)
		m.Reason, m.Optional.OrigClOrdID = boe.Reason(e.Code), m.ClOrdID
		if e.Contra != nil {
			m.Optional.SecondaryOrderID = e.Contra.ID
		}
		m.Append(room)
	case exchange.Replaced:
		m := &k.reply.replaced
		room := k.begin(&m.Report, boe.TypeOrderModified, replacedBytes, e)
		m.OrderID, m.Optional.OrigClOrdID = e.Order.ID, boe.ClOrdID(e.OrigClOrdID)
		m.Append(room)
	case exchange.Restated:
		m := &k.reply.restated
		room := k.begin(&m.Report, boe.TypeOrderRestated, restatedBytes, e)
		m.OrderID, m.Reason, m.Optional.SecondaryOrderID = e.Order.ID, boe.Restatement(e.Restatement), e.ID
		m.Append(room)
	default:
		k.execution(e)
	}
}

// begin fills in what every report has, and gives the room that it takes in the outbox.
func (k *Codec) begin(m *boe.Report, t boe.Type, size int, e *exchange.Event) []byte {
	asked := &k.returns[e.Port][t-firstReply]
	m.MatchingUnit, m.SequenceNumber, m.TransactionTime = k.unit, e.Sequence, e.Time
	m.ClOrdID, m.Bitfields = boe.ClOrdID(e.Order.ClOrdID), asked.fields
	if asked.bytes != 0 {
		fields.Describe(&m.Optional, e)
	}
	return k.outbox.Sequenced(e.Port, e.Sequence, size+asked.bytes)
}

// execution gives a drop copy the OrderID as its SecondaryOrderID, since ClOrdIDs repeat from port to port.
func (k *Codec) execution(e *exchange.Event) {
	m, f, fill := &k.reply.filled, &k.reply.filled.Optional, e.Core
	room := k.begin(&m.Report, boe.TypeOrderExecution, filledBytes, e)
	m.ExecID, m.LastShares, m.LastPx, m.LeavesQty = e.ID, fill.Qty, fill.Price, fill.Leaves
	m.BaseLiquidityIndicator = boe.Liquidity(exchange.LiquidityOf(fill))
	m.ContraBroker, m.SubLiquidityIndicator = k.fields.Contra(e)
	if e.Contra != nil {
		f.ContraCapacity = boe.Capacity(cmp.Or(e.Contra.Echo.Capacity, byte(boe.Principal))) // a script's order has none
	}
	if !m.Bitfields.Empty() {
		f.LastShares, f.LastPx, f.BaseLiquidityIndicator, f.SubLiquidityIndicator = fill.Qty, fill.Price, m.BaseLiquidityIndicator, m.SubLiquidityIndicator
		copy(f.FeeCode[:], fill.FeeCode.String())
	}
	if e.Kind == exchange.Copied {
		f.SecondaryOrderID = e.Order.ID
	}
	m.Append(room)
}

// Answer writes the reply for any other event of a port.
func (k *Codec) Answer(e *exchange.Event) {
	switch rejected := &k.reply.rejected; e.Kind {
	case exchange.Rejected:
		_ = k.read(&k.fields.Order, &k.fields.Order.Optional, k.frame) // a plain order was never read whole, and the event tells of any fault
		fields.FillDefaults(&k.fields.Order.Optional, &k.exchange.Session(e.Port).Profile)
		k.reject(boe.TypeOrderRejected, k.fields.Order.ClOrdID, k.fields.RejectionText(e), e)
		rejected.Optional = k.fields.Order.Optional
		rejected.Optional.Side, rejected.Optional.OrderQty = k.fields.Order.Side, k.fields.Order.OrderQty
		k.send(e.Port, (*boe.OrderRejected)(rejected))
	case exchange.CancelRejected:
		k.reject(boe.TypeCancelRejected, boe.ClOrdID(e.ClOrdID), e.Text, e)
		k.send(e.Port, (*boe.CancelRejected)(rejected))
	case exchange.ReplaceRejected:
		k.reject(boe.TypeUserModifyRejected, boe.ClOrdID(e.ClOrdID), e.Text, e)
		rejected.Optional.OrigClOrdID = boe.ClOrdID(e.OrigClOrdID)
		k.send(e.Port, (*boe.UserModifyRejected)(rejected))
	case exchange.PurgeRejected:
		m := &k.reply.notPurged
		m.TransactionTime, m.Reason, m.Text = e.Time, boe.Reason(e.Code), textOf(e.Text)
		m.Bitfields, m.Optional = k.returns[e.Port][purgeReturns].fields, k.fields.Purge.Optional
		k.send(e.Port, m)
	case exchange.Purged:
		m := &k.reply.purged
		m.TransactionTime, m.MassCancelID, m.CancelledOrderCount = e.Time, k.fields.Purge.Optional.MassCancelID, e.Count
		k.send(e.Port, m)
	case exchange.LoggedIn:
		k.Learn(e.Port)
		k.outbox.Next(engine.LoggedIn, e.Port)
	case exchange.Disconnected:
		k.outbox.Next(engine.Disconnected, e.Port)
	case exchange.Barred:
		out := k.outbox.Next(engine.Violation, e.Port)
		out.Len = uint16(copy(out.Data[:], e.Text))
	}
}

func (k *Codec) reject(t boe.Type, id boe.ClOrdID, text []byte, e *exchange.Event) {
	m := &k.reply.rejected
	m.TransactionTime, m.ClOrdID, m.Bitfields = e.Time, id, k.returns[e.Port][t-firstReply].fields
	m.Reason, m.Text, m.Optional = boe.Reason(e.Code), textOf(text), boe.Optional{}
	if e.Order != nil {
		fields.Describe(&m.Optional, e)
	}
}

func textOf(words []byte) (text boe.Text) {
	copy(text[:], words)
	return text
}

func (k *Codec) send(port exchange.Port, m boe.Message) {
	out := k.outbox.Next(engine.Unsequenced, port)
	out.Len = uint16(len(m.Append(out.Data[:0])))
}
