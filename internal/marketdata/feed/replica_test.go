package feed

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"lowlat/core/market"
	"lowlat/wire/pitch"
)

// anyMessage often names an order that has gone, or adds one again, as well as what a sound feed does.
func anyMessage(random *rand.Rand, symbols []market.Symbol, lastID *uint64) pitch.Message {
	kinds := []pitch.Type{
		pitch.AddOrderLong, pitch.AddOrderLong, pitch.AddOrderLong, pitch.DeleteOrder, pitch.DeleteOrder, pitch.DeleteOrder,
		pitch.OrderExecuted, pitch.OrderExecutedAtPrice, pitch.ReduceSizeLong, pitch.ModifyOrderLong, pitch.TradeLong, pitch.Time,
	}
	m := pitch.Message{
		Type: kinds[random.IntN(len(kinds))], OrderID: *lastID - random.Uint64N(2<<random.IntN(8)), Symbol: symbols[random.IntN(len(symbols))],
		Side: market.Buy + market.Side(random.IntN(2)), Qty: market.Qty(1+random.IntN(3)) * 30_000, Remaining: market.Qty(random.IntN(2)) * 30_000,
		Price: market.Price(10_000 + 50*random.IntN(4)), Flags: uint8(random.IntN(4)), Seconds: random.Uint32(),
	}
	switch {
	case random.IntN(5000) == 0:
		m.Type = pitch.UnitClear
	case m.Type == pitch.AddOrderLong && random.IntN(4) != 0:
		*lastID += 1 + random.Uint64N(1000)/999*foldedIDs
		m.OrderID = *lastID
	}
	m.Shortest()
	return m
}

func TestAFoldGivesTheImageThatEveryMessageWould(t *testing.T) {
	random, lastID := rand.New(rand.NewPCG(7, 8)), uint64(1<<52)
	var plain pitch.Book
	var folded replica
	var symbols []market.Symbol
	for _, name := range []string{"B", "LONGNAME", "ACME"} {
		m := status(name, pitch.Trading)
		symbols = append(symbols, m.Symbol)
		must(plain.Apply(&m))
		folded.apply(&m)
	}
	for round := range 200 {
		c, count := chunk{}, position(1+random.IntN(1500))
		for range count {
			m := anyMessage(random, symbols, &lastID)
			_, _ = plain.Apply(&m)
			c.messages = m.Append(c.messages)
		}
		cut := position(random.Uint64N(uint64(count)))
		folded.fold([]chunk{c}, 0, cut)
		folded.fold([]chunk{c}, cut, count)
		if !bytes.Equal(encode(&folded.Book, point{}, 1).blocks, encode(&plain, point{}, 1).blocks) {
			t.Fatalf("round %d: the fold has %d orders, and the plain book %d", round, folded.Len(), plain.Len())
		}
	}
}

func TestAFoldNeverSeesAnOrderThatCameAndWent(t *testing.T) {
	var c chunk
	for _, m := range []pitch.Message{bid(5), {Type: pitch.OrderExecuted, OrderID: 5, Qty: 1}, {Type: pitch.DeleteOrder, OrderID: 5}} {
		c.messages = m.Append(c.messages)
	}
	var r replica
	r.fold([]chunk{c}, 0, 3)
	if seen := r.Instrument(acme); seen != (pitch.Instrument{}) {
		t.Errorf("the book saw %+v", seen)
	}
}
