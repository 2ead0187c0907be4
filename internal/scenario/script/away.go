package script

import (
	"fmt"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/street"
	"lowlat/router"
)

// settle delivers what is in flight, unless that is held, and then does what waited for the answers, until nothing is left.
func (g *Stage) settle() (err error) {
	for err == nil {
		g.takeIncoming()
		switch {
		case len(g.inFlight) > 0 && !g.holding:
			sent := g.inFlight[0]
			g.inFlight = g.inFlight[1:]
			err = g.answer(g.deliver(sent))
		case len(g.deferred) > 0:
			symbol := g.deferred[0]
			g.deferred = g.deferred[1:]
			err = g.run(core.Command{Verb: core.Continue, Symbol: symbol})
		default:
			return nil
		}
	}
	return err
}

func (g *Stage) takeIncoming() {
	if g.incoming == nil {
		return
	}
	children, deferred := g.incoming()
	g.inFlight = append(g.inFlight, children...)
	for _, symbol := range deferred {
		g.noteDeferred(symbol)
	}
}

func (g *Stage) deliver(child core.Child) []core.Command {
	if child.Recalled {
		return g.street.Cancel(child)
	}
	g.showTape(child.Symbol)
	return g.street.Send(child)
}

func (g *Stage) answer(answers []core.Command) error {
	for i := range answers {
		answers[i].Input.More = true
		if err := g.run(answers[i]); err != nil {
			return err
		}
	}
	return nil
}

// showTape gives the other venues the bands, price test and halt that are in force here.
func (g *Stage) showTape(symbol market.Symbol) {
	s, _ := g.engine.Status(symbol)
	g.street.SetTape(symbol, street.Tape{Low: s.Low, High: s.High, PriceTest: s.PriceTest, Halted: s.Halted})
}

func (g *Stage) changeTape(c *core.Command) error {
	if err := g.run(*c); err != nil {
		return err
	}
	g.showTape(c.Symbol)
	return g.answer(g.street.FillResting(c.Symbol))
}

func (g *Stage) setQuote(c *core.Command) error {
	if in := &c.Input; in.Venue == g.home || g.dark.Has(in.Venue) || !core.ValidQuote(in.Bid) || !core.ValidQuote(in.Ask) {
		return g.run(*c) // for its refusal; the away market must not hear of it
	}
	g.showTape(c.Symbol)
	answers := g.street.SetQuote(c.Symbol, c.Input.Venue, false, c.Input.Bid, c.Input.Ask)
	g.quoted, c.Input.More = g.quoted.With(c.Input.Venue, true), len(answers) > 0
	if err := g.run(*c); err != nil {
		return err
	}
	return g.answer(answers)
}

func (g *Stage) setDark(c *core.Command) error {
	venue := c.Input.Venue
	if g.quoted.Has(venue) {
		return fmt.Errorf("%s has quoted as an exchange, so it cannot be dark", g.VenueName(venue))
	}
	for _, side := range []market.Quote{c.Input.Bid, c.Input.Ask} {
		if side != (market.Quote{}) && (side.Qty == 0 || !inRange(side.Price)) {
			return fmt.Errorf("%vx%d needs a size, and a price from %v to %v", side.Price, side.Qty, market.MinPrice, market.MaxPrice)
		}
	}
	if err := g.join(venue, true); err != nil {
		return err
	}
	g.showTape(c.Symbol)
	return g.answer(g.street.SetQuote(c.Symbol, venue, true, c.Input.Bid, c.Input.Ask))
}

func (g *Stage) runAuction(which router.TimeInForce, c *core.Command) error {
	if !inRange(c.Price) {
		return fmt.Errorf("price %v is not from %v to %v", c.Price, market.MinPrice, market.MaxPrice)
	}
	g.showTape(c.Symbol)
	return g.answer(g.street.Auction(c.Symbol, which, c.Price, c.Qty))
}

// inRange asks for no tick: a dark venue or an auction may trade between them.
func inRange(price market.Price) bool { return market.MinPrice <= price && price <= market.MaxPrice }
