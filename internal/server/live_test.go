package server

import (
	"errors"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/live"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/scenario/script"
	"lowlat/internal/storage/audit"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

type steered struct {
	*Server
	*testing.T
	runner *live.Runner
}

func startSteered(t *testing.T, config Config) steered {
	t.Helper()
	config.BOE, config.Log, config.Ports = "127.0.0.1:0", slog.New(slog.DiscardHandler), 8
	config.Core.Orders, config.Core.Symbols, config.Engine = 4096, 64, engine.Config{CPU: new(-1), Idle: engine.Park}
	config.Store.SegmentBytes = 1 << 20
	s, err := Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	runner, err := s.openLive(config)
	if err != nil {
		t.Fatal(err)
	}
	return steered{s, t, runner}
}

func (s steered) run(text string) []live.Result {
	s.Helper()
	done, err := s.runner.Run(s.Context(), []byte(text))
	if err != nil {
		s.Fatal(err)
	}
	return done.Results
}

// expect wants every command to succeed, and the last to give events of these kinds.
func (s steered) expect(text, kinds string) live.Result {
	s.Helper()
	var last live.Result
	for _, last = range s.run(text) {
		if !last.OK {
			s.Fatalf("%s: %s", last.Command, last.Error)
		}
	}
	var got []string
	for _, e := range last.Events {
		got = append(got, e.Kind)
	}
	if strings.Join(got, " ") != kinds {
		s.Fatalf("%s gave %+v, want %q", last.Command, last.Events, kinds)
	}
	return last
}

func (s steered) refuses(command, cause string) {
	s.Helper()
	if result := s.run(command)[0]; result.OK || !strings.Contains(result.Error, cause) {
		s.Errorf("%s gave %+v, want an error with %q", command, result, cause)
	}
}

func (s steered) member() *client.Client {
	s.Helper()
	c, err := client.Dial(s.Context(), s.BOEAddr(), client.Config{Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "0001"})
	if err != nil {
		s.Fatal(err)
	}
	limit := time.AfterFunc(time.Minute, func() { _ = c.Close() })
	s.Cleanup(func() { limit.Stop(); _ = c.Close() })
	return c
}

func (s steered) routableBuy(c *client.Client, id string) {
	s.Helper()
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: boe.Buy, OrderQty: 100, Bitfields: boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity)}
	m.Optional = boe.Optional{Symbol: market.MustSymbol("XYZ"), Price: 10 * market.Dollar, Capacity: boe.Principal}
	if err := errors.Join(c.Send(m), c.Flush()); err != nil {
		s.Fatal(err)
	}
	receiveNext[*boe.OrderAcknowledgment](s.T, c)
}

func receiveNext[M boe.Message](t *testing.T, c *client.Client) M {
	t.Helper()
	message, err := c.Receive()
	m, is := message.(M)
	if !is {
		t.Fatalf("got %+v and %v, want a %T", message, err, m)
	}
	return m
}

func TestMembersMeetScriptedVenuesAndOrders(t *testing.T) {
	s := startSteered(t, Config{})
	member := s.member()
	s.expect("quote NYSE ask=9.99x100", "")
	s.routableBuy(member, "B1")
	if fill := receiveNext[*boe.OrderExecution](t, member); fill.LastPx.String() != "9.99" || string(fill.ContraBroker[:]) != "NYSE" {
		t.Errorf("the routed order got %+v", fill)
	}
	s.routableBuy(member, "B2")
	if sale := s.expect("sell S1 300 10.00", "accepted trade rested"); !strings.Contains(sale.Events[1].Text, "TEST/0001:B2") || sale.OrderID == "" {
		t.Errorf("the trade was told as %+v", sale)
	}
	s.expect("replace S1 price=10.01", "replaced rested")
	s.expect("cancel S1", "cancelled")
	s.refuses("cancel S1", core.UnknownOrder.String())
}

func TestResetLeavesNothing(t *testing.T) {
	s := startSteered(t, Config{})
	member := s.member()
	s.expect("time 11:00\nhold\nquote NYSE ask=9.99x100\nbands 9 11\nssr on\naccess BYX off", "")
	s.routableBuy(member, "B1")
	s.expect("buy P 100 9.00\nhalt", "")
	if err := s.matching.Submit(&exchange.Request{Action: exchange.Kill, Firm: exchange.Firm([]byte("TEST")), On: true}, nil); err != nil {
		t.Fatal(err)
	}
	if err := s.runner.Reset(); err != nil {
		t.Fatal(err)
	}
	receiveNext[*boe.OrderCancelled](t, member)
	if state := s.hub.State(); len(state.Venues)+len(state.Children) != 0 || s.runner.Clock() != "" {
		t.Errorf("left %+v, and the clock at %q", state, s.runner.Clock())
	}
	var status core.Status
	err := s.look(func(x *exchange.Exchange) { status, _ = x.Core().Status(market.MustSymbol("XYZ")) })
	if err != nil || status != (core.Status{Listing: market.NASDAQ, Lot: 100}) {
		t.Errorf("left %+v (%v)", status, err)
	}
	s.routableBuy(member, "B2")
	s.expect("book", "order")
}

