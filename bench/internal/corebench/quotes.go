package corebench

import (
	"errors"
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
)

// QuoteCost is the time of one NBBO change over a book that holds one kind of order.
type QuoteCost struct {
	Resting string  `json:"resting"`
	Orders  int     `json:"orders"`
	Ns      float64 `json:"ns_per_quote"`
	Events  float64 `json:"events_per_quote"`
}

// QuoteCosts is a table of them.
type QuoteCosts struct {
	Costs []QuoteCost `json:"costs"`
}

var quoteBookSizes = []int{10, 1000, 100_000}

// A population rests buys under an away quote of 50.00 by 50.10, whose bid then moves by a cent and back.
type population struct {
	name  string
	moves bool // each of its orders, at each quote
	order func(n int) core.Command
}

var populations = []population{
	{"midpoint pegs that move as a group", false, func(n int) core.Command { return peg(core.PegMid, 60*market.Dollar+cents(n)) }},
	{"midpoint pegs held at their limits", false, func(n int) core.Command { return peg(core.PegMid, 49*market.Dollar-cents(n)) }},
	{"primary pegs held at their limits", false, func(n int) core.Command { return peg(core.PegPrimary, 49*market.Dollar-cents(n)) }},
	{"market pegs, whose side stands still", false, func(n int) core.Command { return peg(core.PegMarket, 60*market.Dollar+cents(n)) }},
	{"slid orders, whose offer stands still", false, func(n int) core.Command {
		return core.Command{Price: 60*market.Dollar + cents(n), Instructions: core.BookOnly, Reprice: core.SlideMulti}
	}},
	{"primary pegs that all move", true, func(n int) core.Command { return peg(core.PegPrimary, 60*market.Dollar+cents(n)) }},
}

func cents(n int) market.Price { return market.Price(n%500) * market.Cent }

func peg(kind core.Peg, limit market.Price) core.Command {
	return core.Command{Price: limit, Instructions: core.Hidden, Terms: core.Terms{Peg: kind}}
}

// Quotes measures each population at each size.
func Quotes(cpu int) (QuoteCosts, error) {
	_ = pin(cpu) // an unpinned run is still worth having
	var table QuoteCosts
	for _, p := range populations {
		for _, orders := range quoteBookSizes {
			cost, err := p.measure(orders)
			if err != nil {
				return table, err
			}
			table.Costs = append(table.Costs, cost)
		}
	}
	return table, nil
}

func (p population) measure(orders int) (cost QuoteCost, err error) {
	events := 0
	engine, err := core.New(core.Config{Spill: func(spilled []core.Event) { events += len(spilled) }})
	if err != nil {
		return cost, err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()
	quote := core.Command{Verb: core.Quote, Symbol: symbol, Input: core.Input{
		Venue: market.NYSE, Bid: market.Quote{Price: 50 * market.Dollar, Qty: 100}, Ask: market.Quote{Price: 5010 * market.Cent, Qty: 100},
	}}
	engine.Apply(&quote)
	for n := range orders {
		c := p.order(n)
		c.Verb, c.ID, c.Symbol, c.Side, c.Qty = core.Enter, core.OrderID(n), symbol, market.Buy, 100
		engine.Apply(&c)
	}
	quotes := 200_000
	if p.moves {
		quotes = 2_000_000 / orders
	}
	timed := measure(quotes, func() Tally {
		for n := range quotes {
			quote.Input.Bid.Price = 50*market.Dollar + market.Price(^n&1)*market.Cent
			rest := engine.Apply(&quote)
			events += len(rest)
		}
		return Tally{}
	})
	return QuoteCost{Resting: p.name, Orders: engine.Len(), Ns: timed.ns, Events: float64(events) / float64(quotes)}, nil
}

func (table QuoteCosts) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%-40s", "ns a quote change, with resting orders:")
	for _, orders := range quoteBookSizes {
		fmt.Fprintf(&text, "%12d", orders)
	}
	for i, cost := range table.Costs {
		if i%len(quoteBookSizes) == 0 {
			fmt.Fprintf(&text, "\n%-40s", cost.Resting)
		}
		fmt.Fprintf(&text, "%12.0f", cost.Ns)
	}
	return text.String() + "\n"
}
