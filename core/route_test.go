package core_test

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/taq"
	"lowlat/router"
)

func TestRouting(t *testing.T) {
	checkSeeds(t, func(seed uint64) flow { return newRoutingFlow(seed, nil, nil) }, holdRoutingInvariants)
}

func TestRoutingWhenFull(t *testing.T) {
	checkSeeds(t, func(seed uint64) flow {
		return newRoutingFlow(seed, nil, func(c *core.Config) { c.Orders, c.SpecialOrders = 1+int(seed%11), 1+int(seed%3) })
	}, holdRoutingInvariants)
}

func TestRoutingToRecordedQuotes(t *testing.T) {
	file, err := os.Open("../../shared/data/taq/quotes.csv")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the recorded quotes are absent")
	} else if err != nil {
		t.Fatal(err)
	}
	quotes, err := taq.Read(file)
	if err = errors.Join(err, file.Close()); err != nil || len(quotes) <= flowLength {
		t.Fatal(len(quotes), "quotes:", err)
	}
	checkSeeds(t, func(seed uint64) flow { return newRoutingFlow(seed, quotes, nil) }, holdRoutingInvariants)
}

func TestRoutingFlowMeetsEverything(t *testing.T) {
	kinds, reasons, strategies := map[core.Kind]bool{}, map[core.Reason]bool{}, map[router.Strategy]bool{}
	var options router.Options
	for seed := range uint64(100) {
		f, routes := newRoutingFlow(seed, nil, nil), map[core.OrderID]router.Request{}
		engine := newEngine(t, f.config)
		for _, c := range f.commands {
			for _, e := range engine.Apply(&c) {
				switch kinds[e.Kind], reasons[e.Reason] = true, true; e.Kind {
				case core.Accepted:
					routes[e.Order] = c.Terms.Route
				case core.Routed:
					strategies[routes[e.Order].Strategy], options = true, options|routes[e.Order].Options
				}
			}
		}
		if out := engine.Children(); len(out) != 0 {
			t.Errorf("flow %d ends with children out: %v", seed, out)
		}
	}
	for kind := core.Routed; kind <= core.Deferred; kind++ {
		if !kinds[kind] {
			t.Errorf("no event of kind %d", kind)
		}
	}
	for reason := core.RetiredROUD; reason <= core.FilledBeyondLimit; reason++ {
		if !reasons[reason] && !slices.Contains([]core.Reason{core.NoDestination, core.StrayDestination, core.AtAnotherVenue}, reason) {
			t.Errorf("no event because %q", reason)
		}
	}
	for strategy := range router.LastStrategy + 1 {
		if !strategies[strategy] {
			t.Errorf("no child by %q", strategy)
		}
	}
	if options != router.Close<<1-1 {
		t.Errorf("children only with the options %b", options)
	}
}

func TestRoutingAllocatesNothing(t *testing.T) {
	checkNoAllocation(t, func(seed uint64) flow { return newRoutingFlow(seed, nil, nil) })
}

// withChildOut has order 1, a buy of 300 at $10.00, with child 1 out for NYSE's offer of 200.
func withChildOut(t *testing.T, tif core.TimeInForce, sessions bool) *core.Engine {
	engine := newEngine(t, core.Config{Orders: 4, Symbols: 1, Sessions: sessions})
	engine.Apply(&core.Command{Verb: core.Clock, Input: core.Input{Time: 10 * hour}})
	engine.Apply(&core.Command{Verb: core.Quote, Symbol: xyz, Input: core.Input{Venue: market.NYSE, Ask: market.Quote{Price: 10 * market.Dollar, Qty: 200}}})
	order := limit(1, market.Buy, 300, 10*market.Dollar)
	order.TimeInForce = tif
	if engine.Apply(order); len(engine.Children()) != 1 {
		t.Fatal(engine.Children())
	}
	return engine
}

func awayFill(id core.OrderID, venue market.Venue, qty, leaves market.Qty, at price) core.Command {
	return core.Command{Verb: core.AwayFill, ID: id, Qty: qty, Price: at, Input: core.Input{Venue: venue, Leaves: leaves}}
}

