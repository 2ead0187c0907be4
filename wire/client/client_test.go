package client

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// script is a connection that reads what it was given and keeps what is written.
type script struct {
	io.Reader
	bytes.Buffer
}

func (s *script) Read(into []byte) (int, error) { return s.Reader.Read(into) }
func (*script) Close() error                    { return nil }

func frames(messages ...boe.Message) (stream []byte) {
	for _, m := range messages {
		stream = m.Append(stream)
	}
	return stream
}

// says delivers the messages a byte at a time.
func says(messages ...boe.Message) *script {
	return &script{Reader: iotest.OneByteReader(bytes.NewReader(frames(messages...)))}
}

var (
	accepted = &boe.LoginResponse{Status: boe.LoginAccepted, LastReceivedSequenceNumber: 41}
	replayed = &boe.ReplayComplete{}
	ack      = &boe.OrderAcknowledgment{OrderID: 7}
	order    = Order{ID: boe.MakeClOrdID("A"), Symbol: market.MustSymbol("IBM"), Side: market.Buy, Qty: 100, Price: market.Dollar}
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func login(t *testing.T, conn io.ReadWriteCloser, config Config) *Client {
	t.Helper()
	c, err := Login(t.Context(), conn, config)
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

// overPipe logs in, and gives the exchange's end with the login already read.
func overPipe(t *testing.T) (*Client, net.Conn) {
	ours, theirs := net.Pipe()
	go func() {
		_, _ = theirs.Read(make([]byte, 100))
		_, _ = theirs.Write(frames(accepted, replayed))
	}()
	return login(t, ours, Config{}), theirs
}

func TestLoginAsksForReplayAndFields(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn, missed := says(accepted, ack, ack, replayed), 0
		received := []boe.UnitSequence{{Unit: 1, Sequence: 5}}
		login(t, conn, Config{
			Username: "USER", Replay: func(boe.Message) { missed++ }, Received: received,
			Return: map[boe.Type][]boe.Field{boe.TypeOrderExecution: {boe.FieldSymbol}},
		})
		var request boe.LoginRequest
		must(t, request.Decode(conn.Bytes()))
		if missed != 2 || string(request.Username[:]) != "USER" || !slices.Equal(request.UnitSequences().Units, received) ||
			request.ReturnBitfields(boe.TypeOrderExecution) != boe.MustSelect(boe.TypeOrderExecution, boe.FieldSymbol) {
			t.Errorf("%d messages replayed after %+v", missed, request)
		}
		conn = says(accepted, replayed)
		login(t, conn, Config{})
		if must(t, request.Decode(conn.Bytes())); request.UnitSequences().NoUnspecifiedUnitReplay != 1 {
			t.Error("a replay was asked for by default")
		}
	})
}

func TestLoginFailures(t *testing.T) {
	_, err := Login(t.Context(), says(&boe.LoginResponse{Status: boe.LoginInUse, Text: boe.MakeText("busy")}), Config{})
	if refusal, ok := errors.AsType[*LoginError](err); !ok || *refusal != (LoginError{boe.LoginInUse, "busy"}) {
		t.Errorf("a refusal gave %v", err)
	}
	for _, config := range []Config{
		{Username: "FIVE5"}, {Password: "ELEVEN11111"}, {SessionSubID: "FIVE5"},
		{Return: map[boe.Type][]boe.Field{boe.TypeOrderExecution: {boe.FieldRiskReset}}},
	} {
		conn := says(accepted, replayed)
		if _, err := Login(t.Context(), conn, config); err == nil || conn.Len() > 0 {
			t.Errorf("%+v was sent", config)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	mute, _ := net.Pipe()
	if _, err := Login(ctx, mute, Config{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a mute exchange gave %v", err)
	}
}

func TestSendsWaitForFlushAndCountOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn := says(accepted, replayed)
		c := login(t, conn, Config{})
		conn.Reset()
		must(t, c.Enter(order), c.Modify(order.ID, order.ID, 50, order.Price), c.Cancel(order.ID), c.Send(&boe.PurgeOrders{}))
		if conn.Len() > 0 || c.Send(ack) == nil {
			t.Fatal("sent before Flush, or took a message that is not an order")
		}
		must(t, c.Flush())
		stream := conn.Bytes()
		for i, want := range []boe.Type{boe.TypeNewOrder, boe.TypeModifyOrder, boe.TypeCancelOrder, boe.TypePurgeOrders} {
			frame, rest, err := boe.Split(stream)
			if stream = rest; err != nil || boe.TypeOf(frame) != want || boe.HeaderOf(frame).SequenceNumber != uint32(42+i) {
				t.Errorf("message %d is % X, want %v", i, frame, want)
			}
		}
		if must(t, c.Logout()); c.Enter(order) == nil {
			t.Error("took an order after Logout")
		}
	})
}

