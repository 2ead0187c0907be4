package feed

import (
	"log/slog"
	"math"
	"net"
	"strings"
	"testing"
	"time"

	"lowlat/wire/pitch"
)

func TestBlocksAreFullAndFitTheMTU(t *testing.T) {
	r := start(t, Config{Limits: Limits{Heartbeat: time.Hour}})
	for range 60 {
		r.add(bid(r.next))
	}
	sentAfter := func(all bool, want uint64) {
		t.Helper()
		if r.Send(all); r.live.sent.Load() != want {
			t.Fatalf("%d datagrams were sent, want %d", r.live.sent.Load(), want)
		}
	}
	sentAfter(false, 1)
	sentAfter(false, 1)
	r.add(bid(r.next))
	sentAfter(true, 2)
	sentAfter(true, 2)
	for _, want := range []pitch.Header{{Length: 8 + 56*26, Count: 56, Unit: 1, Sequence: 1}, {Length: 8 + 5*26, Count: 5, Unit: 1, Sequence: 57}} {
		if got := r.ear.block().Header; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestABlockHoldsAtMost255Messages(t *testing.T) {
	blocks := packer{limit: pitch.MaxDatagram}
	for sequence := range uint32(256) {
		blocks.add(1+sequence, []byte{2, 0xFF})
	}
	if first, second := firstHeader(blocks.blocks), firstHeader(blocks.blocks[blocks.open:]); first.Count != 255 || second.Count != 1 || second.Sequence != 256 {
		t.Errorf("got %+v and %+v", first, second)
	}
}

func TestHeartbeats(t *testing.T) {
	gaps := newEar(t)
	r := open(t, Config{Gap: gaps.addr(), Unit: 7, Limits: Limits{Heartbeat: brisk}})
	r.Start(42, nil)
	for range 2 {
		if got := r.ear.block().Header; got != (pitch.Header{Length: 8, Unit: 7, Sequence: 42}) {
			t.Errorf("the live channel has %+v", got)
		}
		if got := gaps.block().Header; got != (pitch.Header{Length: 8, Unit: 7}) {
			t.Errorf("the gap channel has %+v", got)
		}
	}
	if got := must(r.enter(r.GRPAddr()).reader.Read()).Header; got != (pitch.Header{Length: 8}) {
		t.Errorf("the proxy sent %+v", got)
	}
	r.next = 42
	r.bids(3)
	eventually(t, "the heartbeat moved on", func() bool { return r.ear.block().Header == pitch.Header{Length: 8, Unit: 7, Sequence: 45} })
}

func TestAReaderThatStartsLateMissesNothingMore(t *testing.T) {
	r := start(t, Config{Addr: "127.0.0.1:0"})
	r.bids(1) // to a closed port, which a connected socket would report by dropping the next datagram
	late := ear{t, must(net.ListenUDP("udp", must(net.ResolveUDPAddr("udp", r.Addr()))))}
	defer late.conn.Close() //nolint:errcheck // only read
	r.bids(1)
	late.expect(2, 1)
	if _, failed := r.Datagrams(); failed != 0 {
		t.Errorf("%d writes failed", failed)
	}
}

func TestAFailedWriteIsCounted(t *testing.T) {
	r := open(t, Config{})
	r.live.send(make([]byte, math.MaxUint16))
	if sent, failed := r.Datagrams(); sent != 0 || failed != 1 {
		t.Errorf("%d sent and %d failed", sent, failed)
	}
}

func TestAddAndSendDoNotAllocate(t *testing.T) {
	r := open(t, Config{SHM: sharedPath(t)}) // not started, since the count is of all goroutines; the spare segments hold it all
	m := bid(1)
	message := m.Append(nil)
	allocations := testing.AllocsPerRun(20, func() {
		for ; !r.Full(); r.next++ {
			r.Add(r.next, message)
		}
		r.Send(false)
		r.Send(true)
	})
	if sent, _ := r.Datagrams(); allocations != 0 || sent == 0 {
		t.Errorf("%v allocations for %d datagrams", allocations, sent)
	}
}

func TestOpenNamesTheFault(t *testing.T) {
	taken := must(net.Listen("tcp", "127.0.0.1:0"))
	defer taken.Close() //nolint:errcheck // never used
	anyone := func(_, _, _ string) byte { return pitch.Accepted }
	for want, config := range map[string]Config{
		"send PITCH to nowhere":      {Addr: "nowhere"},
		"gap replies to 127.0.0.1:x": {Addr: "127.0.0.1:0", Gap: "127.0.0.1:x"},
		`"absent0" is not the name`:  {Addr: "239.1.1.1:9500", Interface: "absent0"},
		"a way to check logins":      {Addr: "127.0.0.1:0", GRP: Listener{Addr: "127.0.0.1:0"}},
		"listen for the Spin server": {Addr: "127.0.0.1:0", Spin: Listener{Addr: taken.Addr().String()}, Authenticate: anyone},
	} {
		if _, err := Open(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	moved := must(Open(Config{
		Addr: "127.0.0.1:0", Spin: Listener{Addr: taken.Addr().String(), Movable: true}, Authenticate: anyone, Log: slog.New(slog.DiscardHandler),
	}))
	if err := moved.Close(); err != nil || moved.SpinAddr() == taken.Addr().String() || moved.GRPAddr() != "" {
		t.Errorf("got %v, a Spin server at %q and a proxy at %q", err, moved.SpinAddr(), moved.GRPAddr())
	}
}

// BenchmarkPublish is the matching thread's part with full blocks: encoding, packing, and the writes to loopback.
func BenchmarkPublish(b *testing.B) {
	r := start(b, Config{})
	add, remove, buffer := bid(1), pitch.Message{Type: pitch.DeleteOrder, OrderID: 1}, make([]byte, 0, pitch.MaxMessageSize)
	b.ReportAllocs()
	for b.Loop() {
		if r.Full() {
			r.Send(false)
		}
		r.Add(r.next, add.Append(buffer))
		r.Add(r.next+1, remove.Append(buffer))
		r.next += 2
	}
	b.ReportMetric(float64(2*b.N)/b.Elapsed().Seconds(), "messages/s")
}
