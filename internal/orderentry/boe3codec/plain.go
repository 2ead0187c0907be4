package boe3codec

import (
	"encoding/binary"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// Nearly all order flow is a limit order with none but the plainest fields, and then its cancel. This file
// reads and writes those in place, with no struct between. Whatever it is not sure of goes the general way.

var le = binary.LittleEndian

const (
	orderBytes, shortOrderBytes, cancelBytes = 153, 83, 36
	acceptedBytes, cancelledBytes            = 94, 47
)

// start gives a frame's first six bytes: the marker, the length and the type.
func start(t boe3.Type, size int) uint64 { return 0xE3B0 | uint64(size-2)<<16 | uint64(t)<<32 }

// decodePlain reports whether it has made the request.
func (k *Codec) decodePlain(frame []byte, r *exchange.Request) bool {
	switch begins := le.Uint64(frame) & (1<<48 - 1); {
	case len(frame) == shortOrderBytes && begins == start(boe3.TypeNewOrderShort, shortOrderBytes):
		return k.plainShortOrder((*[shortOrderBytes]byte)(frame), r)
	case len(frame) == orderBytes && begins == start(boe3.TypeNewOrder, orderBytes):
		return k.plainOrder((*[orderBytes]byte)(frame), r)
	case len(frame) == cancelBytes && begins == start(boe3.TypeCancelOrder, cancelBytes):
		r.Action, r.ClOrdID, r.Command.Verb = exchange.Cancel, exchange.ClOrdID{}, core.Cancel
		r.OrigClOrdID.Set((*exchange.ClOrdID)(frame[12:]))
		return true
	default:
		return false
	}
}

func (k *Codec) plainShortOrder(b *[shortOrderBytes]byte, r *exchange.Request) bool {
	account := le.Uint64(b[66:]) | le.Uint64(b[68:])
	afterDisplay := le.Uint32(b[77:]) | le.Uint32(b[79:])
	if account|uint64(afterDisplay) != 0 {
		return false
	}
	r.Command.Symbol = market.Symbol(le.Uint64(b[56:]))
	return k.plainStart((*[sharedBytes]byte)(b[:]), r, boe.Capacity(b[64]), b[65], boe.Display(b[76]))
}

func (k *Codec) plainOrder(b *[orderBytes]byte, r *exchange.Request) bool {
	minQtyAndMaxFloor := le.Uint64(b[56:])
	routingTailAndAccount := le.Uint64(b[74:]) | le.Uint64(b[82:]) | le.Uint64(b[85:])
	afterDisplay := le.Uint64(b[94:]) | le.Uint64(b[102:]) | le.Uint64(b[110:]) | le.Uint64(b[118:]) |
		le.Uint64(b[126:]) | le.Uint64(b[134:]) | le.Uint64(b[142:]) | le.Uint64(b[145:])
	if minQtyAndMaxFloor|routingTailAndAccount|afterDisplay != 0 {
		return false
	}
	r.Command.Symbol = market.Symbol(le.Uint64(b[64:]))
	return k.plainStart((*[sharedBytes]byte)(b[:]), r, boe.Capacity(b[72]), b[73], boe.Display(b[93]))
}

// sharedBytes is as far as the two kinds of order are laid out alike: up to TimeInForce.
const sharedBytes = 56

func (k *Codec) plainStart(b *[sharedBytes]byte, r *exchange.Request, capacity boe.Capacity, routing byte, display boe.Display) bool {
	clearing, execInst, ordType := le.Uint64(b[37:]), b[53], boe.OrdType(b[54])
	price, exact := boe3.Price(le.Uint64(b[45:])).Market()
	if clearing != 0 || execInst != 0 || ordType != 0 && ordType != boe.Limit || !exact {
		return false
	}
	r.Command.Qty, r.Command.Price = market.Qty(le.Uint32(b[33:])), price
	return k.fields.ReadPlain(r, (*boe.ClOrdID)(b[12:]), fields.Plain{
		Side: boe.Side(b[32]), TimeInForce: boe.TimeInForce(b[55]), Capacity: capacity, Display: display, Routing: routing,
	})
}

// begin writes a report's header, InFlight and time, and gives the whole frame.
func (k *Codec) begin(t boe3.Type, size int, e *exchange.Event) []byte {
	frame := k.outbox.Sequenced(e.Port, e.Sequence, size)[:size]
	le.PutUint64(frame, start(t, size)|uint64(k.unit)<<48)
	le.PutUint32(frame[8:], e.Sequence)
	le.PutUint16(frame[12:], 0)
	le.PutUint64(frame[14:], uint64(e.Time))
	return frame
}

func (k *Codec) accepted(e *exchange.Event) {
	o, b := e.Order, (*[acceptedBytes]byte)(k.begin(boe3.TypeOrderAcknowledgment, acceptedBytes, e))
	(*exchange.ClOrdID)(b[22:]).Set(&o.ClOrdID)
	le.PutUint64(b[42:], o.ID)
	b[50] = o.Echo.Side
	le.PutUint64(b[51:], uint64(boe3.PriceOf(o.Price)))
	b[59] = o.Echo.OrdType
	le.PutUint64(b[60:], uint64(o.Symbol))
	*(*exchange.Firm)(b[68:]) = o.MPID
	le.PutUint32(b[72:], uint32(o.Leaves))
	le.PutUint64(b[76:], uint64(boe3.PriceOf(o.DisplayPrice)))
	le.PutUint64(b[84:], uint64(boe3.PriceOf(o.WorkingPrice)))
	b[92], b[93] = byte(o.Liquidity), exchange.SubLiquidity(o.Peg, o.Class, 0)
}

func (k *Codec) cancelled(e *exchange.Event) {
	b := (*[cancelledBytes]byte)(k.begin(boe3.TypeOrderCancelled, cancelledBytes, e))
	*(*exchange.Firm)(b[22:]) = e.Order.MPID
	(*exchange.ClOrdID)(b[26:]).Set(&e.Order.ClOrdID)
	b[46] = byte(e.Code)
}
