package feed

import (
	"bytes"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"lowlat/internal/marketdata/subscribe"
	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

// openShared gives a rig with no UDP socket.
func openShared(t testing.TB, path string) *rig {
	r := &rig{t: t, next: 1, Publisher: must(Open(Config{
		SHM: path, Spin: Listener{Addr: "127.0.0.1:0"}, Limits: Limits{Heartbeat: brisk}, Log: slog.New(slog.DiscardHandler),
		Authenticate: func(_, _, _ string) byte { return pitch.Accepted },
	}))}
	t.Cleanup(func() { _ = r.Close() })
	r.Start(1, nil)
	return r
}

func TestSharedMemoryHasTheBytesOfTheDatagrams(t *testing.T) {
	r := start(t, Config{SHM: sharedPath(t), Limits: Limits{Heartbeat: time.Hour}})
	feed := must(shm.DialFeed(t.Context(), r.config.SHM))
	defer feed.Close() //nolint:errcheck // only read
	block, datagram, random := make([]byte, pitch.MaxDatagram), make([]byte, 1<<16), rand.New(rand.NewPCG(1, 2))
	r.bids(200)
	r.flow(random, 300)
	sent, _ := r.Datagrams()
	for i := range sent {
		if got, want := block[:must(feed.TryRead(block))], datagram[:must(r.ear.conn.Read(datagram))]; !bytes.Equal(got, want) {
			t.Fatalf("block %d is %x, and the datagram %x", i, got, want)
		}
	}
	if n := must(feed.TryRead(block)); n != 0 || sent == 0 {
		t.Errorf("%d bytes follow %d datagrams", n, sent)
	}
}

func TestASharedMemoryReaderJoinsLateIsOverrunAndOutlivesTheWriter(t *testing.T) {
	path, random := sharedPath(t), rand.New(rand.NewPCG(3, 4))
	r := openShared(t, path)
	r.flow(random, 2000)
	grp, spin, _ := subscribe.Servers("shm:" + path)
	reader := must(subscribe.Open(subscribe.Config{Feed: "shm:" + path, GRP: grp, Spin: spin, Silence: time.Hour}))
	var running sync.WaitGroup
	running.Go(func() { _ = reader.Run(t.Context(), subscribe.Handler{}) })
	t.Cleanup(running.Wait)
	joined := r.converge(reader)

	reader.View(func(*pitch.Book, subscribe.Status) { r.flow(random, 100_000) })
	if overrun := r.converge(reader); joined.Spins != 1 || overrun.Spins != 2 {
		t.Errorf("it joined with %+v, and recovered with %+v", joined, overrun)
	}
	if sent, failed := r.Datagrams(); sent+failed != 0 {
		t.Errorf("%d datagrams were written", sent+failed)
	}

	must(0, r.Close())
	eventually(t, "the reader saw the writer go", func() bool {
		status := reader.Status()
		return status.State == subscribe.Stale && strings.Contains(status.Reason, "cut off")
	})
	r = openShared(t, path)
	r.flow(random, 500)
	r.converge(reader)
}

// BenchmarkShare is the matching thread's part for a lone message, with shared memory alone.
func BenchmarkShare(b *testing.B) {
	r := openShared(b, sharedPath(b))
	add, remove := bid(1), pitch.Message{Type: pitch.DeleteOrder, OrderID: 1}
	messages := [2][]byte{remove.Append(nil), add.Append(nil)}
	b.ReportAllocs()
	for b.Loop() {
		r.Add(r.next, messages[r.next%2])
		r.Send(true)
		r.next++
	}
}
