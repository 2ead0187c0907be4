package feed

import (
	"bufio"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/wire/pitch"
)

const (
	patience = 20 * time.Second
	brisk    = 20 * time.Millisecond
)

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}

var acme = must(market.ParseSymbol("ACME"))

// A rig is a Publisher, a socket that hears its live channel, and the book of all that it was given.
type rig struct {
	*Publisher
	t    testing.TB
	ear  ear
	next uint32
	book pitch.Book
}

func open(t testing.TB, config Config) *rig {
	r := &rig{t: t, ear: newEar(t), next: 1}
	if config.Addr == "" {
		config.Addr = r.ear.addr()
	}
	config.GRP.Addr, config.Spin.Addr, config.Log = "127.0.0.1:0", "127.0.0.1:0", slog.New(slog.DiscardHandler)
	config.Authenticate = func(username, subID, password string) byte {
		switch {
		case username != "TEST" || password != "test":
			return pitch.LoginNotAuthorized
		case subID == "NONE":
			return pitch.LoginUnknownSession
		}
		return pitch.Accepted
	}
	r.Publisher = must(Open(config))
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return r
}

func start(t testing.TB, config Config) *rig {
	r := open(t, config)
	r.Start(1, nil)
	return r
}

func (r *rig) add(m pitch.Message) {
	if _, err := r.book.Apply(&m); err != nil {
		r.t.Fatal(err)
	}
	if r.Full() {
		r.Send(false)
	}
	r.Add(r.next, m.Append(nil))
	r.next = pitch.Advance(r.next, 1)
}

// sharedPath is empty where there is no feed in shared memory.
func sharedPath(t testing.TB) string {
	if runtime.GOOS != "linux" {
		return ""
	}
	return filepath.Join(t.TempDir(), "feed")
}

// bid is an order whose ID tells which message it was.
func bid(id uint32) pitch.Message {
	return pitch.Message{Type: pitch.AddOrderShort, OrderID: uint64(id), Side: market.Buy, Qty: 100, Symbol: acme, Price: market.Price(1+id%7) * 100}
}

func (r *rig) bids(n int) {
	for range n {
		r.add(bid(r.next))
	}
	r.Send(true)
}

type ear struct {
	t    testing.TB
	conn *net.UDPConn
}

func newEar(t testing.TB) ear {
	conn := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetReadBuffer(4 << 20)
	return ear{t, conn}
}

func (e ear) addr() string { return e.conn.LocalAddr().String() }

func (e ear) block() pitch.Block {
	datagram := make([]byte, 1<<16)
	_ = e.conn.SetReadDeadline(time.Now().Add(patience))
	return must(pitch.ParseBlock(datagram[:must(e.conn.Read(datagram))]))
}

// expect reads bids with these sequence numbers, and passes over heartbeats.
func (e ear) expect(first uint32, count int) {
	e.t.Helper()
	for want := first; count > 0; {
		block := e.block()
		for m, at := (pitch.Message{}), block.Sequence; block.Next(&m); at++ {
			if at != want || m.OrderID != uint64(want) || count == 0 || block.Unit != 1 {
				e.t.Fatalf("got order %d at sequence %d of unit %d, want %d with %d to come", m.OrderID, at, block.Unit, want, count)
			}
			want, count = pitch.Advance(want, 1), count-1
		}
	}
}

// A caller is a client of the proxy or the Spin server.
type caller struct {
	t      testing.TB
	conn   net.Conn
	reader *pitch.Reader
	block  pitch.Block
}

func (r *rig) dial(addr string) *caller {
	conn := must(net.Dial("tcp", addr))
	r.t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	return &caller{t: r.t, conn: conn, reader: pitch.NewReader(bufio.NewReader(conn))}
}

func (r *rig) login(addr, subID, password string, want byte) *caller {
	r.t.Helper()
	c := r.dial(addr)
	c.send(pitch.Message{Type: pitch.Login, Credentials: must(pitch.NewCredentials(subID, "TEST", password))})
	c.expect(pitch.Message{Type: pitch.LoginResponse, Status: want})
	return c
}

func (r *rig) enter(addr string) *caller { return r.login(addr, "0001", "test", pitch.Accepted) }

func (c *caller) send(messages ...pitch.Message) {
	must(c.conn.Write(pitch.AppendBlock(nil, 0, 0, messages...)))
}

func (c *caller) next() (m pitch.Message) {
	for !c.block.Next(&m) {
		if c.block = must(c.reader.Read()); c.block.Sequence != 0 {
			c.t.Fatalf("a block on TCP has sequence %d", c.block.Sequence)
		}
	}
	return m
}

// answer passes over announcements.
func (c *caller) answer() pitch.Message {
	for {
		if m := c.next(); m.Type != pitch.SpinImageAvailable {
			return m
		}
	}
}

func (c *caller) expect(want pitch.Message) {
	c.t.Helper()
	if got := c.answer(); got != want {
		c.t.Fatalf("got %+v, want %+v", got, want)
	}
}

func (c *caller) expectEnd() {
	c.t.Helper()
	if _, err := io.Copy(io.Discard, c.conn); errors.Is(err, os.ErrDeadlineExceeded) {
		c.t.Fatal("the connection was kept")
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out before %s", what)
		}
	}
}
