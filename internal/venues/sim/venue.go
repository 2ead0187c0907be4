package sim

import (
	"cmp"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// venue is another trading centre's character.
type venue struct {
	number   market.Venue
	latency  time.Duration // of a child or a cancel, there and back
	fillRate float64       // the chance that an IOC child finds the quote still there
	lots     int           // the most that it quotes; with none, it only plays a recording
	dark     bool
	name     string
}

var venues = []venue{
	{number: market.NASDAQ, latency: 400 * time.Microsecond, fillRate: 0.97, lots: 10},
	{number: market.NYSE, latency: 700 * time.Microsecond, fillRate: 0.96, lots: 10},
	{number: market.ARCA, latency: 650 * time.Microsecond, fillRate: 0.95, lots: 6},
	{number: market.BZX, latency: 100 * time.Microsecond, fillRate: 0.98, lots: 6},
	{number: market.BYX, latency: 110 * time.Microsecond, fillRate: 0.93, lots: 3},
	{number: market.EDGX, latency: 120 * time.Microsecond, fillRate: 0.98, lots: 6},
	{number: market.EDGA, latency: 120 * time.Microsecond, fillRate: 0.94, lots: 3},
	{number: market.IEX, latency: 1100 * time.Microsecond, fillRate: 0.85, lots: 4},
	{number: market.FirstOtherVenue, latency: 1500 * time.Microsecond, fillRate: 0.5, lots: 5, dark: true, name: "DRK1"},
	{number: market.FirstOtherVenue + 1, latency: 3 * time.Millisecond, fillRate: 0.3, lots: 20, dark: true, name: "DRK2"},
}

// The chances, each beat, that a venue changes a quote that it need not, and that a symbol trades away.
const (
	requoteChance = 0.2
	saleChance    = 0.6
)

// addVenues takes in every exchange, so that an order directed to any of them has an answer.
func (m *model) addVenues(leftOut market.VenueSet) {
	add := func(v venue) {
		if !leftOut.Has(v.number) && m.byNumber[v.number] == nil {
			v.name = cmp.Or(v.name, v.number.String())
			m.venues, m.byNumber[v.number] = append(m.venues, &v), &v
		}
	}
	for _, v := range venues {
		add(v)
	}
	for number := market.EDGX; number < market.FirstOtherVenue; number++ {
		add(venue{number: number, latency: 800 * time.Microsecond, fillRate: 0.95})
	}
}

func (m *model) quoteAway(s *stock) {
	if !s.madeUp() {
		return
	}
	for _, v := range m.venues {
		if v.lots > 0 && (m.quoteChance.Float64() < requoteChance || m.mustRequote(s, v)) {
			m.setQuote(s, v, m.newQuote(s, v, market.Buy), m.newQuote(s, v, market.Sell))
		}
	}
}

func (m *model) mustRequote(s *stock, v *venue) bool {
	bid, ask := m.street.Quote(s.symbol, v.number)
	return v.dark || v.number == s.listing && m.behindBest(s, bid, ask) ||
		bid.Qty == 0 || ask.Qty == 0 || m.stale(s, market.Buy, bid.Price) || m.stale(s, market.Sell, ask.Price)
}

func (m *model) behindBest(s *stock, bid, ask market.Quote) bool {
	return bid.Price < m.quotePrice(s, market.Buy, 0) || ask.Price > m.quotePrice(s, market.Sell, 0)
}

// newQuote keeps the listing market at the best price, and dark venues at the midpoint.
func (m *model) newQuote(s *stock, v *venue, side market.Side) market.Quote {
	quote := market.Quote{Qty: m.lots(v.lots)}
	if v.dark {
		quote.Price = (m.quotePrice(s, market.Buy, 0) + m.quotePrice(s, market.Sell, 0)) / 2
	} else {
		quote.Price = m.quotePrice(s, side, either(v.number == s.listing, 0, m.quoteChance.IntN(3)))
	}
	return quote
}

func (m *model) setQuote(s *stock, v *venue, bid, ask market.Quote) {
	if !v.dark {
		m.out.steer(core.Command{Verb: core.Quote, Symbol: s.symbol, Input: core.Input{Venue: v.number, Bid: bid, Ask: ask}})
	}
	m.answerAndPrint(s.symbol, m.street.SetQuote(s.symbol, v.number, v.dark, bid, ask))
}

// sellAway prints a trade between strangers.
func (m *model) sellAway(s *stock) {
	bid, ask := m.best(s)
	price := either(m.quoteChance.IntN(2) == 0, bid, ask)
	if m.quoteChance.Float64() < saleChance && bid != 0 && bid < ask && s.inBands(price) {
		m.awaySale(s, price)
	}
}

// send has a child arrive after the whole round trip. Its answer is then at once, so that no later quote overtakes it.
func (m *model) send(child core.Child) {
	v := m.byNumber[child.Venue]
	m.after(v.latency, func() {
		if missed := child.TimeInForce == router.IOC && m.fillChance.Float64() >= v.fillRate; missed || m.tooLate(child) {
			m.out.steer(core.Command{Verb: core.AwayReturn, ID: child.ID, Qty: child.Qty, Input: core.Input{Venue: child.Venue}})
			return
		}
		if child.TimeInForce == router.Day {
			m.posted[child.ID] = child
		}
		m.answerAndPrint(child.Symbol, m.street.Send(child))
	})
}

func (m *model) cancel(child core.Child) {
	m.after(m.byNumber[child.Venue].latency, func() { m.answer(m.street.Cancel(child)) })
}

func (m *model) answer(answers []core.Command) {
	for _, answer := range answers {
		if answer.Input.Leaves == 0 {
			delete(m.posted, answer.ID)
		}
		m.out.steer(answer)
	}
}

// answerAndPrint also puts the fills on the tape.
func (m *model) answerAndPrint(symbol market.Symbol, answers []core.Command) {
	m.answer(answers)
	for _, answer := range answers {
		if s := m.bySymbol[symbol]; s != nil && answer.Verb == core.AwayFill {
			m.awaySale(s, answer.Price)
		}
	}
}
