package exchange

import (
	"lowlat/core"
	"lowlat/core/market"
)

// A move is the part of one side of a book to look at again, once a command's events have been reported.
type move struct {
	symbol market.Symbol
	price  market.Price // the least aggressive that an order moved to
	count  market.Qty   // of pegs, at most
	side   market.Side
}

// moves has room for two a symbol.
type moves []move

// note joins the moves of a side. The core finishes with one symbol before the next.
func (all *moves) note(e *core.Event) {
	side := min(e.Side, market.Sell)
	for i := len(*all) - 1; i >= 0 && (*all)[i].symbol == e.Symbol; i-- {
		if m := &(*all)[i]; m.side == side {
			m.count += e.Qty
			if m.endsBefore(e.Price) {
				m.price = e.Price
			}
			return
		}
	}
	*all = append(*all, move{symbol: e.Symbol, price: e.Price, count: e.Qty, side: side})
}

func (m *move) endsBefore(ranked market.Price) bool {
	return ranked != m.price && (ranked < m.price) == (m.side == market.Buy)
}
