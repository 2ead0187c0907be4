package feed

import (
	"encoding/binary"

	"lowlat/wire/pitch"
)

// foldedIDs is how many new order IDs one fold can pass over.
const foldedIDs = 1 << 19

// A replica is the book that a reader of the feed has, but for volumes and last prices, which no spin gives.
type replica struct {
	pitch.Book
	highest uint64 // no order in the book has a higher ID
}

// apply does as a reader would, which can only pass over a message that does not fit its book.
func (r *replica) apply(m *pitch.Message) {
	if adds(m.Type) {
		r.highest = max(r.highest, m.OrderID)
	}
	_, _ = r.Apply(m)
}

func (r *replica) applyBytes(message []byte) {
	var m pitch.Message
	if err := m.Decode(message); err == nil {
		r.apply(&m)
	}
}

// fold applies a span, but passes over each order that is both added and deleted in it, as most are.
// That leaves the symbols in the same order too, since Trading Status names each before its first order.
func (r *replica) fold(span []chunk, from, to position) {
	var deleted [foldedIDs / 64]uint64
	first := r.firstNewID(span, from, to) // IDs count up, so the bitmap begins here
	for message := range between(span, from, to) {
		bit := orderID(message) - first
		switch kind := pitch.Type(message[1]); {
		case first == 0 || bit >= foldedIDs:
		case kind == pitch.DeleteOrder:
			deleted[bit/64] |= 1 << (bit % 64)
		case adds(kind): // perhaps again, after a modify that traded
			deleted[bit/64] &^= 1 << (bit % 64)
		}
	}
	for message := range between(span, from, to) {
		bit := orderID(message) - first
		if bit >= foldedIDs || deleted[bit/64]&(1<<(bit%64)) == 0 {
			r.applyBytes(message)
		}
	}
}

// firstNewID gives that of the first Add Order above all in the book, or 0.
func (r *replica) firstNewID(span []chunk, from, to position) uint64 {
	for message := range between(span, from, to) {
		if adds(pitch.Type(message[1])) && orderID(message) > r.highest {
			return orderID(message)
		}
	}
	return 0
}

func adds(kind pitch.Type) bool {
	return kind == pitch.AddOrderShort || kind == pitch.AddOrderLong || kind == pitch.AddOrderExpanded
}

// orderID gives 0 for a message that is not about an order in the book.
func orderID(message []byte) uint64 {
	kind := pitch.Type(message[1])
	if len(message) < 14 || (kind < pitch.AddOrderLong || kind > pitch.DeleteOrder) && kind != pitch.AddOrderExpanded {
		return 0
	}
	return binary.LittleEndian.Uint64(message[6:])
}
