package main

import (
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/server"
	"lowlat/wire/pitch"
)

// splitter passes a feed on to several readers, and drops a share of the datagrams for each.
type splitter struct {
	net.PacketConn
	sync.Mutex
	losses map[net.Addr]float64
}

func (s *splitter) run() {
	datagram, random := make([]byte, pitch.MaxDatagram), rand.New(rand.NewPCG(1, 1))
	for n, _, err := s.ReadFrom(datagram); err == nil; n, _, err = s.ReadFrom(datagram) {
		s.Lock()
		for to, loss := range s.losses {
			if random.Float64() >= loss {
				_, _ = s.WriteTo(datagram[:n], to)
			}
		}
		s.Unlock()
	}
}

func (s *splitter) follow(t *testing.T, exchange *server.Server, subID string, loss float64) *subscribe.Reader {
	login, _ := pitch.NewCredentials(subID, server.SandboxUsername, server.SandboxPassword)
	reader, err := subscribe.Open(subscribe.Config{Feed: "127.0.0.1:0", GRP: exchange.Addr("GRP"), Spin: exchange.Addr("spin"), Login: login})
	if err != nil {
		t.Fatal(err)
	}
	s.Lock()
	defer s.Unlock()
	s.losses[reader.Addr()] = loss
	var running sync.WaitGroup
	running.Go(func() { _ = reader.Run(t.Context(), subscribe.Handler{}) })
	t.Cleanup(running.Wait)
	return reader
}

type picture struct {
	orders []pitch.Order
	status subscribe.Status
}

// agree waits until the readers are at one place in the feed, and wants their books alike.
func agree(t *testing.T, readers ...*subscribe.Reader) picture {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		var all []picture
		for _, reader := range readers {
			reader.View(func(book *pitch.Book, status subscribe.Status) {
				all = append(all, picture{slices.Collect(book.Orders()), status})
			})
		}
		if slices.ContainsFunc(all, func(p picture) bool {
			return p.status.State != subscribe.Synced || p.status.Sequence != all[0].status.Sequence
		}) {
			continue
		}
		for i, p := range all {
			if !slices.Equal(p.orders, all[0].orders) {
				t.Fatalf("reader %d has %v\nand the first %v", i, p.orders, all[0].orders)
			}
		}
		return all[0]
	}
	t.Fatal("the readers never caught up")
	return picture{}
}

func TestLossyLateAndRestartedReadersAgree(t *testing.T) {
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close() //nolint:errcheck // a test's socket
	split, free := &splitter{PacketConn: conn, losses: map[net.Addr]float64{}}, feed.Listener{Addr: "127.0.0.1:0"}
	go split.run()
	config := server.Config{
		BOE: free.Addr, Data: t.TempDir(), Core: core.Config{Orders: 1 << 14, Symbols: 16}, Log: slog.New(slog.DiscardHandler),
		Sandbox: exchange.Profile{Settings: exchange.Settings{KeepOrdersOnDisconnect: true}},
		Feed: feed.Config{
			Addr: conn.LocalAddr().String(), GRP: free, Spin: free, Limits: feed.Limits{Heartbeat: 50 * time.Millisecond},
			Authenticate: func(string, string, string) byte { return pitch.Accepted },
		},
	}
	config.Engine.CPU, config.Store.SegmentBytes = new(-1), 4<<20
	start := func() *server.Server {
		exchange, err := server.Start(config)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = exchange.Close() })
		return exchange
	}

	exchange := start()
	steady, lossy := split.follow(t, exchange, "1", 0), split.follow(t, exchange, "2", 0.05)
	agree(t, steady, lossy)
	succeed(t, lowlatIn(t, t.TempDir(), "load", "--boe", exchange.BOEAddr(), "--rate", "3000", "--duration", "1s", "--timeout", "1m"))
	before := agree(t, steady, lossy, split.follow(t, exchange, "3", 0))
	if len(before.orders) == 0 || lossy.Status().Gaps == 0 {
		t.Fatalf("%d orders rest, and the lossy reader has %+v", len(before.orders), lossy.Status())
	}

	if err := exchange.Close(); err != nil {
		t.Fatal(err)
	}
	if after := agree(t, steady, split.follow(t, start(), "4", 0)); after.status.Restarts != 0 || after.status.Sequence < before.status.Sequence {
		t.Errorf("the feed did not go on: from %+v to %+v", before.status, after.status)
	}
}