func TestAFaultyVenueChangesNoOrder(t *testing.T) {
	const ten, nyse = 10 * market.Dollar, market.NYSE
	part, whole := awayFill(1, nyse, 50, 150, ten), awayFill(1, nyse, 200, 0, ten)
	back := core.Command{Verb: core.AwayReturn, ID: 1, Qty: 200, Input: core.Input{Venue: nyse}}
	for name, c := range map[string]struct {
		answers []core.Command // the last is at fault
		want    core.Reason
	}{
		"a part filled twice":      {[]core.Command{part, part}, core.AnswerOutOfStep},
		"a whole filled twice":     {[]core.Command{whole, whole}, core.UnknownChild},
		"returned twice":           {[]core.Command{back, back}, core.UnknownChild},
		"filled shares returned":   {[]core.Command{part, back}, core.AnswerOutOfStep},
		"an overfill":              {[]core.Command{awayFill(1, nyse, 201, 0, ten)}, core.Overfilled},
		"a fill of nothing":        {[]core.Command{awayFill(1, nyse, 0, 200, ten)}, core.AnswerOutOfStep},
		"a fill beyond the limit":  {[]core.Command{awayFill(1, nyse, 200, 0, ten+1)}, core.FilledBeyondLimit},
		"a fill without a price":   {[]core.Command{awayFill(1, nyse, 200, 0, 0)}, core.FilledBeyondLimit},
		"another venue's child":    {[]core.Command{awayFill(1, market.ARCA, 200, 0, ten)}, core.UnknownChild},
		"a child that never went":  {[]core.Command{awayFill(1<<40+1, nyse, 200, 0, ten)}, core.UnknownChild},
		"a child that is given up": {[]core.Command{{Verb: core.Abandon, ID: 1}, whole}, core.UnknownChild},
	} {
		engine, bad := withChildOut(t, core.Day, false), c.answers[len(c.answers)-1]
		for _, good := range c.answers[:len(c.answers)-1] {
			engine.Apply(&good)
		}
		before, _ := engine.Order(1)
		out := engine.Children()
		got := engine.Apply(&bad)
		after, _ := engine.Order(1)
		if tables := engine.Router(); got[0].Kind != core.VenueFault || got[0].Reason != c.want || !tables.Inaccessible().Has(bad.Input.Venue) {
			t.Errorf("%s gives\n%s", name, lines(got))
		}
		if after.Open != before.Open || !slices.Equal(out, engine.Children()) {
			t.Errorf("%s turns %s into %s", name, brief(before), brief(after))
		}
	}
}

func TestAbandonReleasesAStuckOrder(t *testing.T) {
	engine := withChildOut(t, core.Day, false)
	engine.Apply(cancel(1))
	got := engine.Apply(&core.Command{Verb: core.Abandon, ID: 1})
	if len(got) != 2 || got[0].Kind != core.Returned || got[1].Kind != core.Cancelled || got[1].Qty != 300 || engine.Len() != 0 {
		t.Fatal(lines(got))
	}
}

func TestAnIOCOrderThatComesBackInAHaltIsCancelled(t *testing.T) {
	engine := withChildOut(t, core.IOC, false)
	engine.Apply(&core.Command{Verb: core.Halt, Symbol: xyz, Input: core.Input{On: true}})
	fill := awayFill(1, market.NYSE, 200, 0, 10*market.Dollar)
	if got := engine.Apply(&fill); len(got) != 2 || got[1].Kind != core.Cancelled || got[1].Qty != 100 {
		t.Fatal(lines(got))
	}
}

func TestAPendingReplaceMakesNoMarketOrderAfterTheClose(t *testing.T) {
	engine := withChildOut(t, core.GTX, true)
	engine.Apply(&core.Command{Verb: core.Replace, ID: 1, Side: market.Buy, Qty: 300, Instructions: core.Market})
	engine.Apply(&core.Command{Verb: core.Clock, Input: core.Input{Time: 17 * hour}})
	got := engine.Apply(&core.Command{Verb: core.Abandon, ID: 1})
	if o, _ := engine.Order(1); got[1].Kind != core.ReplaceRejected || got[1].Reason != core.MarketOutsideRegular || o.Limit != 10*market.Dollar {
		t.Fatal(lines(got))
	}
}

func TestAnOrderStaysHomeWhenThereIsNoRoomForItsChildren(t *testing.T) {
	const orders, venues = 20, 40
	engine := newEngine(t, core.Config{Orders: orders, Symbols: 1})
	for venue := range market.Venue(venues) {
		engine.Apply(&core.Command{Verb: core.Quote, Symbol: xyz, Input: core.Input{Venue: market.EDGA + venue, Ask: market.Quote{Price: market.Dollar, Qty: 1}}})
	}
	for id := range core.OrderID(orders) {
		engine.Apply(limit(id, market.Buy, 100, market.Dollar))
	}
	routed, home := len(slices.Collect(engine.Waiting(xyz))), len(slices.Collect(engine.Orders(xyz, market.Buy)))
	if home == 0 || routed+home != orders || len(engine.Children()) != routed*venues {
		t.Fatalf("%d orders routed in %d children, and %d rest", routed, len(engine.Children()), home)
	}
}
