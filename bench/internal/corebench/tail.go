package corebench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"lowlat/core"
	"lowlat/core/market"
)

// Tail is the spread of the times of one kind of command on one book. Each time includes Tidy, and a reading of the clock.
type Tail struct {
	Book     string `json:"book"`
	Command  string `json:"command"`
	Commands int64  `json:"commands"`
	P50      int64  `json:"p50_ns"`
	P99      int64  `json:"p99_ns"`
	P999     int64  `json:"p999_ns"`
	P9999    int64  `json:"p9999_ns"`
	Max      int64  `json:"max_ns"`
}

// Tails starts with the clock alone, which shows what the machine adds.
type Tails struct {
	Tails []Tail `json:"tails"`
}

// A shape is a book that is filled, and then kept at its size.
type shape struct{ orders, symbols, levels int }

var shapes = []shape{{1000, 1, 300}, {100_000, 1, 300}, {100_000, 1, 1}, {100_000, 10_000, 300}, {1_000_000, 10_000, 300}, {10_000_000, 10_000, 300}}

func (s shape) String() string {
	switch {
	case s.levels == 1:
		return fmt.Sprintf("%d orders at one price", s.orders)
	case s.symbols == 1:
		return fmt.Sprintf("%d orders", s.orders)
	}
	return fmt.Sprintf("%d orders, %d symbols", s.orders, s.symbols)
}

// MeasureTails times so many commands on each book that has at most so many orders.
func MeasureTails(cpu, commands, mostOrders int) (table Tails, err error) {
	if commands < 1 {
		return table, errors.New("there must be at least one command")
	}
	_ = pin(cpu) // an unpinned run is still worth having
	idle := newStopwatch("the clock alone")
	for range commands {
		start := time.Since(epoch)
		idle.note(time.Since(epoch) - start)
	}
	table.Tails = append(table.Tails, idle.tail("none"))
	for _, s := range shapes {
		if s.orders > mostOrders {
			continue
		}
		tails, err := s.measure(commands)
		if err != nil {
			return table, fmt.Errorf("%v: %w", s, err)
		}
		table.Tails = append(table.Tails, tails...)
	}
	return table, nil
}

var epoch = time.Now() // time.Since reads one clock, and time.Now two

type stopwatch struct {
	name  string
	times *hdrhistogram.Histogram
}

func newStopwatch(name string) stopwatch {
	return stopwatch{name, hdrhistogram.New(1, int64(time.Minute), 3)}
}

func (w stopwatch) note(d time.Duration) { _ = w.times.RecordValue(int64(min(d, time.Minute))) }

func (w stopwatch) apply(engine *core.Engine, c *core.Command) []core.Event {
	start := time.Since(epoch)
	events := engine.Apply(c)
	engine.Tidy()
	w.note(time.Since(epoch) - start)
	return events
}

func (w stopwatch) tail(book string) Tail {
	at := w.times.ValueAtQuantile
	return Tail{book, w.name, w.times.TotalCount(), at(50), at(99), at(99.9), at(99.99), w.times.Max()}
}

// churn picks among all resting orders alike, so that a large book gets no help from the caches.
// An order's symbol and side follow from its ID, and its ID is used again when it has gone.
type churn struct {
	shape
	engine                             *core.Engine
	random                             *rand.Rand
	names                              []market.Symbol
	fill, enter, cancel, replace, take stopwatch
	command                            core.Command
	unexpected                         error
}

func (s shape) measure(commands int) (tails []Tail, err error) {
	c := churn{
		shape: s, random: rand.New(rand.NewPCG(1, 0)), fill: newStopwatch("enter, filling the book"),
		enter: newStopwatch("enter"), cancel: newStopwatch("cancel"), replace: newStopwatch("replace"), take: newStopwatch("trade"),
	}
	if c.engine, err = core.New(core.Config{Orders: max(core.DefaultOrders, s.orders+1)}); err != nil {
		return nil, err
	}
	for n := range s.symbols {
		c.names = append(c.names, market.MustSymbol(fmt.Sprint("S", n)))
	}
	runtime.GC() // so that none is under way
	for id := range s.orders {
		c.do(c.fill, c.order(core.Enter, core.OrderID(id)), core.Rested)
	}
	for range (commands + 4) / 5 {
		c.round()
	}
	for _, w := range []stopwatch{c.fill, c.enter, c.cancel, c.replace, c.take} {
		tails = append(tails, w.tail(s.String()))
	}
	return tails, errors.Join(c.unexpected, c.engine.Close())
}

func (c *churn) order(verb core.Verb, id core.OrderID) *core.Command {
	order := &c.command
	*order = core.Command{Verb: verb, ID: id, Symbol: c.names[int(id)%c.symbols], Side: market.Buy, Qty: 100}
	behind := market.Price(1+c.random.IntN(c.levels)) * market.Cent
	if order.Price = 100*market.Dollar - behind; c.levels > 1 && int(id)/c.symbols%2 == 1 {
		order.Side, order.Price = market.Sell, 100*market.Dollar+behind
	}
	return order
}

func (c *churn) anyID() core.OrderID { return core.OrderID(c.random.IntN(c.orders)) }

// round is five commands, after which the book is as large as before.
func (c *churn) round() {
	id := c.anyID()
	c.do(c.cancel, &core.Command{Verb: core.Cancel, ID: id}, core.Cancelled)
	c.do(c.enter, c.order(core.Enter, id), core.Rested)
	c.do(c.replace, c.order(core.Replace, c.anyID()), core.Replaced)
	taker := c.order(core.Enter, c.anyID())
	taker.ID, taker.TimeInForce, taker.Side = core.OrderID(c.orders), core.IOC, taker.Side.Opposite()
	if taker.Price = 90 * market.Dollar; taker.Side == market.Buy {
		taker.Price = 110 * market.Dollar
	}
	c.do(c.enter, c.order(core.Enter, c.do(c.take, taker, core.Filled)), core.Rested)
}

// do gives the order of the first event of the kind that the command is there to cause.
func (c *churn) do(w stopwatch, command *core.Command, want core.Kind) core.OrderID {
	events := w.apply(c.engine, command)
	for i := range events {
		if events[i].Kind == want {
			return events[i].Order
		}
	}
	if c.unexpected == nil {
		c.unexpected = fmt.Errorf("%s gave %+v", w.name, events)
	}
	return 0
}

func (table Tails) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%-32s %-24s %8s %8s %8s %8s %10s\n", "Book", "Command, in ns", "p50", "p99", "p99.9", "p99.99", "max")
	for _, t := range table.Tails {
		fmt.Fprintf(&text, "%-32s %-24s %8d %8d %8d %8d %10d\n", t.Book, t.Command, t.P50, t.P99, t.P999, t.P9999, t.Max)
	}
	return text.String()
}
