package sim

import (
	"lowlat/core"
	"lowlat/core/market"
)

const (
	makerLevels = 5    // orders a side, which bounds the background's open orders
	takeChance  = 0.25 // each beat

	// madeUpIDs is above the IDs of a recording's orders.
	madeUpIDs core.OrderID = 1 << 63
)

// restingOrder is what a maker last sent for one level. The maker does not follow its fills:
// it renews each level now and then, and a cancel that comes too late does no harm.
type restingOrder struct {
	id    core.OrderID
	price market.Price
}

// makeMarket cancels before it enters, so that the maker does not trade with itself.
func (m *model) makeMarket(s *stock) {
	if s.recordedFlow || s.fair == 0 {
		return
	}
	for i, side := range sides {
		for level := range s.ladder[i] {
			o := &s.ladder[i][level]
			if o.id != 0 && (s.tape.Paused || m.stale(s, side, o.price) || m.quoteChance.IntN(2+2*level) == 0) {
				m.out.order(core.Command{Verb: core.Cancel, ID: o.id})
				o.id = 0
			}
		}
	}
	if !s.tape.Paused {
		m.fillLadder(s)
	}
}

func (m *model) fillLadder(s *stock) {
	for i, side := range sides {
		for level := range s.ladder[i] {
			if o := &s.ladder[i][level]; o.id == 0 {
				o.price = m.quotePrice(s, side, level)
				o.id = m.enter(s, side, m.lots(4+2*level), o.price, core.Day)
			}
		}
	}
}

func (m *model) takeLiquidity(s *stock) {
	if !s.recordedFlow && s.fair != 0 && !s.tape.Paused && m.quoteChance.Float64() < takeChance {
		side := sides[m.quoteChance.IntN(2)]
		m.enter(s, side, m.lots(2), m.quotePrice(s, side.Opposite(), 0), core.IOC)
	}
}

func (m *model) enter(s *stock, side market.Side, qty market.Qty, price market.Price, tif core.TimeInForce) core.OrderID {
	m.lastID++
	id := madeUpIDs | m.lastID
	m.out.order(core.Command{Verb: core.Enter, ID: id, Symbol: s.symbol, Side: side, Qty: qty, Price: price, TimeInForce: tif, Instructions: core.BookOnly})
	return id
}
