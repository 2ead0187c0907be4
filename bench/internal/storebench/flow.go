package storebench

import (
	"strconv"

	"lowlat/bench/internal/corebench"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/scenario/workload"
	"lowlat/wire/boe"
)

var orderFields = boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldCapacity, boe.FieldPrice, boe.FieldTimeInForce)

func clOrdID(id uint64) (name boe.ClOrdID) {
	strconv.AppendUint(name[:0], id, 36)
	return name
}

func appendOrder(frames []byte, m workload.Message) []byte {
	order := boe.NewOrder{ClOrdID: clOrdID(m.ID), Side: '1', OrderQty: m.Qty, Bitfields: orderFields}
	order.Optional.Symbol, order.Optional.Capacity, order.Optional.Price, order.Optional.TimeInForce = market.MustSymbol("XYZ"), 'P', m.Price, '0'
	if m.Side != market.Buy {
		order.Side = '2'
	}
	if m.IOC {
		order.Optional.TimeInForce = '3'
	}
	return order.Append(frames)
}

// plainFrames is the core benchmark's built-in flow as BOE, with a modify as a cancel and a new order.
func plainFrames(messages int) (frames []byte) {
	for _, m := range corebench.NewPlain(messages, 1) {
		if m.Type != workload.New {
			frames = (&boe.CancelOrder{OrigClOrdID: clOrdID(m.ID)}).Append(frames)
		}
		if m.Type != workload.Cancel {
			frames = appendOrder(frames, m)
		}
	}
	return frames
}

// restingFrames are bids that the plain flow never reaches.
func restingFrames(orders int) (frames []byte) {
	for n := range orders {
		frames = appendOrder(frames, workload.Message{ID: uint64(n), Side: market.Buy, Qty: 100, Price: market.Price(1 + n%5000)})
	}
	return frames
}

// discard is an Outbox whose reader is never behind.
type discard struct{ slot engine.Output }

func (d *discard) Next() *engine.Output { return &d.slot }
func (*discard) Away(*core.Event)       {}
