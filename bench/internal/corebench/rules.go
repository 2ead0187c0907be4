package corebench

import (
	"errors"
	"math/rand/v2"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// Rules is a flow in which a third of the orders are pegs, hidden, Post Only or sliding, under a moving NBBO.
type Rules []step

// A step is a command, packed so that reading the flow does not swamp what is measured.
type step struct {
	id           core.OrderID
	price, ask   market.Price // for a quote, price is the bid
	qty          market.Qty
	instructions core.Instructions
	verb         core.Verb
	side         market.Side
	timeInForce  core.TimeInForce
	peg          core.Peg
	venue        market.Venue
}

// fill sets the fields that the step's verb reads.
func (s *step) fill(c *core.Command) {
	if c.Verb, c.ID = s.verb, s.id; s.verb == core.Quote {
		c.Input.Venue, c.Input.Bid, c.Input.Ask = s.venue, market.Quote{Price: s.price, Qty: s.qty}, market.Quote{Price: s.ask, Qty: s.qty}
		return
	}
	c.Side, c.Qty, c.Price, c.TimeInForce, c.Instructions, c.Terms.Peg = s.side, s.qty, s.price, s.timeInForce, s.instructions, s.peg
}

// Len is the number of messages, quotes included.
func (flow Rules) Len() int { return len(flow) }

// Play turns each step into a command as it goes.
func (flow Rules) Play(engine *core.Engine) Tally {
	var tally Tally
	command := core.Command{Symbol: symbol}
	for i := range flow {
		flow[i].fill(&command)
		tally.read(engine.Apply(&command))
	}
	return tally
}

// NewRules makes n messages. One in ten is an away quote, of which half move the NBBO. The rest are
// new orders, cancels and replaces, with about a thousand orders resting.
func NewRules(n int, seed uint64) (flow Rules, err error) {
	engine, err := core.New(core.Config{Orders: 1 << 16, Symbols: 1})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()
	maker := rulesMaker{random: rand.New(rand.NewPCG(seed, 0)), engine: engine, bid: 50 * market.Dollar}
	command := core.Command{Symbol: symbol}
	for len(flow) < n {
		next := maker.next()
		next.fill(&command)
		engine.Apply(&command)
		flow = append(flow, next)
	}
	return flow, nil
}

// rulesMaker plays the flow as it makes it, so that it cancels only what is still open.
type rulesMaker struct {
	random *rand.Rand
	engine *core.Engine
	bid    market.Price
	open   []core.OrderID
}

const (
	awaySpread    = 4 * market.Cent
	restingOrders = 1000
)

func (m *rulesMaker) next() step {
	switch roll := m.random.IntN(100); {
	case roll < 10:
		return m.quote()
	case roll < 50 || m.engine.Len() < restingOrders:
		return m.order()
	}
	o := m.recent()
	if m.random.IntN(6) == 0 {
		return step{verb: core.Replace, id: o.ID, side: o.Side, qty: o.Qty, price: m.behind(o.Side)}
	}
	return step{verb: core.Cancel, id: o.ID}
}

func (m *rulesMaker) quote() step {
	if m.random.IntN(2) == 0 {
		m.bid = max(10*market.Dollar, m.bid+market.Price(2*m.random.IntN(2)-1)*market.Cent)
	}
	return step{verb: core.Quote, venue: market.NYSE, price: m.bid, ask: m.bid + awaySpread, qty: m.size()}
}

func (m *rulesMaker) order() step {
	side := market.Buy + market.Side(m.random.IntN(2))
	s := step{verb: core.Enter, id: core.OrderID(m.random.Uint64()), side: side, qty: m.size(), price: m.behind(side), instructions: core.BookOnly}
	switch roll := m.random.IntN(24); roll {
	case 0:
		s.peg, s.price = core.PegMid, m.fromTouch(side, awaySpread)
	case 1:
		s.peg, s.price, s.instructions = core.PegPrimary, m.fromTouch(side, market.Cent), core.Hidden
	case 2, 3:
		s.instructions |= core.Hidden
	case 4, 5:
		s.instructions, s.price = core.PostOnly, m.fromTouch(side, market.Price(m.random.IntN(5)-1)*market.Cent)
	case 6, 7: // locks the away quote, and so slides
		s.price = m.fromTouch(side, awaySpread)
	case 8:
		s.timeInForce, s.price = core.IOC, m.fromTouch(side, awaySpread)
	}
	m.open = append(m.open, s.id)
	return s
}

func (m *rulesMaker) size() market.Qty { return market.Qty(100 * (1 + m.random.IntN(5))) }

func (m *rulesMaker) behind(side market.Side) market.Price {
	return m.fromTouch(side, market.Price(1-min(500, int(m.random.ExpFloat64()*20)))*market.Cent)
}

// fromTouch gives a price that is more aggressive than its side of the away quote by some amount.
func (m *rulesMaker) fromTouch(side market.Side, by market.Price) market.Price {
	if side == market.Buy {
		return m.bid + by
	}
	return m.bid + awaySpread - by
}

// recent picks an open order, usually a young one.
func (m *rulesMaker) recent() core.Order {
	for {
		i := len(m.open) - 1 - min(len(m.open)-1, int(m.random.ExpFloat64()*50))
		if o, open := m.engine.Order(m.open[i]); open {
			return o
		}
		m.open = slices.Delete(m.open, i, i+1)
	}
}
