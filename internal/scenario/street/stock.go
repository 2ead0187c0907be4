package street

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// stock is one symbol at every venue.
type stock struct {
	tape         Tape
	bids, asks   [market.MaxVenue + 1]market.Quote
	exchanges    market.VenueSet // those that quote, and are not dark
	inaccessible *market.VenueSet
	resting      []child // oldest first
}

// child is an order at a venue. Its Qty is what is open.
type child struct {
	core.Child
	shownAboveBid bool // the price test lets such a short sale trade when the bid comes up to it
}

func (c *child) accepts(price market.Price) bool {
	return c.Price == 0 || !better(c.Side, c.Price, price)
}

func (c *child) fill(qty market.Qty, price market.Price) core.Command {
	c.Qty -= qty
	return core.Command{Verb: core.AwayFill, ID: c.ID, Qty: qty, Price: price, Input: core.Input{Venue: c.Venue, Leaves: c.Qty}}
}

func (c *child) giveBack() core.Command {
	open := c.Qty
	c.Qty = 0
	return core.Command{Verb: core.AwayReturn, ID: c.ID, Qty: open, Input: core.Input{Venue: c.Venue}}
}

// better reports whether an order on this side would rather trade at price than at other.
func better(side market.Side, price, other market.Price) bool {
	if side == market.Buy {
		return price < other
	}
	return price > other
}

// contra is the quote that an order on this side takes.
func (k *stock) contra(side market.Side, venue market.Venue) *market.Quote {
	if side == market.Buy {
		return &k.asks[venue]
	}
	return &k.bids[venue]
}

func (k *stock) reaches(c *child) bool {
	quote := k.contra(c.Side, c.Venue)
	return quote.Qty > 0 && c.accepts(quote.Price)
}

func (k *stock) take(c *child, price market.Price) core.Command {
	quote := k.contra(c.Side, c.Venue)
	answer := c.fill(min(c.Qty, quote.Qty), price)
	answer.Input.TookQuote = k.exchanges.Has(c.Venue)
	if quote.Qty -= answer.Qty; quote.Qty == 0 {
		*quote = market.Quote{}
	}
	return answer
}

// best is the best protected price that an order on this side could take, or zero.
// A bid above the upper band, or an offer below the lower, cannot trade and is not protected.
func (k *stock) best(side market.Side) (best market.Price) {
	band := k.tape.High
	if side == market.Buy {
		band = k.tape.Low
	}
	for venue := range (k.exchanges &^ *k.inaccessible).All() {
		quote := k.contra(side, venue)
		if quote.Qty > 0 && (band == 0 || !better(side, quote.Price, band)) && (best == 0 || better(side, quote.Price, best)) {
			best = quote.Price
		}
	}
	return best
}

func (k *stock) tradesThrough(side market.Side, price market.Price) bool {
	best := k.best(side)
	return best != 0 && better(side, best, price)
}

// allows reports whether the tape lets a child trade at a price.
func (k *stock) allows(c *child, price market.Price) bool {
	inBands := k.tape.High == 0 || k.tape.Low <= price && price <= k.tape.High
	return !k.tape.Halted && inBands && k.passesPriceTest(c, price)
}

func (k *stock) passesPriceTest(c *child, price market.Price) bool {
	return !k.tape.PriceTest || c.Side != market.SellShort || c.shownAboveBid || price > k.best(market.Sell)
}

// noteShown marks the short sales that rest above the best bid, before that moves.
func (k *stock) noteShown() {
	for i := range k.resting {
		if c := &k.resting[i]; c.Side == market.SellShort && c.TimeInForce == router.Day && c.Price > k.best(market.Sell) {
			c.shownAboveBid = true
		}
	}
}

func (k *stock) dropDone() {
	k.resting = slices.DeleteFunc(k.resting, func(c child) bool { return c.Qty == 0 })
}
