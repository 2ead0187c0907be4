package boe3codec

import (
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

const replacedBytes, restatedBytes, filledBytes = 137, 120, 95

// Report writes the reply for a numbered report.
func (k *Codec) Report(e *exchange.Event) {
	switch e.Kind {
	case exchange.Accepted:
		k.accepted(e)
	case exchange.Cancelled:
		k.cancelled(e)
	case exchange.Replaced:
		k.replaced(e)
	case exchange.Restated:
		k.restated(e)
	default:
		k.filled(e)
	}
}

func (k *Codec) header(e *exchange.Event) boe3.Header {
	return boe3.Header{MatchingUnit: k.unit, SequenceNumber: e.Sequence}
}

func (k *Codec) replaced(e *exchange.Event) {
	o := e.Order
	m := boe3.OrderModified{
		Header: k.header(e), TransactionTime: e.Time, ClOrdID: boe.ClOrdID(o.ClOrdID), OrigClOrdID: boe.ClOrdID(e.OrigClOrdID),
		OrderID: o.ID, ClearingFirm: o.MPID, Symbol: o.Symbol, Side: boe.Side(o.Echo.Side), OrdType: boe.OrdType(o.Echo.OrdType),
		Price: boe3.PriceOf(o.Price), DisplayPrice: boe3.PriceOf(o.DisplayPrice), WorkingPrice: boe3.PriceOf(o.WorkingPrice),
		OrderQty: o.Qty, LeavesQty: o.Leaves, BaseLiquidityIndicator: boe.Liquidity(o.Liquidity),
	}
	if extras, _ := e.Extras(); extras != nil {
		m.MaxFloor, m.StopPx = extras.MaxFloor, boe3.PriceOf(extras.StopPx)
	}
	m.Append(k.outbox.Sequenced(e.Port, e.Sequence, replacedBytes))
}

func (k *Codec) restated(e *exchange.Event) {
	o := e.Order
	m := boe3.OrderRestated{
		Header: k.header(e), TransactionTime: e.Time, ClOrdID: boe.ClOrdID(o.ClOrdID), OrderID: o.ID, SecondaryOrderID: e.ID,
		ClearingFirm: o.MPID, Symbol: o.Symbol, Reason: boe.Restatement(e.Restatement),
		Price: boe3.PriceOf(o.Price), DisplayPrice: boe3.PriceOf(o.DisplayPrice), WorkingPrice: boe3.PriceOf(o.WorkingPrice),
		OrderQty: o.Qty, LeavesQty: o.Leaves, BaseLiquidityIndicator: boe.Liquidity(o.Liquidity),
	}
	m.Append(k.outbox.Sequenced(e.Port, e.Sequence, restatedBytes))
}

func (k *Codec) filled(e *exchange.Event) {
	o, fill := e.Order, e.Core
	m := boe3.OrderExecution{
		Header: k.header(e), TransactionTime: e.Time, ClearingFirm: o.MPID, ClOrdID: boe.ClOrdID(o.ClOrdID), ExecID: e.ID,
		LastShares: fill.Qty, LastPx: boe3.PriceOf(fill.Price), LeavesQty: fill.Leaves, Side: boe.Side(o.Echo.Side), Symbol: o.Symbol,
		BaseLiquidityIndicator: boe.Liquidity(exchange.LiquidityOf(fill)), AccessFee: accessFee(fill.Fee),
	}
	m.ContraBroker, m.SubLiquidityIndicator = k.fields.Contra(e)
	copy(m.FeeCode[:], fill.FeeCode.String())
	m.Append(k.outbox.Sequenced(e.Port, e.Sequence, filledBytes))
}
