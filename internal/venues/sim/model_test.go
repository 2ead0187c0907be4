package sim

import (
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/replay"
	"lowlat/internal/scenario/taq"
	"lowlat/internal/venues/away"
	"lowlat/router"
)

var aapl, xyz = market.MustSymbol("AAPL"), market.MustSymbol("XYZ")

const memberID core.OrderID = 1

// rig joins a model straight to a core, and fails its test on anything that the core refuses.
type rig struct {
	*model
	t      *testing.T
	engine *core.Engine
	trades []away.Trade
	member []core.Event
	news   []string
	digest uint64
}

func newRig(t *testing.T, day string, config Config) *rig {
	t.Helper()
	engine, err := core.New(core.Config{Venue: market.EDGX, Orders: 64, SpecialOrders: 64, Symbols: 8})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = engine.Close() })
	if config.Day, err = DayNamed(day); err != nil {
		t.Fatal(err)
	}
	config.Home = market.EDGX
	r := &rig{t: t, engine: engine}
	r.model = newModel(config, r)
	for _, v := range r.venues {
		r.steer(core.Command{Verb: core.Join, Input: core.Input{Venue: v.number, On: v.dark}})
	}
	r.runTo(0)
	return r
}

func (r *rig) runTo(until time.Duration) {
	for r.step(until) {
		for trades := r.trades; len(trades) > 0; trades = trades[1:] {
			r.localTrade(trades[0])
		}
		r.trades = nil
	}
}

func (r *rig) order(command core.Command) { r.steer(command) }

func (r *rig) steer(command core.Command) {
	r.digest = r.digest*31 + uint64(command.Price+command.Input.Bid.Price) + uint64(command.Qty)
	deferred := false
	events := r.engine.Apply(&command)
	for i := range events {
		e := &events[i]
		switch child := (core.Child{ID: e.Contra, Symbol: e.Symbol, Side: e.Side}); e.Kind {
		case core.InputRefused, core.VenueFault, core.Rejected:
			r.t.Fatalf("at %v, verb %d: %v", r.now, command.Verb, e.Reason)
		case core.Routed:
			child.Child = e.Child()
			r.send(child)
		case core.Recalled:
			child.Venue = e.Venue
			r.cancel(child)
		case core.Deferred:
			deferred = true
		case core.Filled:
			if e.Flags.Has(core.Removed) {
				r.trades = append(r.trades, away.Trade{Symbol: e.Symbol, Price: e.Price, Qty: e.Qty})
			}
		}
		if e.Order == memberID {
			r.member = append(r.member, *e)
		}
	}
	if deferred {
		r.steer(core.Command{Verb: core.Continue, Symbol: command.Symbol})
	}
}

func (r *rig) report(clock string, symbol market.Symbol, news string) {
	r.news = append(r.news, clock+" "+symbol.String()+" "+news)
}

func (r *rig) heard(news string) bool {
	return slices.ContainsFunc(r.news, func(line string) bool { return strings.Contains(line, news) })
}

func (r *rig) buy(qty market.Qty, limit market.Price, route router.Request) {
	r.member = nil
	r.steer(core.Command{Verb: core.Enter, ID: memberID, Symbol: aapl, Side: market.Buy, Qty: qty, Price: limit, Terms: core.Terms{Route: route}})
}

func (r *rig) filled(kind core.Kind) (qty market.Qty, last core.Event) {
	for _, e := range r.member {
		if e.Kind == kind {
			qty, last = qty+e.Qty, e
		}
	}
	return qty, last
}

func TestEveryDayKeepsALivingBook(t *testing.T) {
	for _, day := range days {
		r := newRig(t, day.Name, Config{Seed: 3})
		for at := time.Duration(0); at < 20*time.Minute; at += 7 * time.Second {
			r.runTo(at)
			for _, s := range r.stocks {
				status, _ := r.engine.Status(s.symbol)
				bids, asks := slices.Collect(r.engine.Orders(s.symbol, market.Buy)), slices.Collect(r.engine.Orders(s.symbol, market.Sell))
				if !status.Halted && (len(bids) == 0 || len(asks) == 0 || status.AwayBid == 0 || status.AwayBid >= status.AwayAsk) {
					t.Fatalf("%s %v at %v: %d bids, %d offers, %+v", day.Name, s.symbol, at, len(bids), len(asks), status)
				}
				if s.symbol == xyz && (status.Ask < market.Dollar) != day.subDollar {
					t.Fatalf("%s: XYZ is offered at %v", day.Name, status.Ask)
				}
			}
			if most := len(r.stocks) * 2 * makerLevels; r.engine.Len() > most {
				t.Fatalf("%s: %d open orders", day.Name, r.engine.Len())
			}
		}
	}
}

func TestOneSeedGivesOneMarket(t *testing.T) {
	digest := func(seed uint64) uint64 {
		r := newRig(t, "volatile", Config{Seed: seed})
		r.runTo(time.Minute)
		return r.digest
	}
	if first := digest(1); first != digest(1) || first == digest(2) {
		t.Error("the seed does not decide the market")
	}
}

