package server

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// watched is a rig, and its view.
type watched struct {
	*rig
	view *view.Exchange
}

func watch(t *testing.T, config Config) watched {
	r := newRig(t, config)
	config.Ports = exchange.DefaultPorts
	return watched{r, r.openView(config)}
}

func answer[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w watched) enter(id string, side boe.Side, qty market.Qty, price market.Price, change func(*boe.Optional)) {
	m := buy(id, price, "")
	if m.Side, m.OrderQty, m.Optional.RoutingInst[0] = side, qty, 'B'; change != nil {
		change(&m.Optional)
	}
	w.must(w.member.Send(m))
}

// skip passes over replies.
func (w watched) skip(n int) {
	w.must(w.member.Flush())
	for range n {
		w.next()
	}
}

func (w watched) story(clOrdID string) view.Story {
	w.Helper()
	found := answer(w.view.Find("TEST/1", clOrdID)).Orders
	if len(found) == 0 {
		w.Fatalf("%s is not found", clOrdID)
	}
	return answer(w.view.Story(strings.ToLower(found[0].OrderID)))
}

func (w watched) wantStory(s view.Story, state view.State, steps ...string) {
	w.Helper()
	var got []string
	for _, step := range s.Steps {
		got = append(got, fmt.Sprintf("%s|%s|%s", step.Kind, step.Rule, step.Text))
	}
	if !slices.Equal(got, steps) || s.State != state || !s.Complete {
		w.Errorf("it is %s, and complete is %t:\n%s", s.State, s.Complete, strings.Join(got, "\n"))
	}
}

func (w watched) same(got any, want string) {
	if w.Helper(); fmt.Sprint(got) != want {
		w.Errorf("\n got %v\nwant %s", got, want)
	}
}

func TestTheViewShowsTheMarketInEveryLayout(t *testing.T) {
	for _, threads := range []Threads{{Layout: Split}, {Layout: Inline}, {Transport: Poll, Layout: Inline}} {
		w := watch(t, Config{Threads: threads, Engine: engine.Config{Idle: engine.Park}})
		w.enter("slid", boe.Buy, 100, ten, nil)
		w.enter("reserve", boe.Buy, 500, ten-2*market.Cent, func(f *boe.Optional) { f.MaxFloor = 100 })
		w.enter("seller", boe.Sell, 30, ten, nil)
		w.enter("slid", boe.Buy, 100, ten, nil)
		w.skip(6)

		book := answer(w.view.Book(symbol, 0))
		w.same(book.Bids, "[{100000 0 0 70 1 false} {99800 100 400 0 1 false}]")
		w.same([]any{book.Away, book.Last, book.Volume, book.Truncated, book.Asks}, "[{0 100000} 100000 30 false []]")
		w.same(answer(w.view.Book(symbol, 1)).Truncated, "true")
		w.same(answer(w.view.Symbols()), "[{ZVZZT false false 99800 100000 100000 30}]")
		w.same(answer(w.view.Members())[0], "{TEST/1 TEST true 2 4 5 false}")
		open := answer(w.view.Orders(view.Filter{Symbol: symbol, Member: "TEST/1"})).Orders
		w.same([]any{len(open), open[0].Open, open[0].Shown, open[1].Terms}, "[2 70 99900 book-only floor=100]")
		w.same(answer(w.view.Orders(view.Filter{Member: "TEST/2"})), "{[] false}")
		w.same(answer(w.view.Orders(view.Filter{Limit: 1})).Truncated, "true")

		trades, cursor, err := w.view.Trades(symbol, 0, 0)
		w.must(err)
		later, next, err := w.view.Trades(0, cursor, 0)
		w.same([]any{len(trades), trades[0].Qty, trades[0].TakerSide, later, next == cursor, err}, "[1 30 sell [] true <nil>]")
		stats := answer(w.view.Stats())
		w.same([]any{stats.Messages, stats.Trades, stats.Rejects, stats.Connections}, "[4 1 map[duplicate:1] 1]")
		w.must(w.Close())
	}
}

func TestAStoryHasEachStepWithItsRule(t *testing.T) {
	w := watch(t, Config{})
	w.enter("a", boe.Buy, 100, ten, nil)
	w.must(w.member.Modify(boe.MakeClOrdID("a"), boe.MakeClOrdID("b"), 80, ten+1))
	w.must(w.member.Modify(boe.MakeClOrdID("a"), boe.MakeClOrdID("b"), 80, ten))
	w.enter("c", boe.Sell, 30, ten, nil)
	w.must(w.member.Cancel(boe.MakeClOrdID("b")))
	w.enter("c", boe.Buy, 0, ten, nil)
	w.skip(8)
	w.wantStory(w.story("b"), view.Cancelled,
		"accepted|11.8|b is accepted: buy 100 ZVZZT at 10.00, book-only",
		"rested|11.6(l)(1)(B)|b rests, bidding for 100 ranked at 10.00 but showing at 9.99: it would lock or cross an away quote",
		"rejected|11.10(e)|the replace of b is rejected: price is off the tick: whole cents from $1.00 up",
		"replaced|11.9(a)(4)|b is replaced: buy 80 at 10.00, 80 open, and keeps its timestamp",
		"trade|11.10(a)(4)|b buys 30 at 10.00, and adds, earns $0.048 (code Y), 50 left; the other side is c",
		"cancelled|11.10(e)|b is cancelled, with 50 open: the user asked")
	w.wantStory(w.story("c"), view.Rejected, "rejected|11.8|c is rejected: size is zero")
	both := answer(w.view.Find("", "c")).Orders
	w.same([]any{len(both), both[1].State, w.story("b").Order.Qty}, "[2 filled 80]")

	w.must(w.Steer(core.Command{Verb: core.Reset}))
	trades, _, err := w.view.Trades(0, 0, 0)
	w.same([]any{answer(w.view.Find("", "c")), trades, err, answer(w.view.Book(symbol, 0)).Volume}, "[{[] false} [] <nil> 0]")
}