func TestHowASessionEnds(t *testing.T) {
	end := func(last ...boe.Message) error {
		c := login(t, says(append([]boe.Message{accepted, replayed, &boe.ServerHeartbeat{}, ack}, last...)...), Config{})
		if m, err := c.Receive(); err != nil || m.(*boe.OrderAcknowledgment).OrderID != ack.OrderID {
			t.Fatalf("got %v, %v", m, err)
		}
		_, err := c.Receive()
		if _, again := c.Receive(); !errors.Is(again, err) {
			t.Errorf("%v turned into %v", err, again)
		}
		return err
	}
	if err := end(&boe.Logout{Reason: boe.LogoutUser}); !errors.Is(err, io.EOF) {
		t.Errorf("a clean logout gave %v", err)
	}
	if logout, ok := errors.AsType[*LogoutError](end(&boe.Logout{Reason: boe.LogoutAdmin})); !ok || logout.Reason != boe.LogoutAdmin {
		t.Errorf("a forced logout gave %v", logout)
	}
	if err := end(); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a dropped connection gave %v", err)
	}
	if err := end(&boe.NewOrder{}); !errors.Is(err, boe.ErrType) {
		t.Errorf("a member's message gave %v", err)
	}
}

func TestHeartbeatsAndSilence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, exchange := overPipe(t)
		go func() {
			for last, frame := time.Now(), make([]byte, 100); ; last = time.Now() {
				n, err := exchange.Read(frame)
				if gap := time.Since(last); gap > time.Second || err == nil && !bytes.Equal(frame[:n], heartbeatFrames[0]) {
					t.Errorf("% X after %v", frame[:n], gap)
				}
				if err != nil {
					return
				}
			}
		}()
		time.Sleep(time.Minute) // not listening is not the exchange's silence
		start := time.Now()
		if _, err := c.Receive(); !errors.Is(err, ErrSilent) || time.Since(start) < 5*time.Second || time.Since(start) > 6*time.Second {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
	})
}

func TestReceiveGoesOnAfterADeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, exchange := overPipe(t)
		stream := frames(ack, ack, &boe.ServerHeartbeat{})
		must(t, c.conn.(net.Conn).SetReadDeadline(time.Now().Add(10*time.Millisecond)))
		go func() { _, _ = exchange.Write(stream[:20]) }()
		if _, err := c.Receive(); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		must(t, c.conn.(net.Conn).SetReadDeadline(time.Time{}))
		go func() { _, _ = exchange.Write(stream[20:]) }()
		for _, more := range []bool{true, false} {
			if _, err := c.Receive(); err != nil || c.Buffered() != more {
				t.Errorf("got %v, with Buffered %t", err, c.Buffered())
			}
		}
	})
}

func TestNoAllocation(t *testing.T) {
	stream := append(frames(accepted, replayed), bytes.Repeat(frames(ack), 1001)...)
	c := login(t, struct {
		io.ReadCloser
		io.Writer
	}{io.NopCloser(bytes.NewReader(stream)), io.Discard}, Config{})
	raw := &boe.NewOrder{}
	if count := testing.AllocsPerRun(1000, func() {
		_, err := c.Receive()
		if errors.Join(err, c.Enter(order), c.Modify(order.ID, order.ID, 1, 1), c.Cancel(order.ID), c.Send(raw), c.Flush()) != nil {
			t.Fatal("failed")
		}
	}); count != 0 {
		t.Errorf("%v allocations a round", count)
	}
}

func TestEnterWritesWhatTheCodecWould(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		conn := says(accepted, replayed)
		c := login(t, conn, Config{})
		conn.Reset()
		sell := Order{ID: boe.MakeClOrdID("12345678901234567890"), Symbol: market.MustSymbol("ZVZZT"), Side: market.Sell, Qty: 999_999, Price: 1 << 40, TimeInForce: '3'}
		must(t, c.Enter(sell), c.Enter(order), c.Flush())
		encode := func(o Order, sequence uint32, tif boe.TimeInForce) boe.Message {
			m := &boe.NewOrder{ClOrdID: o.ID, Side: boe.SideOf(o.Side), OrderQty: o.Qty, Bitfields: orderFields}
			m.SequenceNumber = sequence
			m.Optional = boe.Optional{Symbol: o.Symbol, Price: o.Price, TimeInForce: tif, Capacity: boe.Principal}
			m.Optional.RoutingInst[0] = boe.BookOnly
			return m
		}
		if want := frames(encode(sell, 42, '3'), encode(order, 43, boe.Day)); !bytes.Equal(conn.Bytes(), want) {
			t.Errorf("got  % X\nwant % X", conn.Bytes(), want)
		}
	})
}

// repeater reads the same frames for ever, and discards what is written.
type repeater struct{ frames []byte }

func (r repeater) Read(into []byte) (int, error) { return copy(into, r.frames), nil }
func (repeater) Write(p []byte) (int, error)     { return len(p), nil }
func (repeater) Close() error                    { return nil }

func BenchmarkClient(b *testing.B) {
	one, many := newClient(repeater{frames(ack)}, version{}), newClient(repeater{bytes.Repeat(frames(ack), 100)}, version{})
	receive := func(c *Client) error { _, err := c.Receive(); return err }
	for name, step := range map[string]func() error{
		"Enter":             func() error { return many.Enter(order) },
		"Cancel":            func() error { return many.Cancel(order.ID) },
		"Receive":           func() error { return receive(many) },
		"EnterFlushReceive": func() error { return cmp.Or(one.Enter(order), one.Flush(), receive(one)) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := step(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
