package boecodec

import (
	"encoding/binary"
	"math"
	"math/bits"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
)

// Nearly all order flow is a limit order with none but the plainest fields, and then its cancel, from a port that asks for
// no return fields. This file reads and writes those in straight lines. Whatever it is not sure of goes the general way.

var le = binary.LittleEndian

// The bits of a New Order's first three bitfields that stand for those fields.
const (
	priceBit, ordTypeBit, timeInForceBit = 0x04, 0x10, 0x20
	symbolBit, capacityBit, routingBit   = 0x01 << 8, 0x40 << 8, 0x80 << 8
	displayBit                           = 0x02 << 16
)

const plainCancelBytes, plainOrderBytes = 31, 36 + 2 + 8 + 8 + 1

// decodePlain reports whether it has made the request.
func (k *Codec) decodePlain(frame []byte, r *exchange.Request) bool {
	switch {
	case len(frame) < plainCancelBytes || le.Uint32(frame) != 0xBABA|uint32(len(frame)-2)<<16:
		return false
	case boe.TypeOf(frame) == boe.TypeNewOrder:
		return len(frame) >= plainOrderBytes && k.plainOrder(frame, r)
	case boe.TypeOf(frame) != boe.TypeCancelOrder || len(frame) != plainCancelBytes || frame[30] != 0:
		return false
	}
	r.Action, r.ClOrdID, r.Command.Verb = exchange.Cancel, exchange.ClOrdID{}, core.Cancel
	r.OrigClOrdID.Set((*exchange.ClOrdID)(frame[10:]))
	return true
}

func (k *Codec) plainOrder(frame []byte, r *exchange.Request) bool {
	count := int(frame[35])
	sent := le.Uint32(frame[36:]) & (1<<(8*min(count, 3)) - 1)
	size := plainOrderBytes + count - 2 + bits.OnesCount32(sent&(ordTypeBit|timeInForceBit|displayBit)) + 4*bits.OnesCount32(sent&routingBit)
	if count > 3 || sent&^(ordTypeBit|timeInForceBit|routingBit|displayBit) != priceBit|symbolBit|capacityBit || len(frame) != size {
		return false
	}
	at := 36 + count + 8
	price, ordType, timeInForce, routing, display := le.Uint64(frame[at-8:]), boe.Limit, boe.Day, uint32(0), boe.Display(0)
	if sent&ordTypeBit != 0 {
		ordType, at = boe.OrdType(frame[at]), at+1
	}
	if sent&timeInForceBit != 0 {
		timeInForce, at = boe.TimeInForce(frame[at]), at+1
	}
	symbol, capacity := market.Symbol(le.Uint64(frame[at:])), boe.Capacity(frame[at+8])
	if sent&routingBit != 0 {
		routing = le.Uint32(frame[at+9:])
	}
	if sent&displayBit != 0 {
		display = boe.Display(frame[len(frame)-1])
	}
	c := &r.Command
	c.Qty, c.Symbol, c.Price = market.Qty(le.Uint32(frame[31:])), symbol, market.Price(price)
	return ordType == boe.Limit && routing <= math.MaxUint8 && k.fields.ReadPlain(r, (*boe.ClOrdID)(frame[10:]), fields.Plain{
		Side: boe.Side(frame[30]), TimeInForce: timeInForce, Capacity: capacity, Display: display, Routing: byte(routing),
	})
}

// plainReport writes the header and the ClOrdID of a report without return fields, and gives the whole frame.
func (k *Codec) plainReport(t boe.Type, size int, e *exchange.Event) []byte {
	frame := k.outbox.Sequenced(e.Port, e.Sequence, size)[:size]
	le.PutUint64(frame, 0xBABA|uint64(size-2)<<16|uint64(t)<<32|uint64(k.unit)<<40)
	le.PutUint32(frame[6:], e.Sequence)
	le.PutUint64(frame[10:], uint64(e.Time))
	(*exchange.ClOrdID)(frame[18:]).Set(&e.Order.ClOrdID)
	le.PutUint16(frame[size-2:], 0) // a reserved byte, and no bitfields
	return frame
}

// Report writes the reply for a numbered report.
func (k *Codec) Report(e *exchange.Event) {
	switch asked := &k.returns[e.Port]; {
	case e.Kind == exchange.Accepted && asked[boe.TypeOrderAcknowledgment-firstReply].bytes == 0:
		le.PutUint64(k.plainReport(boe.TypeOrderAcknowledgment, acceptedBytes, e)[38:], e.Order.ID)
	case e.Kind == exchange.Cancelled && asked[boe.TypeOrderCancelled-firstReply].bytes == 0:
		k.plainReport(boe.TypeOrderCancelled, cancelledBytes, e)[38] = byte(e.Code)
	default:
		k.reportAny(e)
	}
}