type silentVenue struct{ sent chan core.Child }

func (v silentVenue) Send(child core.Child) { v.sent <- child }
func (silentVenue) Cancel(core.Child)       {}

func TestLinkedVenueIsNotTakenOverOrBlamed(t *testing.T) {
	s, arca := startSteered(t, Config{Patience: time.Hour}), silentVenue{make(chan core.Child, 2)}
	quote := core.Command{Verb: core.Quote, Symbol: market.MustSymbol("XYZ"), Input: core.Input{Venue: market.ARCA, Ask: market.Quote{Price: market.Dollar, Qty: 500}}}
	if err := errors.Join(s.hub.Attach(market.ARCA, "ARCA", false, arca), s.Steer(quote)); err != nil {
		t.Fatal(err)
	}
	s.refuses("quote arca bid=1x100", "has a real or simulated link")
	s.expect("buy B 100 1.00", "accepted route")
	s.expect("reset", "pending returned cancelled")
	if err := s.Steer(core.Command{Verb: core.AwayReturn, ID: (<-arca.sent).ID, Qty: 100, Input: core.Input{Venue: market.ARCA}}); err != nil {
		t.Fatal(err)
	}
	s.expect("buy B 100 1.00", "accepted route")
}

func TestSetClockAndScriptsOutliveRestarts(t *testing.T) {
	config := Config{Data: t.TempDir()}
	s := startSteered(t, config)
	s.expect("buy OLD 100 5\nreset\ntime 09:00\nquote NYSE ask=10.05x100\nbuy G 100 9 gtd=12:00\nbuy D 100 9\nbuy R 100 9.50 rho", "accepted held")
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	if s = startSteered(t, config); s.runner.Clock() != "09:00:00" {
		t.Fatalf("the clock came back at %q", s.runner.Clock())
	}
	s.expect("buy A 100 10.05", "accepted route away-fill")
	s.refuses("time 08:00", core.ClockWentBack.String())
	s.expect("time 09:30", "released rested")
	s.expect("time 12:00", "cancelled")
	s.expect("cancel R\ntime 16:00", "cancelled")
	s.refuses("buy L 100 9", core.SessionOver.String())
	s.expect("time off\nbuy L 100 9\nsell M 100 9", "accepted trade")
	s.expect("buy K 100 9", "accepted rested")
	if s.refuses("time 05:00", core.ClockWentBack.String()); s.runner.Clock() != "" {
		t.Errorf("a refused time left the clock at %q", s.runner.Clock())
	}
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	checkExport(t, config.Data)
}

func checkExport(t *testing.T, data string) {
	t.Helper()
	folder, err := audit.Open(data)
	if err != nil {
		t.Fatal(err)
	}
	var exported, dumped strings.Builder
	warnings, err := folder.ExportScript(&exported, 0)
	err = errors.Join(err, folder.Dump(&dumped, audit.Filter{}, false), script.Run(strings.NewReader(exported.String()), io.Discard, script.Options{}))
	if err != nil || len(warnings) != 0 || !strings.Contains(dumped.String(), "  reset\n") || !strings.Contains(dumped.String(), "  time off\n") {
		t.Errorf("%v %q\n%s\n%s", err, warnings, &exported, &dumped)
	}
}

func TestLiveRefusals(t *testing.T) {
	s := startSteered(t, Config{})
	for command, cause := range map[string]string{
		"venue EDGA":                "is EDGX",
		"venue EDGX without=nds":    "amendments",
		"buy B 100 10.001":          core.PriceOffTick.String(),
		"bands 11 9":                core.BadBands.String(),
		"time 2026-01-05T14:30:00Z": "without a date",
		"return 1 NYSE 100":         "recorded market",
	} {
		s.refuses(command, cause)
	}
	members := startSteered(t, Config{Members: func(_, _, _ string) (exchange.Profile, boe.LoginStatus) {
		return exchange.Profile{}, boe.LoginNotAuthorized
	}})
	if members.refuses("reset", "sandbox"); !errors.Is(members.runner.Reset(), live.ErrNotSandbox) {
		t.Error("an exchange with members was reset")
	}
}

func TestScriptIsReadWholeFirst(t *testing.T) {
	s := startSteered(t, Config{})
	for text, cause := range map[string]string{
		"buy B 100 10\n\nbye":                    "line 3",
		`["buy B 100 10", {"cmd":"bye"}]`:        "command 2",
		`["buy B 100 10"`:                        "JSON array",
		strings.Repeat("buy B 100 10\n", 10_001): "up to 10000",
	} {
		_, err := s.runner.Run(t.Context(), []byte(text))
		if _, is := errors.AsType[live.ParseError](err); !is || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q gave %v, want a ParseError with %q", text, err, cause)
		}
	}
	s.expect("\ufeff[\r\n {\"cmd\": \"buy\", \"id\": \"B\",\r\n \"qty\": 100, \"price\": 10},\r\n \"book\"\r\n]", "order")
	s.expect("{\n\"cmd\": \"cancel\",\n\"id\": \"B\"\n}", "cancelled")
}
