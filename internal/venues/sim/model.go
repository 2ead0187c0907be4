// Package sim owns the simulated national market: other venues, a listing market, the tape and background traders.
//
// The model is a discrete-event simulation with no clock, goroutine or I/O of its own, so a seed and
// what lowlat sends it decide all that it does. A Market drives it in real time against a running exchange.
package sim

import (
	"math/rand/v2"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/scenario/replay"
	"lowlat/internal/scenario/street"
	"lowlat/internal/scenario/taq"
	"lowlat/internal/venues/away"
)

// Config describes a market. Day and Home must be set.
type Config struct {
	Day  Day
	Seed uint64
	Home market.Venue    // lowlat's own venue, which is left out
	Real market.VenueSet // those that it is linked to, likewise

	Symbols units.Span // the matching unit's; the rest are left out, of recordings too

	// A symbol that a recording names is not made up.
	Quotes []taq.Quote
	Flow   []replay.Message
}

// outlet takes all that the model does.
type outlet interface {
	steer(core.Command) // news of the market, or a venue's answer
	order(core.Command) // a background trader's Enter, Cancel or Replace
	report(clock string, symbol market.Symbol, news string)
}

// beatOf gives how often prices move. Beside a recording it is at most 20 times a real second, or that could not keep its pace.
func beatOf(config *Config) time.Duration {
	const usual = 500 * time.Millisecond
	if len(config.Quotes)+len(config.Flow) == 0 {
		return usual
	}
	return max(usual, time.Duration(config.Day.Speed*float64(time.Second/20)))
}

type model struct {
	agenda
	day    Day
	beat   time.Duration
	out    outlet
	street *street.Street

	venues   []*venue // in the order of the routing table
	byNumber [market.MaxVenue + 1]*venue
	stocks   []*stock
	bySymbol map[market.Symbol]*stock

	// Each has chance of its own, so that what members do cannot change the fair values.
	fairChance, quoteChance, fillChance *rand.Rand

	openAt time.Duration // today's
	phase  phase
	posted map[core.OrderID]core.Child // Day children that may be resting
	lastID core.OrderID                // of the background traders' orders
}

func newModel(config Config, out outlet) *model {
	chance := func(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(config.Seed, stream)) }
	m := &model{
		day: config.Day, beat: beatOf(&config), out: out, street: street.New(),
		bySymbol: map[market.Symbol]*stock{}, posted: map[core.OrderID]core.Child{},
		fairChance: chance(1), quoteChance: chance(2), fillChance: chance(3),
	}
	m.addVenues(config.Real.With(config.Home, true))
	m.after(0, m.list)
	m.after(0, m.beginDay)
	m.addQuotes(within(config.Symbols, config.Quotes, func(q taq.Quote) market.Symbol { return q.Symbol }))
	m.addFlow(within(config.Symbols, config.Flow, func(message replay.Message) market.Symbol { return message.Symbol }))
	for _, l := range listings {
		if config.Symbols.Has(market.MustSymbol(l.ticker)) {
			m.addListing(l)
		}
	}
	m.after(0, m.pulse)
	return m
}

func (m *model) list() {
	for _, s := range m.stocks {
		m.out.steer(core.Command{Verb: core.List, Symbol: s.symbol, Input: core.Input{Venue: s.listing, Tier: s.tier}})
	}
}

func (m *model) pulse() {
	for _, s := range m.stocks {
		m.moveFair(s)
		if s.tape.PauseOver(m.now) {
			m.reopen(s)
		}
		if !s.tape.Paused {
			m.trade(s)
		}
	}
	m.after(m.beat, m.pulse)
}

// trade is one beat of a symbol that is not paused.
func (m *model) trade(s *stock) {
	m.quoteAway(s)
	m.sellAway(s)
	bid, ask := m.best(s)
	s.tape.Review(m.now, bid, ask)
	m.publish(s)
	m.makeMarket(s)
	m.takeLiquidity(s)
}

// localTrade puts one of lowlat's own trades on the tape. The core needs no telling of that sale.
func (m *model) localTrade(trade away.Trade) {
	if s := m.bySymbol[trade.Symbol]; s != nil {
		s.tape.Sale(m.now, trade.Price)
		m.publish(s)
	}
}

func (m *model) awaySale(s *stock, price market.Price) {
	s.tape.Sale(m.now, price)
	m.publish(s)
	m.out.steer(core.Command{Verb: core.Sale, Symbol: s.symbol, Price: price})
}

// publish tells every venue what has changed on the tape.
func (m *model) publish(s *stock) {
	was, is := s.published, s.tape.State
	if was == is {
		return
	}
	s.published = is
	m.street.SetTape(s.symbol, street.Tape{Low: is.Low, High: is.High, PriceTest: is.Breaker, Halted: is.Paused})
	if was.Low != is.Low || was.High != is.High {
		m.out.steer(core.Command{Verb: core.Bands, Symbol: s.symbol, Input: core.Input{Low: is.Low, High: is.High}})
	}
	if was.Breaker != is.Breaker {
		m.out.steer(core.Command{Verb: core.PriceTest, Symbol: s.symbol, Input: core.Input{On: is.Breaker}})
		m.report(s.symbol, either(is.Breaker, "short sale breaker on", "short sale breaker off"))
	}
	if is.LimitState && !was.LimitState {
		m.report(s.symbol, "limit state, bands "+is.Low.String()+" to "+is.High.String())
	}
	if was.Paused != is.Paused {
		m.out.steer(core.Command{Verb: core.Halt, Symbol: s.symbol, Input: core.Input{On: is.Paused}})
		m.report(s.symbol, either(is.Paused, "paused for five minutes", "trading again at "+s.tape.Last.String()))
	}
}

func (m *model) report(symbol market.Symbol, news string) {
	clock := time.Time{}.Add(openingBell + m.now - m.openAt)
	m.out.report(clock.Format(time.TimeOnly), symbol, news)
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}