func TestFlashCrashWithinAMinute(t *testing.T) {
	for seed := range uint64(10) {
		r := newRig(t, "flash-crash", Config{Seed: seed})
		r.runTo(time.Duration(r.day.Speed) * time.Minute)
		for _, news := range []string{"limit state", "paused", "short sale breaker on", "trading again"} {
			if !r.heard("AAPL "+news) || !r.heard("XYZ "+news) {
				t.Errorf("seed %d: no %q in %q", seed, news, r.news)
			}
		}
	}
}

func TestAuctionsOfAWholeDay(t *testing.T) {
	r := newRig(t, "calm", Config{})
	for _, auction := range []struct {
		option router.Options
		at     time.Duration
		code   market.FeeCode
	}{
		{router.Open, margin, market.FeeO},
		{router.Close, margin + bellToBell, market.FeeCL},
		{router.Open, 3*margin + bellToBell, market.FeeO},
	} {
		r.runTo(auction.at - 5*time.Second)
		r.buy(100, 155*market.Dollar, router.Request{Strategy: router.ROOC, Options: auction.option})
		r.runTo(auction.at - 1)
		early, _ := r.filled(core.FilledAway)
		r.runTo(auction.at)
		if qty, fill := r.filled(core.FilledAway); early != 0 || qty != 100 || fill.FeeCode != auction.code || fill.Venue != market.NASDAQ {
			t.Errorf("at %v: %+v", auction.at, r.member)
		}
	}
	if len(r.news) != 3 || !r.heard("16:00:00") {
		t.Errorf("a calm day's news: %q", r.news)
	}
}

func TestReopeningAuction(t *testing.T) {
	r := newRig(t, "flash-crash", Config{})
	r.runTo(5 * time.Minute)
	r.buy(100, 140*market.Dollar, router.Request{Strategy: router.ROOC, Options: router.Reopen})
	r.runTo(10 * time.Minute)
	if qty, fill := r.filled(core.FilledAway); qty != 100 || fill.FeeCode != market.FeeO || !r.heard("AAPL trading again at "+fill.Price.String()) {
		t.Errorf("%+v\n%q", r.member, r.news)
	}
}

func TestChildrenTakeTimeAndSomeMiss(t *testing.T) {
	r := newRig(t, "calm", Config{})
	r.buy(2500, 151*market.Dollar, router.Request{})
	if early, _ := r.filled(core.FilledAway); early != 0 {
		t.Error("a venue answered in no time")
	}
	r.runTo(time.Second)
	here, _ := r.filled(core.Filled)
	there, _ := r.filled(core.FilledAway)
	back, _ := r.filled(core.Returned)
	if here == 0 || there == 0 || back == 0 || here+there != 2500 || len(r.engine.Children()) != 0 {
		t.Errorf("%d here, %d away, %d returned", here, there, back)
	}
}

func TestCancelReachesAnOrderPostedAway(t *testing.T) {
	r := newRig(t, "calm", Config{})
	r.buy(100, 149*market.Dollar, router.Request{Strategy: router.INET})
	r.steer(core.Command{Verb: core.Cancel, ID: memberID})
	r.runTo(time.Second)
	if qty, _ := r.filled(core.Cancelled); qty != 100 || len(r.posted) != 0 {
		t.Errorf("%+v", r.member)
	}
}

func TestRecordingsReplaceTheirSymbols(t *testing.T) {
	quote := func(cents market.Price) market.Quote { return market.Quote{Price: cents * market.Cent, Qty: 100} }
	r := newRig(t, "calm", Config{
		Quotes: []taq.Quote{
			{Symbol: xyz, Venue: market.CHX, Bid: quote(4000), Ask: quote(4010)},
			{Symbol: xyz, Venue: market.EDGX, Bid: quote(4005), Ask: quote(4006)},
			{Time: time.Minute, Symbol: xyz, Venue: market.BX, Bid: quote(4002)},
		},
		Flow: []replay.Message{
			{Verb: core.Enter, ID: 7, Symbol: aapl, Side: market.Buy, Qty: 5, Price: 585 * market.Dollar},
			{Time: time.Minute, Verb: core.Cancel, ID: 7, Symbol: aapl},
		},
	})
	for _, want := range []struct {
		at      time.Duration
		away    market.Price
		resting bool
	}{{time.Minute - 1, 4000 * market.Cent, true}, {time.Minute, 4002 * market.Cent, false}} {
		r.runTo(want.at)
		quoted, _ := r.engine.Status(xyz)
		_, resting := r.engine.Order(7)
		flowed, _ := r.engine.Status(aapl)
		if quoted.AwayBid != want.away || quoted.AwayAsk != 4010*market.Cent || resting != want.resting || flowed.AwayBid != 0 {
			t.Errorf("at %v: %+v, %+v", want.at, quoted, flowed)
		}
	}
}

func TestOnlyARecordingSlowsTheBeat(t *testing.T) {
	config := Config{Day: Day{Speed: 1000}}
	alone := beatOf(&config)
	config.Quotes = make([]taq.Quote, 1)
	if beside := beatOf(&config); alone != 500*time.Millisecond || beside != 50*time.Second {
		t.Errorf("%v alone, %v beside a recording", alone, beside)
	}
}

func TestUnknownDayListsTheKnown(t *testing.T) {
	if _, err := DayNamed("rainy"); err == nil || !strings.Contains(err.Error(), "calm, volatile, flash-crash, sub-dollar") {
		t.Error(err)
	}
}
