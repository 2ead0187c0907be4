package corebench

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
)

// Cost is the median time of one command on a book of some size, and the events that it makes.
type Cost struct {
	Command string  `json:"command"`
	Orders  int     `json:"orders"`
	Ns      float64 `json:"ns"`
	Events  int     `json:"events"`
}

// Costs is a table of them.
type Costs struct {
	Costs []Cost `json:"costs"`
}

// A burst is one command over a book of buys, from $100,000.00 down.
type burst struct {
	name    string
	levels  func(orders int) int
	command func(orders int) core.Command
}

const topBid = 100_000 * market.Dollar

func one(int) int         { return 1 }
func each(orders int) int { return orders }

func sweep(orders int) core.Command {
	return core.Command{Verb: core.Enter, ID: core.OrderID(orders), Side: market.Sell, Qty: market.Qty(orders), Price: market.Dollar, TimeInForce: core.IOC}
}

func bandAt(high market.Price) core.Command {
	return core.Command{Verb: core.Bands, Input: core.Input{Low: market.Dollar, High: high}}
}

var bursts = []burst{
	{"a sweep of a level for each order", each, sweep},
	{"a sweep of one queue", one, sweep},
	{"a band move that reaches no order", each, func(int) core.Command { return bandAt(topBid + market.Dollar) }},
	{"a band move over the top 10 orders", each, func(int) core.Command { return bandAt(topBid - 10*market.Cent) }},
	{"a band move over every order", each, func(orders int) core.Command { return bandAt(topBid - market.Price(orders)*market.Cent) }},
}

var burstSizes = []int{100, 10_000, 100_000}

// Scale measures each burst at each size.
func Scale(cpu, passes int) (table Costs, err error) {
	if passes < 1 {
		return table, errors.New("there must be at least one pass")
	}
	_ = pin(cpu) // an unpinned run is still worth having
	for _, b := range bursts {
		for _, orders := range burstSizes {
			cost, err := b.measure(orders, passes)
			if err != nil {
				return table, err
			}
			table.Costs = append(table.Costs, cost)
		}
	}
	return table, nil
}

func (b burst) measure(orders, passes int) (Cost, error) {
	cost := Cost{Command: b.name, Orders: orders}
	engine, err := core.New(core.Config{Spill: func(spilled []core.Event) { cost.Events += len(spilled) }})
	if err != nil {
		return cost, err
	}
	var times []float64
	for range passes {
		engine.Apply(&core.Command{Verb: core.Reset})
		for n := range orders {
			price := topBid - market.Price(n%b.levels(orders))*market.Cent
			engine.Apply(&core.Command{Verb: core.Enter, ID: core.OrderID(n), Symbol: symbol, Side: market.Buy, Qty: 1, Price: price})
		}
		before := bandAt(topBid + 2*market.Dollar)
		before.Symbol = symbol
		engine.Apply(&before)
		command := b.command(orders)
		command.Symbol, cost.Events = symbol, 0
		start := time.Since(epoch)
		rest := engine.Apply(&command)
		times = append(times, float64(time.Since(epoch)-start))
		cost.Events += len(rest)
	}
	cost.Ns = median(times)
	return cost, engine.Close()
}

func (table Costs) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%-36s %8s %8s %12s %12s\n", "Command", "Orders", "Events", "ns", "ns an event")
	for _, c := range table.Costs {
		fmt.Fprintf(&text, "%-36s %8d %8d %12.0f %12.0f\n", c.Command, c.Orders, c.Events, c.Ns, c.Ns/float64(max(1, c.Events)))
	}
	return text.String()
}
