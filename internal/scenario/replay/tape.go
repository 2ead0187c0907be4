package replay

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
)

// aggressorID names the incoming orders that market data leaves out.
const aggressorID core.OrderID = math.MaxUint64

// order is what market data tells of a resting order.
type order struct {
	id     core.OrderID
	symbol market.Symbol
	side   market.Side
	price  market.Price
	open   market.Qty
}

func fromCore(o core.Order) order { return order{o.ID, o.Symbol, o.Side, o.Limit, o.Open} }

// ahead reports whether price a is better than b for resting orders of the side.
func ahead(side market.Side, a, b market.Price) bool {
	return a != b && (a > b) == (side == market.Buy)
}

// place numbers the line or packet in hand.
type place interface{ Number() int }

// tape keeps the engine in step with an exchange's order-by-order market data.
type tape struct {
	*session
	flow    place
	symbols map[string]market.Symbol

	// An order that the file has open but the engine cannot hold is aside. It is either
	// waiting, oldest first, for the book to uncross, or stale.
	aside   map[core.OrderID]*order
	waiting map[market.Symbol][]*order

	// windowed says that the file omits what happens deep in the book, so orders may die unseen.
	windowed bool
}

func newTape(s *session, flow place) *tape {
	return &tape{
		session: s, flow: flow,
		symbols: map[string]market.Symbol{},
		aside:   map[core.OrderID]*order{},
		waiting: map[market.Symbol][]*order{},
	}
}

// symbol numbers the file's instruments, whose names need not be valid tickers.
func (t *tape) symbol(name string) market.Symbol {
	symbol, known := t.symbols[name]
	if !known {
		symbol = market.MustSymbol(strconv.FormatInt(int64(len(t.symbols)), 36))
		t.symbols[strings.Clone(name)] = symbol
	}
	return symbol
}

func (t *tape) find(id core.OrderID) (order, bool) {
	if o, isAside := t.aside[id]; isAside {
		return *o, true
	}
	o, resting := t.engine.Order(id)
	return fromCore(o), resting
}

// add rests an order. The exchange did not trade it on arrival, so the engine must not either.
func (t *tape) add(o order) error {
	if _, open := t.find(o.id); open {
		return errors.New(core.DuplicateID.String())
	}
	if err := o.check(); err != nil {
		return err
	}
	if !t.crosses(o) {
		return t.enter(o)
	}
	t.report.CrossingAdds++
	if t.provesStale(o.symbol) {
		t.dropStale(o.symbol, o.side.Opposite(), func(price market.Price) bool { return !ahead(o.side, price, o.price) })
		return t.enter(o)
	}
	waiting := new(o)
	t.aside[o.id], t.waiting[o.symbol] = waiting, append(t.waiting[o.symbol], waiting)
	return nil
}

// check finds now what the engine would find only later in an order that has to wait.
func (o order) check() error {
	switch {
	case o.open == 0 || o.open > market.MaxQty:
		return fmt.Errorf("size %d is not from 1 to %d", o.open, market.MaxQty)
	case o.price < market.MinPrice || o.price > market.MaxPrice:
		return fmt.Errorf("price %s is not from %s to %s", o.price, market.MinPrice, market.MaxPrice)
	case !o.price.OnTick():
		return fmt.Errorf("%s: %s", o.price, core.PriceOffTick)
	}
	return nil
}

func (t *tape) crosses(o order) bool {
	for best := range t.engine.Orders(o.symbol, o.side.Opposite()) {
		return !ahead(o.side, best.Limit, o.price)
	}
	return false
}

func (t *tape) enter(o order) error {
	_, err := t.apply(core.Command{Verb: core.Enter, ID: o.id, Symbol: o.symbol, Side: o.side, Qty: o.open, Price: o.price})
	return err
}

// withdraw takes from the engine the best orders of a side, for as long as their prices are within.
func (t *tape) withdraw(symbol market.Symbol, side market.Side, within func(market.Price) bool) []order {
	var orders []order
	for o := range t.engine.Orders(symbol, side) {
		if !within(o.Limit) {
			break
		}
		orders = append(orders, fromCore(o))
	}
	for _, o := range orders {
		cancel := core.Command{Verb: core.Cancel, ID: o.id}
		t.feed.note(&cancel, t.engine.Apply(&cancel))
	}
	return orders
}

// provesStale reports whether an order that the exchange passed over must have died unseen.
func (t *tape) provesStale(symbol market.Symbol) bool {
	return t.windowed && len(t.waiting[symbol]) == 0
}

// dropStale keeps the orders aside, so that a later execution of one still counts, as a miss.
func (t *tape) dropStale(symbol market.Symbol, side market.Side, within func(market.Price) bool) {
	for _, o := range t.withdraw(symbol, side, within) {
		t.aside[o.id] = &o
		t.report.StaleOrders++
	}
}

// cancel takes shares from an order, which keeps its priority.
func (t *tape) cancel(id core.OrderID, qty market.Qty) error {
	o, known, err := t.findShares(id, qty)
	if !known || err != nil {
		return err
	}
	return t.reduce(o, qty)
}

// modify gives an order a new price and size, and adds it if it is unknown. A larger size or another price costs its priority.
func (t *tape) modify(to order, mayKeepPriority bool) error {
	from, known := t.find(to.id)
	keeps := mayKeepPriority && from.price == to.price && from.side == to.side && to.open <= from.open
	switch {
	case keeps && from == to:
		return nil
	case known && (to.open == 0 || keeps && to.open < from.open):
		return t.reduce(from, from.open-to.open)
	case known:
		if err := t.reduce(from, from.open); err != nil {
			return err
		}
	case to.open == 0:
		return nil
	}
	return t.add(to)
}

// findShares looks up the order that a message takes qty from, and counts the message if there is none.
func (t *tape) findShares(id core.OrderID, qty market.Qty) (o order, known bool, err error) {
	o, known = t.find(id)
	switch {
	case qty == 0:
		err = errors.New(core.ZeroQty.String())
	case !known:
		t.report.UnknownOrders++
	case qty > o.open:
		err = fmt.Errorf("size %d is more than the order's %d open shares", qty, o.open)
	}
	return o, known, err
}

func (t *tape) reduce(o order, qty market.Qty) error {
	var err error
	if held, isAside := t.aside[o.id]; isAside {
		if held.open -= qty; held.open == 0 {
			delete(t.aside, o.id)
		}
	} else if qty == o.open {
		_, err = t.apply(core.Command{Verb: core.Cancel, ID: o.id})
	} else {
		resting, _ := t.engine.Order(o.id)
		_, err = t.apply(core.Command{Verb: core.Replace, ID: o.id, Side: o.side, Price: o.price, Qty: resting.Qty - qty})
	}
	return errors.Join(err, t.release(o.symbol))
}

// release enters the waiting orders that no longer cross, and forgets those that are done.
func (t *tape) release(symbol market.Symbol) (err error) {
	if len(t.waiting[symbol]) == 0 {
		return nil
	}
	t.waiting[symbol] = slices.DeleteFunc(t.waiting[symbol], func(o *order) bool {
		if o.open == 0 || err != nil || t.crosses(*o) {
			return o.open == 0
		}
		delete(t.aside, o.id)
		err = t.enter(*o)
		return true
	})
	return err
}

// clear empties a symbol's book.
func (t *tape) clear(symbol market.Symbol) {
	for _, side := range sides {
		t.withdraw(symbol, side, func(market.Price) bool { return true })
	}
	for _, o := range t.waiting[symbol] {
		delete(t.aside, o.id)
	}
	delete(t.waiting, symbol)
}
