package boecodec

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// Nearly all order flow is a limit order with none but the plainFields, and then its cancel, from a port that asks for
// no return fields. This file reads and writes those in straight lines. Whatever it is not sure of goes the general way.

var le = binary.LittleEndian

// The bits of a New Order's first three bitfields that stand for the plainFields.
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
	r.Action, r.Command.Verb = exchange.Cancel, core.Cancel
	r.OrigClOrdID.Set((*exchange.ClOrdID)(frame[10:]))
	return true
}

func (k *Codec) plainOrder(frame []byte, r *exchange.Request) bool {
	count := int(frame[35])
	fields := le.Uint32(frame[36:]) & (1<<(8*min(count, 3)) - 1)
	size := plainOrderBytes + count - 2 + bits.OnesCount32(fields&(ordTypeBit|timeInForceBit|displayBit)) + 4*bits.OnesCount32(fields&routingBit)
	if count > 3 || fields&^(ordTypeBit|timeInForceBit|routingBit|displayBit) != priceBit|symbolBit|capacityBit || len(frame) != size {
		return false
	}
	profile, at := &k.exchange.Session(r.Port).Profile, 36+count+8
	price, ordType, timeInForce, routing, display := le.Uint64(frame[at-8:]), boe.Limit, boe.Day, uint32(0), boe.Display(0)
	if fields&ordTypeBit != 0 {
		ordType, at = boe.OrdType(frame[at]), at+1
	}
	if fields&timeInForceBit != 0 {
		timeInForce, at = boe.TimeInForce(frame[at]), at+1
	}
	symbol, capacity := market.Symbol(le.Uint64(frame[at:])), boe.Capacity(frame[at+8])
	if fields&routingBit != 0 {
		routing = le.Uint32(frame[at+9:])
	}
	if fields&displayBit != 0 {
		display = boe.Display(frame[len(frame)-1])
	}
	if routing == 0 {
		routing = uint32(cmp.Or(profile.DefaultRouting, boe.Routable))
	}
	display = displayOr(display, displayOr(boe.Display(profile.DefaultDisplay), boe.DisplaySlide))

	side, life, shown, posting := boe.Side(frame[30]), &timesInForce[timeInForce], &displayIndicators[display], &routingInsts[byte(routing)]
	if ordType != boe.Limit || !side.Market().Valid() || symbol == 0 || !capacities[capacity] || checkClOrdID((*boe.ClOrdID)(frame[10:])).exists() ||
		!life.known || !shown.known || display == boe.DisplayVisiblePeg || !posting.known || routing > math.MaxUint8 || routing == boe.PostAway {
		return false
	}
	c := &r.Command
	c.Verb, c.Side, c.Qty, c.Symbol, c.Price, c.Terms = core.Enter, side.Market(), market.Qty(le.Uint32(frame[31:])), symbol, market.Price(price), core.Terms{}
	c.TimeInForce, c.Reprice, c.Instructions = life.timeInForce, shown.reprice, shown.instructions|posting.instructions
	r.Action, r.MPID, r.Lift, r.Account, r.Extras = exchange.Enter, profile.Firm, 0, nil, nil
	r.ClOrdID.Set((*exchange.ClOrdID)(frame[10:]))
	echo := &r.Echo
	echo.Side, echo.OrdType, echo.TimeInForce, echo.Capacity = byte(side), byte(ordType), byte(timeInForce), byte(capacity)
	echo.Display, echo.Routing, echo.ExecInst = byte(display), byte(routing), 0
	return true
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
