package exchange

import (
	"cmp"
	"iter"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// openDisplay tells readers to start afresh, and shows them the book, which is not empty if the feed was off until now.
func (x *Exchange) openDisplay() {
	x.display.open, x.display.symbols = true, 0
	x.announce(Opened)
	x.showNewSymbols()
	for symbol, side := range x.sides {
		for view := range x.engine.Orders(symbol, side) {
			o := x.orders.named(view.ID)
			o.shownQty, o.marks = 0, o.marks&^refilled
			if view.Shown != 0 {
				x.add(o, side, view.Shown, view.ShownQty)
			}
		}
	}
}

func (x *Exchange) sides(yield func(market.Symbol, market.Side) bool) {
	for i := range x.engine.Listed() {
		if symbol := x.engine.Symbol(i); !yield(symbol, market.Buy) || !yield(symbol, market.Sell) {
			return
		}
	}
}

// showStatus comes before a command's events, so that a symbol is trading before it trades.
func (x *Exchange) showStatus(c *core.Command) {
	if x.display.symbols != x.engine.Listed() {
		x.showNewSymbols()
	} else if (c.Verb == core.Halt || c.Verb == core.PriceTest) && x.listed(c.Symbol) {
		x.event.Shown = x.statusOf(c.Symbol)
		x.announce(Status)
	}
}

func (x *Exchange) showNewSymbols() {
	for x.display.symbols < x.engine.Listed() {
		x.event.Shown = x.statusOf(x.engine.Symbol(x.display.symbols))
		x.display.symbols++
		x.announce(Status)
	}
}

func (x *Exchange) statusOf(symbol market.Symbol) Shown {
	status, _ := x.engine.Status(symbol)
	return Shown{Symbol: symbol, Halted: status.Halted, PriceTest: status.PriceTest}
}

// Displayed gives the Status and Added events that make the book as the feed's readers have it now, or nil before they have one.
func (x *Exchange) Displayed() iter.Seq[*Event] {
	if !x.display.open {
		return nil
	}
	return func(yield func(*Event) bool) {
		for i := range x.display.symbols {
			if !yield(&Event{Kind: Status, Shown: x.statusOf(x.engine.Symbol(i))}) {
				return
			}
		}
		added := &Event{Kind: Added}
		for symbol, side := range x.sides {
			for _, o := range x.shownInOrder(symbol, side) {
				x.orders.describeShown(&added.Shown, o, side)
				if !yield(added) {
					return
				}
			}
		}
	}
}

func (x *Exchange) shownInOrder(symbol market.Symbol, side market.Side) (all []*Order) {
	for view := range x.engine.Orders(symbol, side) {
		if o := x.orders.named(view.ID); o.shownQty != 0 {
			all = append(all, o)
		}
	}
	slices.SortFunc(all, func(a, b *Order) int { return cmp.Compare(a.queued, b.queued) })
	return all
}
