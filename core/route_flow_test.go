package core_test

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/taq"
	"lowlat/router"
)

var (
	litVenues  = []market.Venue{market.NYSE, market.NASDAQ, market.BYX, market.BZX, market.PSX, market.EDGA, market.EDGX}
	darkVenues = []market.Venue{market.FirstOtherVenue, market.FirstOtherVenue + 1}
	allVenues  = slices.Concat(litVenues, darkVenues)
)

// A routeDealer makes a flow that routes. It plays the other venues too, so it needs an engine to hear their children from.
type routeDealer struct {
	*dealer
	flow
	engine   *core.Engine
	recorded []taq.Quote // the market's next quotes; without any it makes them up
	gone     []core.Child
}

// newRoutingFlow ends with every child answered, unless routing does not end or the engine panics: the replay reports both.
func newRoutingFlow(seed uint64, recorded []taq.Quote, adjust func(*core.Config)) (f flow) {
	d := routeDealer{dealer: newDealer(seed)}
	if d.flow = d.start(); adjust != nil {
		adjust(&d.flow.config)
	}
	if len(recorded) > flowLength {
		d.recorded = recorded[d.IntN(len(recorded)-flowLength):]
		d.centre = max(d.recorded[0].Bid.Price, d.recorded[0].Ask.Price, market.Dollar)
	}
	engine, err := core.New(d.flow.config)
	if err != nil {
		panic(err)
	}
	defer func() { f, _, _ = d.flow, recover(), engine.Close() }()
	d.engine, d.routes = engine, true
	for _, c := range d.commands {
		engine.Apply(&c)
	}
	for _, venue := range darkVenues {
		d.give(core.Command{Verb: core.Join, Input: core.Input{Venue: venue, On: true}})
	}
	for haste := oneOf(d.Rand, 25, 50, 90); len(d.commands) < flowLength; {
		if d.IntN(100) >= haste || !d.answer(false) {
			d.give(d.next())
		}
	}
	for len(d.commands) < 10*flowLength && d.answer(false) {
		continue
	}
	return d.flow
}

// give adds a command, and does what a Deferred event asks for.
func (d *routeDealer) give(c core.Command) {
	d.commands = append(d.commands, c)
	for _, e := range slices.Clone(d.engine.Apply(&c)) {
		if e.Kind == core.Deferred && !c.Input.More && len(d.commands) < 10*flowLength {
			for d.IntN(2) == 0 && d.answer(true) {
				continue
			}
			d.give(core.Command{Verb: core.Continue, Symbol: e.Symbol})
		}
	}
}

func (d *routeDealer) next() core.Command {
	switch {
	case d.sometimes("table", 1):
		c := core.Command{Verb: core.SetTable, Input: core.Input{Strategy: router.Strategy(d.IntN(int(router.LastStrategy) + 1))}}
		for i, pick := range d.Perm(len(allVenues))[:d.IntN(5)] {
			c.Input.Table[i] = allVenues[pick]
		}
		return c
	case d.sometimes("auctions", 1):
		return core.Command{Verb: core.Auctions, Symbol: xyz, Input: core.Input{Auctions: oneOf(d.Rand, 0, router.Open, router.Close)}}
	case d.IntN(25) == 0:
		return core.Command{Verb: core.Access, Input: core.Input{Venue: oneOf(d.Rand, allVenues...), On: d.IntN(8) != 0}}
	case d.IntN(8) == 0:
		return d.marketQuote()
	}
	c := d.command()
	switch out := d.engine.Children(); {
	case c.Verb == core.Quote:
		return d.marketQuote()
	case c.Verb == core.Enter:
		d.addRoute(&c)
	case c.Verb < core.List && len(out) > 0 && d.IntN(2) == 0:
		d.aimAt(&c, oneOf(d.Rand, out...).Parent)
	}
	return c
}

func (d *routeDealer) aimAt(c *core.Command, id core.OrderID) {
	o, _ := d.engine.Order(id)
	if c.ID = id; sideOf(c.Side) != sideOf(o.Side) {
		c.Side = o.Side
	}
	if !c.Instructions.Has(core.Market) && o.Limit != 0 && d.IntN(2) == 0 {
		c.Price = o.Limit
	}
}

