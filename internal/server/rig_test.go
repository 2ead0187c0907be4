package server

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/venues/away"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	ten     = 10 * market.Dollar
	forever = 30 * time.Second
)

var (
	symbol     = market.MustSymbol("ZVZZT")
	everyField = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)
)

// mock is a venue whose answers the test gives.
type mock struct{ sent, recalled chan core.Child }

func (m mock) Send(c core.Child)   { m.sent <- c }
func (m mock) Cancel(c core.Child) { m.recalled <- c }

type logLines chan string

func (l logLines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

// rig is a server with one member, and a mock NYSE that offers 100 at $10.
type rig struct {
	*testing.T
	*Server
	member   *client.Client
	nyse     mock
	warnings logLines
}

func newRig(t *testing.T, config Config) *rig {
	r := &rig{T: t, nyse: mock{make(chan core.Child, 1000), make(chan core.Child, 1000)}, warnings: make(logLines, 100)}
	config.BOE, config.HTTP, config.Core, config.Engine.CPU = "127.0.0.1:0", "127.0.0.1:0", core.Config{Orders: 512, Symbols: 2}, new(-1)
	config.Log = slog.New(slog.NewTextHandler(r.warnings, &slog.HandlerOptions{Level: slog.LevelWarn}))
	var err error
	r.Server, err = Start(config)
	r.must(err)
	t.Cleanup(func() { r.must(r.Close()) })
	conn, err := net.Dial("tcp", r.BOEAddr())
	r.must(err)
	r.member, err = client.Login(t.Context(), conn, client.Config{Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "1"})
	r.must(err)
	giveUp := time.AfterFunc(forever, func() { _ = conn.Close() })
	t.Cleanup(func() { giveUp.Stop(); _ = r.member.Close() })
	r.must(r.Away().Attach(market.NYSE, "NYSE", false, r.nyse))
	r.offer(market.NYSE, ten)
	return r
}

func (r *rig) must(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

func receive[T any](r *rig, from chan T) (got T) {
	r.Helper()
	select {
	case got = <-from:
	case <-time.After(forever):
		r.Fatalf("no %T came", got)
	}
	return got
}

func (r *rig) offer(venue market.Venue, price market.Price) {
	r.must(r.Steer(core.Command{Verb: core.Quote, Symbol: symbol, Input: core.Input{Venue: venue, Ask: market.Quote{Price: price, Qty: 100}}}))
}

func buy(id string, price market.Price, strategy string) *boe.NewOrder {
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: boe.Buy, OrderQty: 100, Bitfields: everyField}
	m.Optional = boe.Optional{Symbol: symbol, Price: price, Capacity: boe.Agency}
	boe.Pad(m.Optional.RoutStrategy[:], strategy)
	return m
}

// route enters order "a", and gives its child.
func (r *rig) route(price market.Price, strategy string) core.Child {
	r.Helper()
	r.must(r.member.Send(buy("a", price, strategy)))
	r.want("ack a")
	return receive(r, r.nyse.sent)
}

// cancel returns once the cancel of "a" is waiting, which the answer to a second shows.
func (r *rig) cancel() {
	r.Helper()
	r.must(r.member.Cancel(boe.MakeClOrdID("a")))
	r.must(r.member.Cancel(boe.MakeClOrdID("a")))
	r.want("cancel rejected a P")
}

func (r *rig) fill(c core.Child, qty, leaves market.Qty) {
	r.must(r.Away().Steer(core.Command{Verb: core.AwayFill, ID: c.ID, Qty: qty, Price: c.Price, Input: core.Input{Venue: c.Venue, Leaves: leaves}}))
}

func (r *rig) giveBack(c core.Child, qty market.Qty) {
	r.must(r.Away().Steer(core.Command{Verb: core.AwayReturn, ID: c.ID, Qty: qty, Input: core.Input{Venue: c.Venue}}))
}

// want sends what is buffered, and requires the next messages to be as given.
func (r *rig) want(lines ...string) {
	r.Helper()
	r.must(r.member.Flush())
	for _, want := range lines {
		if got := r.next(); got != want {
			r.Fatalf("got %q, want %q", got, want)
		}
	}
}

func (r *rig) next() string {
	r.Helper()
	message, err := r.member.Receive()
	r.must(err)
	switch m := message.(type) {
	case *boe.OrderAcknowledgment:
		return fmt.Sprint("ack ", m.ClOrdID)
	case *boe.OrderExecution:
		return fmt.Sprintf("fill %v %d leaves %d %c %s", m.ClOrdID, m.LastShares, m.LeavesQty, m.BaseLiquidityIndicator, boe.Trim(m.ContraBroker[:]))
	case *boe.OrderModified:
		return fmt.Sprint("modified ", m.ClOrdID)
	case *boe.OrderCancelled:
		return fmt.Sprintf("cancelled %v %c", m.ClOrdID, m.Reason)
	case *boe.CancelRejected:
		return fmt.Sprintf("cancel rejected %v %c", m.ClOrdID, m.Reason)
	case *boe.UserModifyRejected:
		return fmt.Sprintf("modify rejected %v %c", m.ClOrdID, m.Reason)
	}
	return fmt.Sprintf("%T %+[1]v", message)
}

// ask makes a request such as "GET /api/away", with headers as names and values in turn.
func (r *rig) ask(route, body string, headers ...string) (status int, answer string) {
	r.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.Context(), method, "http://"+r.HTTPAddr()+path, strings.NewReader(body))
	r.must(err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	r.must(err)
	text, err := io.ReadAll(response.Body)
	r.must(err)
	r.must(response.Body.Close())
	return response.StatusCode, string(text)
}

func (r *rig) state(route, body string) (state away.State) {
	r.Helper()
	if status, answer := r.ask(route, body); status != http.StatusOK || json.Unmarshal([]byte(answer), &state) != nil {
		r.Fatalf("%s: %d %s", route, status, answer)
	}
	return state
}
