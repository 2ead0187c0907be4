package gateway

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/unit"
	"lowlat/wire/boe"
)

// A rig is a gateway with a real exchange and no sockets. Its test decides when each turn happens.
type rig struct {
	*Gateway
	t        *testing.T
	unit     *unit.Unit
	matching *engine.Engine
}

func newRig(t *testing.T, config Config) *rig {
	orders, err := unit.New(exchange.Config{Core: core.Config{Orders: 1 << 10, Symbols: 2}, Ports: 4, Unit: 1}, nil)
	if err != nil {
		t.Fatal(err)
	}
	config.Unit, config.Ports, config.Log, config.Limits.Silence = 1, 4, slog.New(slog.DiscardHandler), time.Hour
	config.Streams, config.Limits.Heartbeat = stream.NewSet(nil, config.Log), time.Hour
	config.Authenticate = func(_, subID, _ string) (exchange.Profile, boe.LoginStatus) {
		if subID == "bad" {
			return exchange.Profile{}, boe.LoginNotAuthorized
		}
		return exchange.Profile{}, boe.LoginAccepted
	}
	r := &rig{t: t, unit: orders}
	r.start(config)
	t.Cleanup(func() {
		r.matching.Stop()
		if err := errors.Join(r.Close(), config.Streams.Close(), orders.Close()); err != nil {
			t.Error(err)
		}
	})
	return r
}

func (r *rig) start(config Config) {
	config.Sessions = Recover(r.unit.Exchange, r.unit.FIX)
	var err error
	r.matching, err = engine.Start(engine.Config{Idle: engine.Park, CPU: new(-1)}, func(outbox engine.Outbox) (engine.State, error) {
		r.unit.Redirect(outbox)
		return r.unit, nil
	})
	if err != nil {
		r.t.Fatal(err)
	}
	r.Gateway = New(config, r.matching)
}

// crash keeps only what recovery would give back.
func (r *rig) crash(config Config) {
	r.matching.Stop()
	r.start(config)
}

// A peer is a Wire that keeps what it is sent.
type peer struct {
	rig     *rig
	conn    *Conn
	data    []byte
	writes  int
	stalled bool
}

func (p *peer) Write(data []byte) { p.data, p.writes = append(p.data, data...), p.writes+1 }
func (*peer) CloseWrite()         {}
func (*peer) Delivered() bool     { return true }
func (p *peer) Close()            { p.rig.Closed(p.conn) }

func (p *peer) Backlog() int {
	if p.stalled {
		return len(p.data)
	}
	return 0
}

func (r *rig) connect(messages ...boe.Message) *peer {
	p := &peer{rig: r}
	p.conn = r.Open(p, netip.IPv6Loopback(), exchange.BOE)
	return p.send(messages...)
}

func (p *peer) send(messages ...boe.Message) *peer {
	for _, message := range messages {
		p.rig.Receive(p.conn, message.Append(nil))
	}
	return p
}

// want takes all that has been sent.
func (p *peer) want(want string) *peer {
	p.rig.t.Helper()
	var got []string
	for frame, rest, _ := boe.Split(p.data); frame != nil; frame, rest, _ = boe.Split(rest) {
		got = append(got, describe(frame))
	}
	if p.data = nil; strings.Join(got, ", ") != want {
		p.rig.t.Fatalf("got %q, want %q", got, want)
	}
	return p
}

func describe(frame []byte) string {
	message, err := boe.Decode(frame)
	switch m := message.(type) {
	case *boe.LoginResponse:
		return fmt.Sprintf("login %c %d", m.Status, m.LastReceivedSequenceNumber)
	case *boe.Logout:
		return fmt.Sprintf("logout %c", m.Reason)
	case *boe.ReplayComplete:
		return "live"
	case *boe.OrderAcknowledgment:
		return fmt.Sprint("ack ", m.SequenceNumber)
	case *boe.OrderCancelled:
		return fmt.Sprint("cancelled ", m.SequenceNumber)
	}
	return fmt.Sprint(message, err)
}

func loginOf(subID string) *boe.LoginRequest {
	request := new(boe.LoginRequest)
	boe.Pad(request.Username[:], "FIRM")
	boe.Pad(request.SessionSubID[:], subID)
	return request
}

func order(sequence uint32) *boe.NewOrder {
	o := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(fmt.Sprint(sequence)), Side: boe.Buy, OrderQty: 100}
	o.SequenceNumber, o.Bitfields = sequence, boe.MustSelect(boe.TypeNewOrder, boe.FieldPrice, boe.FieldSymbol, boe.FieldCapacity)
	o.Optional = boe.Optional{Price: 100_000, Symbol: market.MustSymbol("AAPL"), Capacity: boe.Agency}
	return o
}
