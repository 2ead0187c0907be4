package sim

import (
	"math"

	"lowlat/core/market"
	"lowlat/internal/venues/sim/tape"
)

// stock is one symbol across the market.
type stock struct {
	symbol  market.Symbol
	listing market.Venue
	tier    uint8

	recordedQuotes, recordedFlow bool

	anchor, beta, drift float64
	fair                market.Price // zero while a recording has given none

	tape      *tape.Tape
	published tape.State
	ladder    [2][makerLevels]restingOrder
}

// reversion is the share of its drift that a fair value gives back each beat. It keeps days without end near the first.
const reversion = 0.0002

var sides = [2]market.Side{market.Buy, market.Sell}

func (s *stock) madeUp() bool { return !s.recordedQuotes && !s.recordedFlow }

func (m *model) addStock(symbol market.Symbol, listing market.Venue, tier uint8, priorClose market.Price) *stock {
	s := &stock{symbol: symbol, listing: listing, tier: tier, tape: tape.New(tier, priorClose)}
	m.stocks, m.bySymbol[symbol] = append(m.stocks, s), s
	return s
}

func (m *model) addListing(l listing) {
	if symbol := market.MustSymbol(l.ticker); m.bySymbol[symbol] == nil {
		price := either(m.day.subDollar, l.subDollar, l.price)
		s := m.addStock(symbol, l.venue, l.tier, price)
		s.anchor, s.beta, s.fair = float64(price), l.beta, price
	}
}

func (m *model) moveFair(s *stock) {
	if s.madeUp() {
		s.drift += m.fairChance.NormFloat64()*m.day.volatility*math.Sqrt(m.beat.Seconds()) - s.drift*reversion
		s.fair = market.Price(s.anchor * math.Exp(s.drift) * (1 + s.beta*m.day.shockAt(m.now-m.openAt)))
	} else if bid, ask := m.best(s); bid != 0 && ask != 0 {
		s.fair = (bid + ask) / 2
	}
}

// quotePrice is where to quote a side so many steps behind the best. Nobody bids above the
// upper band or offers below the lower, so a fair value outside them makes a limit state.
func (m *model) quotePrice(s *stock, side market.Side, behind int) market.Price {
	tick := either(s.fair >= market.Dollar, market.Cent, 1)
	step := max(tick, market.Price(float64(s.fair)*m.day.spread))
	distance := step/2 + 1 + step*market.Price(behind)
	if side == market.Buy {
		bid := s.fair - distance
		bid = tape.Nearest(either(bid >= market.Dollar, bid-bid%market.Cent, bid))
		return either(s.tape.High != 0, min(bid, s.tape.High), bid)
	}
	ask := s.fair + distance
	return max(tape.Nearest(either(ask >= market.Dollar, ask+market.Cent/2-1, ask)), s.tape.Low)
}

// stale reports whether a price is more aggressive than anyone would now quote.
func (m *model) stale(s *stock, side market.Side, price market.Price) bool {
	best := m.quotePrice(s, side, 0)
	return either(side == market.Buy, price > best, price < best)
}

// best gives the other exchanges' best bid and offer, of those that the bands let trade.
func (m *model) best(s *stock) (bestBid, bestAsk market.Price) {
	for _, v := range m.venues {
		if v.dark {
			continue
		}
		bid, ask := m.street.Quote(s.symbol, v.number)
		if s.tape.High == 0 || bid.Price <= s.tape.High {
			bestBid = max(bestBid, bid.Price)
		}
		if ask.Qty > 0 && ask.Price >= s.tape.Low && (bestAsk == 0 || ask.Price < bestAsk) {
			bestAsk = ask.Price
		}
	}
	return bestBid, bestAsk
}

func (s *stock) inBands(price market.Price) bool {
	return s.tape.High == 0 || s.tape.Low <= price && price <= s.tape.High
}

func (m *model) lots(most int) market.Qty { return market.Qty(100 * (1 + m.quoteChance.IntN(most))) }