func TestARoutedOrderHasChildren(t *testing.T) {
	w := watch(t, Config{})
	child := w.route(ten, "ROUT")
	w.same(w.story("a").Children, "[{1 NYSE 100 100000 0 open}]")
	w.fill(child, 40, 60)
	w.giveBack(child, 60)
	w.same(w.story("a").Children[0], "{1 NYSE 100 100000 40 returned}")
	trades, _, err := w.view.Trades(symbol, 0, 0)
	w.same([]any{*trades[0].Venue, trades[0].ExecID[:1], err, answer(w.view.Book(symbol, 0)).Volume}, "[NYSE R <nil> 0]")
}

func TestTheViewNamesWhatItCannotFind(t *testing.T) {
	w := watch(t, Config{})
	for id, want := range map[string]error{"<b>": view.ErrBadQuery, "0": view.ErrBadQuery, "ZZZZZZZZZZZZ": view.ErrNotFound, "1": view.ErrNotFound, "R-1": view.ErrNotFound} {
		if _, err := w.view.Story(id); !errors.Is(err, want) || !strings.Contains(err.Error(), id) {
			t.Errorf("%s: %v", id, err)
		}
	}
	_, unlisted := w.view.Book(market.MustSymbol("NONE"), 0)
	_, nameless := w.view.Orders(view.Filter{Member: "TEST"})
	if !errors.Is(unlisted, view.ErrNotFound) || !errors.Is(nameless, view.ErrBadQuery) {
		t.Error(unlisted, nameless)
	}
}

// watchBig is for what newRig is too small for, or would fix.
func watchBig(t *testing.T, config Config) watched {
	config.BOE, config.HTTP, config.Core, config.Engine.CPU = "127.0.0.1:0", "127.0.0.1:0", core.Config{Orders: 4096, Symbols: 2}, new(-1)
	r := &rig{T: t, Server: answer(Start(config))}
	t.Cleanup(func() { r.must(r.Close()) })
	r.member = answer(client.Login(t.Context(), answer(net.Dial("tcp", r.BOEAddr())), sandboxLogin("1")))
	t.Cleanup(func() { _ = r.member.Close() })
	return watched{r, r.openView(config)}
}

func TestALongQueueHidesNoLevelAndOldOrdersAreStillFound(t *testing.T) {
	w := watchBig(t, Config{Recall: 16})
	for i := range 2000 { // 1,000 at one price, and then 100 at each of ten more
		w.enter(fmt.Sprint("o", i), boe.Buy, 1, ten-market.Price(max(0, i-900)/100)*market.Cent, nil)
	}
	w.skip(2000)
	book := answer(w.view.Book(symbol, 0))
	w.same([]any{book.Truncated, book.Bids[0].Partial, len(book.Bids), book.Bids[6], book.Bids[10]}, "[true true 11 {99400 100 0 0 100 false} {99000 100 0 0 100 false}]")
	w.same(len(answer(w.view.Orders(view.Filter{Limit: 5000})).Orders), "2000")
	old, recent := w.story("o3"), w.story("o1999")
	w.same([]any{old.State, old.Complete, len(old.Steps), recent.Complete, len(recent.Steps)}, "[open false 0 true 2]")
}

func TestAStoryGoesOnAfterARestart(t *testing.T) {
	config := Config{Data: t.TempDir(), Recall: 16}
	config.Sandbox.KeepOrdersOnDisconnect = true
	w := watchBig(t, config)
	w.enter("a", boe.Buy, 100, ten, nil)
	w.skip(1)
	w.must(errors.Join(w.member.Close(), w.Close()))
	w = watchBig(t, config)
	w.enter("b", boe.Sell, 10, ten, nil)
	w.skip(3)
	s := w.story("a")
	w.same([]any{s.Order.Open, s.Complete, len(s.Steps), strings.Contains(s.Note, "lowlat journal dump"), w.story("b").Complete}, "[90 false 1 true true]")
}

func TestMetricsAreServedAndOutliveMatching(t *testing.T) {
	w := watch(t, Config{})
	w.enter("a", boe.Buy, 100, ten, nil)
	w.enter("a", boe.Buy, 100, ten, nil)
	w.skip(2)
	w.enter("b", boe.Sell, 10, ten, nil) // by whose answer the first turn has been timed
	w.skip(3)
	status, text := w.ask("GET /metrics", "")
	for _, line := range []string{
		"lowlat_matching_up 1\n", "lowlat_messages_total 3\n", "lowlat_trades_total 1\n", `lowlat_rejects_total{reason="duplicate"} 1`,
		`lowlat_arena_used{arena="orders"} 1`, `lowlat_arena_capacity{arena="orders"} 512`, `lowlat_ring_depth{ring="inputs"} 0`,
		"lowlat_connections 1\n", "lowlat_turn_duration_seconds_bucket", "go_goroutines",
	} {
		if status != http.StatusOK || !strings.Contains(text, line) {
			t.Errorf("%d, and no %q", status, line)
		}
	}
	if strings.Contains(text, "lowlat_turn_duration_seconds_count 0\n") {
		t.Error("no turn was timed")
	}
	w.must(w.Close())
	up := -1.0
	for _, family := range answer(w.view.Metrics().Gather()) {
		if family.GetName() == "lowlat_matching_up" {
			up = family.GetMetric()[0].GetGauge().GetValue()
		}
	}
	_, err := w.view.Status()
	w.same([]any{up, err}, "[0 the exchange has stopped]")
}
