package feed

import (
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/wire/pitch"
)

// flow publishes n changes to the rig's book.
func (r *rig) flow(random *rand.Rand, n int) {
	for range n {
		m := pitch.Message{
			Type: pitch.AddOrderLong, OrderID: random.Uint64N(500), Qty: market.Qty(1 + random.IntN(100_000)), Side: market.Buy + market.Side(random.IntN(2)),
			Symbol: must(market.ParseSymbol([]string{"ACME", "B", "LONGNAME"}[random.IntN(3)])), Price: market.Price(10_000 + 50*random.IntN(20)),
		}
		if order, resting := r.book.Order(m.OrderID); resting {
			m.Type = []pitch.Type{pitch.OrderExecuted, pitch.ReduceSizeLong, pitch.ModifyOrderLong, pitch.DeleteOrder, pitch.TradeLong}[random.IntN(5)]
			m.Qty = min(m.Qty, order.Qty)
		}
		m.Shortest()
		if r.add(m); random.IntN(10) == 0 {
			r.Send(true)
		}
	}
	r.Send(true)
}

// relay passes the rig's datagrams on, gap replies too, but for one in twenty.
func (r *rig) relay(to net.Addr) {
	random, datagram := rand.New(rand.NewPCG(3, 4)), make([]byte, 1<<16)
	for {
		n, err := r.ear.conn.Read(datagram)
		if err != nil {
			return
		}
		if random.IntN(20) != 0 {
			_, _ = r.ear.conn.WriteTo(datagram[:n], to)
		}
	}
}

func (r *rig) subscribe() *subscribe.Reader {
	reader := must(subscribe.Open(subscribe.Config{
		Feed: "127.0.0.1:0", GRP: r.GRPAddr(), Spin: r.SpinAddr(), Login: must(pitch.NewCredentials("0001", "TEST", "test")),
	}))
	var running sync.WaitGroup
	r.t.Cleanup(func() {
		_ = r.ear.conn.Close()
		running.Wait()
	})
	running.Go(func() { r.relay(reader.Addr()) })
	running.Go(func() { _ = reader.Run(r.t.Context(), subscribe.Handler{}) })
	return reader
}

func (r *rig) converge(reader *subscribe.Reader) subscribe.Status {
	r.t.Helper()
	eventually(r.t, "the reader caught up", func() bool {
		status := reader.Status()
		return status.State == subscribe.Synced && status.Sequence == r.next-1
	})
	reader.View(func(book *pitch.Book, _ subscribe.Status) {
		for symbol := range r.book.Instruments() {
			for _, side := range []market.Side{market.Buy, market.Sell} {
				if got, want := slices.Collect(book.Queue(symbol.Symbol, side)), slices.Collect(r.book.Queue(symbol.Symbol, side)); !slices.Equal(got, want) {
					r.t.Fatalf("%v: got %v, want %v", symbol.Symbol, got, want)
				}
			}
		}
	})
	return reader.Status()
}

func TestALossyReaderRecovers(t *testing.T) {
	r, random := start(t, Config{Limits: Limits{Heartbeat: brisk}}), rand.New(rand.NewPCG(1, 2))
	reader := r.subscribe()
	var status subscribe.Status
	for range 10 {
		r.flow(random, 1000)
		status = r.converge(reader)
	}
	if status.Recovered == 0 || r.keeper.resent.Load() == 0 {
		t.Errorf("no gap was filled: %+v", status)
	}
}

func TestALateReaderJoinsAMovingFeed(t *testing.T) {
	r, random := start(t, Config{Limits: Limits{Heartbeat: brisk, History: 500}}), rand.New(rand.NewPCG(5, 6))
	r.flow(random, 20_000)
	reader := r.subscribe()
	eventually(t, "a spin was loaded", func() bool {
		r.flow(random, 20)
		time.Sleep(time.Millisecond)
		return reader.Status().Spins != 0
	})
	r.flow(random, 300)
	r.converge(reader)
}
