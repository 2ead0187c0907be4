package load

import (
	"math/rand/v2"
	"slices"

	"lowlat/core/market"
)

// verb is the kind of a message to the exchange.
type verb uint8

const (
	enter verb = iota + 1
	cancel
	modify
)

// message is one step of the flow. Messages are numbered from 1, and an order takes the number
// of the message that entered or last modified it as its ID.
type message struct {
	verb   verb
	number uint64
	target uint64 // the order to cancel or modify
	symbol market.Symbol
	side   market.Side
	price  market.Price
	qty    market.Qty
	ioc    bool
}

// The shape of the flow. What the shares leave over is new Day orders.
const (
	crossPercent  = 5
	modifyPercent = 15
	cancelPercent = 36

	maxQueue   = 32 // open orders on one side of one symbol
	roundLot   = market.Qty(100)
	startPrice = 100 * market.Dollar
	maxDrift   = market.Dollar
)

// mix makes the order flow. It never hears from the exchange, so a seed always gives the same
// messages. It works out its own fills instead, and so cancels and modifies only orders that
// are open unless another member has traded with them.
type mix struct {
	random *rand.Rand
	stocks []stock
	count  uint64
}

// stock is the mix's own view of one symbol.
type stock struct {
	symbol market.Symbol
	fair   market.Price // orders are priced around it
	queues [2][]order   // bids and offers, in priority order
}

type order struct {
	id          uint64
	price       market.Price
	qty, leaves market.Qty
}

func newMix(seed uint64, symbols []market.Symbol) *mix {
	m := &mix{random: rand.New(rand.NewPCG(seed, 0))}
	for _, symbol := range symbols {
		queues := [2][]order{make([]order, 0, maxQueue), make([]order, 0, maxQueue)}
		m.stocks = append(m.stocks, stock{symbol: symbol, fair: startPrice, queues: queues})
	}
	return m
}

func (m *mix) next() message {
	m.count++
	s := &m.stocks[m.skewed(len(m.stocks))]
	next := message{number: m.count, symbol: s.symbol, side: market.Buy + market.Side(m.random.IntN(2))}
	open := len(*s.queue(next.side))
	switch roll := m.random.IntN(100); {
	case roll < crossPercent:
		m.cross(s, &next)
	case open == 0:
		m.quote(s, &next)
	case roll < crossPercent+modifyPercent:
		m.modify(s, &next)
	case roll < crossPercent+modifyPercent+cancelPercent || open == maxQueue:
		o := s.remove(next.side, m.random.IntN(open))
		next.verb, next.target, next.qty = cancel, o.id, o.qty
	default:
		m.quote(s, &next)
	}
	return next
}

// quote enters a Day order near the fair price.
func (m *mix) quote(s *stock, next *message) {
	next.verb, next.price, next.qty = enter, m.passivePrice(s, next.side), m.size()
	s.enter(next.side, order{next.number, next.price, next.qty, next.qty})
}

// cross sends an IOC order at the best opposite price, and moves the fair price its way.
func (m *mix) cross(s *stock, next *message) {
	next.verb, next.ioc, next.price, next.qty = enter, true, s.fair, m.size()
	if opposite := *s.queue(next.side.Opposite()); len(opposite) > 0 {
		next.price = opposite[0].price
	}
	s.trade(next.side, next.price, next.qty)
	s.fair = min(max(s.fair+tick(next.side), startPrice-maxDrift), startPrice+maxDrift)
}

// modify moves an order to a new price or, where it can, half the time cuts its size in place.
func (m *mix) modify(s *stock, next *message) {
	queue := *s.queue(next.side)
	at := m.random.IntN(len(queue))
	o := queue[at]
	next.verb, next.target, o.id = modify, o.id, next.number
	if o.leaves > roundLot && m.random.IntN(2) == 0 {
		o.qty, o.leaves = o.qty-roundLot, o.leaves-roundLot
		queue[at] = o
	} else {
		if o.price = m.passivePrice(s, next.side); o.price == queue[at].price {
			o.price -= tick(next.side)
		}
		s.remove(next.side, at)
		s.enter(next.side, o)
	}
	next.price, next.qty = o.price, o.qty
}

func (m *mix) passivePrice(s *stock, side market.Side) market.Price {
	return s.fair - tick(side)*market.Price(1+m.skewed(12))
}

func (m *mix) size() market.Qty {
	if m.random.IntN(4) == 0 {
		return market.Qty(1 + m.random.IntN(int(roundLot)-1))
	}
	return roundLot * market.Qty(1+m.skewed(10))
}

// skewed draws from [0, n), low values more often.
func (m *mix) skewed(n int) int { return min(m.random.IntN(n), m.random.IntN(n)) }

// tick is one cent in the direction that makes an order on this side more aggressive.
func tick(side market.Side) market.Price {
	if side == market.Buy {
		return market.Cent
	}
	return -market.Cent
}

// better reports whether a ranks ahead of b on this side.
func better(side market.Side, a, b market.Price) bool { return (a-b)*tick(side) > 0 }

func (s *stock) queue(side market.Side) *[]order { return &s.queues[side-market.Buy] }

func (s *stock) enter(side market.Side, o order) {
	if o.leaves = s.trade(side, o.price, o.leaves); o.leaves == 0 {
		return
	}
	queue := s.queue(side)
	at := len(*queue)
	for at > 0 && better(side, o.price, (*queue)[at-1].price) {
		at--
	}
	*queue = slices.Insert(*queue, at, o)
}

// trade takes shares from the opposite queue, and gives what is left of qty.
func (s *stock) trade(side market.Side, limit market.Price, qty market.Qty) market.Qty {
	opposite := s.queue(side.Opposite())
	for qty > 0 && len(*opposite) > 0 && !better(side, (*opposite)[0].price, limit) {
		resting := &(*opposite)[0]
		filled := min(qty, resting.leaves)
		qty -= filled
		if resting.leaves -= filled; resting.leaves == 0 {
			s.remove(side.Opposite(), 0)
		}
	}
	return qty
}

func (s *stock) remove(side market.Side, at int) order {
	queue := s.queue(side)
	o := (*queue)[at]
	*queue = slices.Delete(*queue, at, at+1)
	return o
}
