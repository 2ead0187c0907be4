package wirebench

import (
	"strconv"

	"lowlat/core/market"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// The flow is a circle of limit orders on both sides, each followed by the cancel of an older one.
const (
	circle  = 4096
	resting = 1024
	levels  = 64
	middle  = 100 * market.Dollar // inside the spread
)

var symbol = market.MustSymbol("ZVZZT")

// flowOrder gives the order at a place in the circle.
func flowOrder(place int) client.Order {
	i := (place + circle) % circle
	away := market.Price(1+i*37/2%levels) * market.Cent
	order := client.Order{ID: boe.MakeClOrdID(strconv.Itoa(i)), Symbol: symbol, Side: market.Buy, Qty: 100, Price: middle - away}
	if i%2 == 1 {
		order.Side, order.Price = market.Sell, middle+away
	}
	return order
}

// A dialect is the flow in one protocol.
type dialect interface {
	// next takes up to n more messages, and at least one.
	next(n int) (messages []byte, count int)
	// cut gives the size of the first message, or 0 if it is not all there, and its type as BOE would have it.
	// Whatever may be passed over is a heartbeat.
	cut(stream []byte) (kind boe.Type, size int, err error)
	logIn(m *member, session int) error
	logOut(m *member) error
}

// frames are messages one after another.
type frames struct {
	bytes []byte
	ends  []int
	taken int
}

// add takes the bytes with one more message appended.
func (f *frames) add(grown []byte) { f.bytes, f.ends = grown, append(f.ends, len(grown)) }

// next goes round, and gives fewer at the end.
func (f *frames) next(n int) (messages []byte, count int) {
	if f.taken == len(f.ends) {
		f.taken = 0
	}
	from := 0
	if f.taken > 0 {
		from = f.ends[f.taken-1]
	}
	count = min(n, len(f.ends)-f.taken)
	f.taken += count
	return f.bytes[from:f.ends[f.taken-1]], count
}
