package sim

import (
	"maps"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/venues/sim/tape"
	"lowlat/router"
)

// A day is its regular hours and a short margin on each side. The night is left out.
const (
	openingBell = 9*time.Hour + 30*time.Minute
	bellToBell  = 6*time.Hour + 30*time.Minute
	margin      = 10 * time.Second

	auctionLots = 500 // the most that an auction has for lowlat's children
)

// phase is the part of the day, named by the auctions that take orders in it.
type phase router.Options

const (
	beforeOpen = phase(router.Open | router.Close)
	regular    = phase(router.Close)
	afterClose = phase(0)
)

func (m *model) enterPhase(next phase) {
	m.phase = next
	for _, s := range m.stocks {
		m.out.steer(core.Command{Verb: core.Auctions, Symbol: s.symbol, Input: core.Input{Auctions: router.Options(next)}})
	}
}

func (m *model) beginDay() {
	m.openAt = m.now + margin
	m.enterPhase(beforeOpen)
	m.after(margin, m.open)
}

func (m *model) open() {
	m.enterPhase(regular)
	m.report(0, "opening auctions")
	for _, s := range m.stocks {
		price := s.auctionPrice()
		s.tape.Open(m.now, price)
		m.cross(s, router.AtOpen, price)
	}
	m.after(bellToBell, m.close)
}

// reopen renews the quotes first, so that lowlat's queued orders meet at a midpoint of now.
func (m *model) reopen(s *stock) {
	price := s.auctionPrice()
	s.tape.Open(m.now, price)
	m.quoteAway(s)
	m.cross(s, router.AtReopen, price)
}

func (m *model) close() {
	m.enterPhase(afterClose)
	m.report(0, "closing auctions")
	for _, s := range m.stocks {
		price := s.auctionPrice()
		s.tape.Close(price)
		m.cross(s, router.AtClose, price)
		m.answer(m.street.Auction(s.symbol, router.AtReopen, price, 0)) // a pause that the close cut short
	}
	for _, id := range slices.Sorted(maps.Keys(m.posted)) {
		m.answer(m.street.Cancel(m.posted[id]))
	}
	m.after(margin, m.beginDay)
}

// auctionPrice is zero for a recorded symbol that has had no price yet.
func (s *stock) auctionPrice() market.Price {
	if s.fair == 0 {
		return s.tape.Last
	}
	return tape.Nearest(s.fair)
}

func (m *model) cross(s *stock, which router.TimeInForce, price market.Price) {
	m.publish(s)
	var qty market.Qty
	if price != 0 {
		qty = m.lots(auctionLots)
		m.out.steer(core.Command{Verb: core.Sale, Symbol: s.symbol, Price: price})
	}
	m.answer(m.street.Auction(s.symbol, which, price, qty))
}

// tooLate reports whether a child is for an auction that takes no orders now.
func (m *model) tooLate(child core.Child) bool {
	s := m.bySymbol[child.Symbol]
	switch child.TimeInForce {
	case router.AtOpen:
		return s == nil || m.phase != beforeOpen
	case router.AtReopen:
		return s == nil || !s.tape.Paused
	case router.AtClose:
		return s == nil || m.phase == afterClose
	}
	return false
}