func (d *routeDealer) marketQuote() core.Command {
	bid := d.ticks() - 1
	in := core.Input{Venue: oneOf(d.Rand, litVenues...), Bid: d.quote(bid), Ask: d.quote(bid + oneOf(d.Rand, 1, 2, 2, 3, 5))}
	if len(d.recorded) > 0 {
		q := d.recorded[0]
		in, d.recorded = core.Input{Venue: q.Venue, Bid: q.Bid, Ask: q.Ask}, d.recorded[1:]
		if status, _ := d.engine.Status(xyz); status.AwayBid != 0 && status.AwayAsk != 0 {
			d.centre = oneOf(d.Rand, status.AwayBid, status.AwayAsk)
		}
	}
	return core.Command{Verb: core.Quote, Symbol: xyz, Input: in}
}

// addRoute gives most orders a routing request, nearly always one that fits.
func (d *routeDealer) addRoute(c *core.Command) {
	if d.sometimes("free to route", 30) {
		c.Instructions &^= core.BookOnly | core.PostOnly | core.NDS
	}
	if c.Terms.Peg == 0 && d.sometimes("aggressive", 12) {
		c.Instructions |= oneOf(d.Rand, core.Aggressive, core.SuperAggressive)
	}
	for tables := d.engine.Router(); d.IntN(40) != 0; {
		c.Terms.Route = d.request(isMidpoint(c.Terms.Peg))
		if fault, _ := tables.Check(&c.Terms.Route, c.Terms.Peg == 0); fault == 0 {
			return
		}
	}
}

func (d *routeDealer) request(midpoint bool) router.Request {
	r := router.Request{Strategy: router.Strategy(d.IntN(int(router.LastStrategy) + 1))}
	switch {
	case midpoint:
		r.Strategy = oneOf(d.Rand, router.RMPT, router.RMPL, router.DIRC, router.ROUT)
	case d.sometimes("main strategies", 25):
		r.Strategy = oneOf(d.Rand, 0, router.ROUX, router.SWPA, router.ROOC)
	}
	for option := router.RTI; option <= router.Close; option <<= 1 {
		if d.IntN(5) == 0 {
			r.Options |= option
		}
	}
	if d.IntN(5) == 0 {
		r.PostTo = oneOf(d.Rand, litVenues...)
	}
	for i := 0; r.Directed() && i < len(r.To) && (i == 0 || d.IntN(2) == 0); i++ {
		r.To[i] = oneOf(d.Rand, allVenues...)
	}
	return r
}

// answer fills some or all of any one child, or gives it back. It reports whether there was one.
func (d *routeDealer) answer(more bool) bool {
	out := d.engine.Children()
	if len(out) == 0 {
		return false
	}
	child := oneOf(d.Rand, out...)
	c := core.Command{Verb: core.AwayReturn, ID: child.ID, Qty: child.Qty, Input: core.Input{Venue: child.Venue, More: more}}
	if d.IntN(2) == 0 {
		c.Verb, c.Qty, c.Price = core.AwayFill, oneOf(d.Rand, child.Qty, 1+market.Qty(d.IntN(int(child.Qty)))), child.Price
		if c.Price == 0 || signed(sideOf(child.Side), d.centre) < signed(sideOf(child.Side), c.Price) && d.IntN(4) == 0 {
			c.Price = d.centre
		}
		c.Input.Leaves, c.Input.TookQuote, c.Input.Added = child.Qty-c.Qty, d.IntN(2) == 0, child.TimeInForce == router.Day && d.IntN(2) == 0
	}
	if d.gone = append(d.gone, child); len(d.commands) < flowLength && d.sometimes("fault", 2) {
		d.spoil(&c, child)
	}
	d.give(c)
	return true
}

func (d *routeDealer) spoil(c *core.Command, child core.Child) {
	switch d.IntN(6) {
	case 0:
		old := oneOf(d.Rand, d.gone...)
		c.ID, c.Input.Venue = old.ID, old.Venue
	case 1:
		c.Qty = child.Qty + 1
	case 2:
		c.Price = unsigned(signed(sideOf(child.Side), child.Price) + market.Cent) // a half-cent child may fill up to the next tick
	case 3:
		c.Input.Venue = darkVenues[0]
	case 4:
		c.Input.Leaves++
	default:
		c.Verb = core.Abandon
	}
}
