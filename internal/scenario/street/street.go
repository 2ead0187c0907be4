// Package street models the other venues: their quotes, and how they answer the children that are routed to them.
//
// It is pure: it has no clock, no chance and no engine. Each answer is a core.AwayFill or
// core.AwayReturn that is ready to apply, and the caller decides when it arrives.
package street

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// Tape is what every venue knows of a symbol. Bands of zero are none.
type Tape struct {
	Low, High         market.Price
	PriceTest, Halted bool
}

// Street is all the other venues. One goroutine at a time may use it.
type Street struct {
	stocks       map[market.Symbol]*stock
	inaccessible market.VenueSet
}

// New makes a Street with no quotes.
func New() *Street { return &Street{stocks: map[market.Symbol]*stock{}} }

func (s *Street) stock(symbol market.Symbol) *stock {
	if s.stocks[symbol] == nil {
		s.stocks[symbol] = &stock{inaccessible: &s.inaccessible}
	}
	return s.stocks[symbol]
}

// SetAccess marks a venue accessible, as all are at first, or not. The quotes of one that is not are not protected.
func (s *Street) SetAccess(venue market.Venue, accessible bool) {
	s.inaccessible = s.inaccessible.With(venue, !accessible)
}

// SetTape replaces a symbol's bands, price test and halt.
func (s *Street) SetTape(symbol market.Symbol, tape Tape) { s.stock(symbol).tape = tape }

// Quote gives a venue's quote, less what children have taken.
func (s *Street) Quote(symbol market.Symbol, venue market.Venue) (bid, ask market.Quote) {
	if k := s.stocks[symbol]; k != nil && venue.Valid() {
		return k.bids[venue], k.asks[venue]
	}
	return bid, ask
}

// SetQuote replaces a venue's quote, and fills the children that rest there and that it reaches, oldest first,
// each at its own price. An exchange's quote must get to the engine, at its full size, before these answers.
func (s *Street) SetQuote(symbol market.Symbol, venue market.Venue, dark bool, bid, ask market.Quote) (answers []core.Command) {
	if !venue.Valid() {
		return nil
	}
	k := s.stock(symbol)
	k.noteShown()
	k.bids[venue], k.asks[venue] = bid, ask
	k.exchanges = k.exchanges.With(venue, !dark)
	return s.FillResting(symbol)
}

// FillResting fills the resting children that their venue's quote reaches, as it may once the tape has changed.
func (s *Street) FillResting(symbol market.Symbol) (answers []core.Command) {
	k := s.stock(symbol)
	for i := range k.resting {
		if c := &k.resting[i]; c.TimeInForce == router.Day && k.reaches(c) && k.allows(c, c.Price) {
			answer := k.take(c, c.Price)
			answer.Input.Added = true
			answers = append(answers, answer)
		}
	}
	k.dropDone()
	return answers
}

// Send delivers a child. It takes what it may of its venue's quote, at the quoted price. The rest of an IOC
// or market child comes back, and that of a Day child rests. A child for an auction waits, whole.
func (s *Street) Send(sent core.Child) (answers []core.Command) {
	k, c := s.stock(sent.Symbol), &child{Child: sent}
	if c.Venue.Valid() && !c.TimeInForce.Auction() && k.reaches(c) {
		if price := k.contra(c.Side, c.Venue).Price; k.allows(c, price) && (c.ISO || !k.tradesThrough(c.Side, price)) {
			answers = append(answers, k.take(c, price))
		}
	}
	switch {
	case c.Qty == 0:
	case c.TimeInForce.Auction() || c.TimeInForce == router.Day && c.Price != 0:
		k.resting = append(k.resting, *c)
	default:
		answers = append(answers, c.giveBack())
	}
	return answers
}

// Cancel gives back what rests of the child with this Symbol and ID. If it is already done, there is no answer.
func (s *Street) Cancel(recalled core.Child) []core.Command {
	k := s.stock(recalled.Symbol)
	i := slices.IndexFunc(k.resting, func(c child) bool { return c.ID == recalled.ID })
	if i < 0 {
		return nil
	}
	defer k.dropDone()
	return []core.Command{k.resting[i].giveBack()}
}

// Auction fills up to qty shares in all of the children that wait for it, oldest first
// and only within their limits, and gives back the rest.
func (s *Street) Auction(symbol market.Symbol, which router.TimeInForce, price market.Price, qty market.Qty) (answers []core.Command) {
	k := s.stock(symbol)
	for i := range k.resting {
		c := &k.resting[i]
		if c.TimeInForce != which || !which.Auction() {
			continue
		}
		if shares := min(qty, c.Qty); shares > 0 && c.accepts(price) && k.passesPriceTest(c, price) {
			answers, qty = append(answers, c.fill(shares, price)), qty-shares
		}
		if c.Qty > 0 {
			answers = append(answers, c.giveBack())
		}
	}
	k.dropDone()
	return answers
}
