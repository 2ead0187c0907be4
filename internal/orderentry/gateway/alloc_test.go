//go:build !race

package gateway_test

import (
	"runtime"
	"runtime/debug"
	"testing"

	"lowlat/internal/server"
	"lowlat/wire/boe"
)

func mallocs() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}

// The count is the whole process's, so it takes in gnet, both threads and the replay files. The
// runtime allocates a little as it starts threads and fills caches, so the test looks for one
// window without any; each is long enough to seal a block of the replay stream.
func TestNoAllocationFromReadToWrite(t *testing.T) { onEveryTransport(t, allocateNothing) }

func allocateNothing(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	s := startExchange(t, server.Config{})
	request := login("B")
	if err := request.Return(boe.TypeOrderExecution, boe.FieldSymbol, boe.FieldPrice, boe.FieldSide); err != nil {
		t.Fatal(err)
	}
	buyer, seller := join(t, s, request), join(t, s, login("S"))
	modify := &boe.ModifyOrder{
		ClOrdID: boe.MakeClOrdID("c"), OrigClOrdID: boe.MakeClOrdID("b"),
		Bitfields: boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice),
		Optional:  boe.Optional{OrderQty: 50, Price: 100_000},
	}
	buys := encode(buy("a"), &boe.ClientHeartbeat{}, buy("b"), modify, cancel("c"), cancel("unknown"))
	sells := encode(sell("s"))
	const cut = 5 // so that every round leaves a partial frame
	expect := func(m *member, types ...boe.Type) {
		for _, want := range types {
			if got := boe.TypeOf(m.frameAfterHeartbeats()); got != want {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	}

	var counts [20]uint64
	for window := range counts {
		before := mallocs()
		for range 500 {
			buyer.write(buys[:len(buys)-cut])
			expect(buyer, boe.TypeOrderAcknowledgment, boe.TypeOrderAcknowledgment, boe.TypeOrderModified, boe.TypeOrderCancelled)
			buyer.write(buys[len(buys)-cut:])
			expect(buyer, boe.TypeCancelRejected)
			seller.write(sells)
			expect(seller, boe.TypeOrderAcknowledgment, boe.TypeOrderExecution)
			expect(buyer, boe.TypeOrderExecution)
		}
		if counts[window] = mallocs() - before; counts[window] == 0 {
			return
		}
	}
	t.Errorf("allocations in each window of 1,500 round trips: %v", counts)
}
