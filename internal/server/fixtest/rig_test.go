package fixtest

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const forever = 60 * time.Second

func must(t *testing.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

func small(config server.Config) server.Config {
	config.BOE, config.FIX.Addr = "127.0.0.1:0", cmp.Or(config.FIX.Addr, "127.0.0.1:0")
	config.Core, config.Ports = core.Config{Orders: 4096, Symbols: 4}, cmp.Or(config.Ports, 32)
	config.Engine, config.Store.SegmentBytes = engine.Config{CPU: new(-1), Idle: engine.Park}, 1<<20
	config.Log = slog.New(slog.DiscardHandler)
	return config
}

func start(t *testing.T, config server.Config) *server.Server {
	t.Helper()
	exchange, err := server.Start(small(config))
	must(t, err)
	t.Cleanup(func() { must(t, exchange.Close()) })
	return exchange
}

// together runs cases side by side, however few the CPUs: most of their time is waiting.
func together(t *testing.T, cases map[string]func(*testing.T)) {
	t.Parallel()
	done := make(chan bool)
	for name, run := range cases {
		go func() { done <- t.Run(name, run) }()
	}
	for range cases {
		<-done
	}
}

// A peer is a FIX client that shares no code with the exchange. In its messages | stands for SOH.
type peer struct {
	*testing.T
	ids  string
	next int
	conn net.Conn
	in   *bufio.Reader
}

func newPeer(t *testing.T, compID string) *peer {
	return &peer{T: t, ids: "49=" + compID + "|56=EDGX", next: 1}
}

func (p *peer) dial(addr string) *peer {
	conn, err := net.Dial("tcp", addr)
	must(p.T, err)
	must(p.T, conn.SetDeadline(time.Now().Add(forever)))
	p.Cleanup(func() { _ = conn.Close() })
	p.conn, p.in = conn, bufio.NewReader(conn)
	return p
}

func (p *peer) logOn(addr string, fields ...string) message {
	p.Helper()
	p.dial(addr).send("A", append([]string{"98=0|108=30"}, fields...)...)
	return p.want("35=A")
}

func logOn(t *testing.T, exchange *server.Server, compID string) *peer {
	t.Helper()
	p := newPeer(t, compID)
	p.logOn(exchange.Addr("FIX"))
	return p
}

func now() string { return time.Now().UTC().Format("20060102-15:04:05.000") }

func frame(body string) string {
	text := strings.ReplaceAll(fmt.Sprintf("8=FIX.4.2|9=%d|%s|", len(body)+1, body), "|", "\x01")
	var sum byte
	for _, c := range []byte(text) {
		sum += c
	}
	return fmt.Sprintf("%s10=%03d\x01", text, sum)
}

func (p *peer) compose(number int, msgType string, fields ...string) string {
	return frame(strings.Join(append([]string{fmt.Sprintf("35=%s|34=%d|%s|52=%s", msgType, number, p.ids, now())}, fields...), "|"))
}

func (p *peer) write(text string) {
	p.Helper()
	_, err := io.WriteString(p.conn, text)
	must(p.T, err)
}

func (p *peer) send(msgType string, fields ...string) {
	p.Helper()
	p.write(p.compose(p.next, msgType, fields...))
	p.next++
}

func order(id string, qty int) string {
	return fmt.Sprintf("11=%s|55=ZVZZT|54=1|38=%d|40=2|44=10|47=A|60=%s", id, qty, now())
}

func again() string {
	return "43=Y|122=" + time.Now().UTC().Add(-time.Second).Format("20060102-15:04:05")
}

type message map[string]string

func (m message) number(tag string) int {
	n, _ := strconv.Atoi(m[tag])
	return n
}

func (p *peer) read() (message, error) {
	m, text := message{}, ""
	for m["10"] == "" {
		field, err := p.in.ReadString(1)
		if err != nil {
			return nil, err
		}
		tag, value, _ := strings.Cut(field[:len(field)-1], "=")
		if _, twice := m[tag]; twice || value == "" {
			p.Fatalf("tag %s is empty or repeated after %q", tag, text)
		}
		m[tag], text = value, text+field
	}
	if body := text[strings.Index(text, "35=") : len(text)-8]; frame(body) != text {
		p.Fatalf("%q has a wrong BodyLength or CheckSum", text)
	}
	return m, nil
}

// want requires the next message to have the given fields: 58~TEXT is a part of the value, and 43= no value.
// It passes over Heartbeats that it is not asked for.
func (p *peer) want(fields string) message {
	p.Helper()
	m, err := p.read()
	for err == nil && m["35"] == "0" && m["112"] == "" && fields != "35=0" {
		m, err = p.read()
	}
	if err != nil {
		p.Fatalf("want %s: %v", fields, err)
	}
	if !m.has(fields) {
		p.Fatalf("got %v, want %s", m, fields)
	}
	return m
}

func (m message) has(fields string) bool {
	for field := range strings.SplitSeq(fields, "|") {
		at := strings.IndexAny(field, "=~")
		if got, want := m[field[:at]], field[at+1:]; got != want && (field[at] == '=' || !strings.Contains(got, want)) {
			return false
		}
	}
	return true
}

// wantNoMore shows that nothing else is on its way.
func (p *peer) wantNoMore() {
	p.Helper()
	p.send("1", "112=end")
	p.want("35=0|112=end")
}

func (p *peer) wantEnd() {
	p.Helper()
	if m, err := p.read(); err != io.EOF { //nolint:errorlint // as bufio gives it
		p.Fatalf("got %v, %v, want the end", m, err)
	}
	must(p.T, p.conn.Close())
}

// resent asks for all from a number on, and requires these application messages among the gap fills.
func (p *peer) resent(from int, messages ...string) {
	p.Helper()
	p.send("2", fmt.Sprintf("7=%d|16=0", from))
	p.send("1", "112=end")
	for {
		switch m := p.want("8=FIX.4.2"); {
		case m.has("112=end") && len(messages) == 0:
			return
		case m.has(fmt.Sprintf("35=4|123=Y|34=%d", from)):
			from = m.number("36")
		case len(messages) != 0 && m.has(fmt.Sprintf("34=%d|43=Y|122~:|%s", from, messages[0])):
			from, messages = from+1, messages[1:]
		default:
			p.Fatalf("got %v, want number %d of %q", m, from, messages)
		}
	}
}

// sell trades over BOE, and gives the shares filled.
func sell(t *testing.T, addr, username string, qty market.Qty) (filled market.Qty) {
	t.Helper()
	member, err := client.Dial(t.Context(), addr, client.Config{Username: username, Password: server.SandboxPassword, SessionSubID: "1"})
	must(t, err)
	defer func() { _ = member.Close() }()
	must(t, member.Enter(client.Order{
		ID: boe.MakeClOrdID("a"), Symbol: market.MustSymbol("ZVZZT"), Side: market.Sell, Qty: qty, Price: 10 * market.Dollar, TimeInForce: boe.IOC,
	}))
	must(t, member.Logout())
	for {
		m, err := member.Receive()
		if err == io.EOF { //nolint:errorlint // as the client gives it
			return filled
		}
		must(t, err)
		if fill, ok := m.(*boe.OrderExecution); ok {
			filled += fill.LastShares
		}
	}
}
