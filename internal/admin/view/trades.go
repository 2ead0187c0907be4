package view

import (
	"lowlat/core/market"
)

const (
	defaultTrades = 100
	maxTrades     = 5000
)

// A Cursor is a place on the tape. Zero is its start.
type Cursor uint64

// Trades gives the newest trades since a Cursor, newest last, and the Cursor to ask with next. A zero symbol is all.
func (x *Exchange) Trades(symbol market.Symbol, since Cursor, limit int) ([]Trade, Cursor, error) {
	mark, err := x.mark()
	if err != nil {
		return nil, since, err
	}
	found, last := mark.Trades(symbol, uint64(since), within(limit, defaultTrades, maxTrades))
	trades := make([]Trade, len(found))
	for i, t := range found {
		trade := &trades[len(trades)-1-i]
		*trade = Trade{timeOf(t.Time), t.Symbol.String(), Price(t.Price), t.Qty, OrderID(t.ExecID), nil, min(t.Taker, market.Sell).String()}
		if t.Venue != 0 {
			trade.Venue = new(x.config.VenueName(t.Venue))
		}
	}
	return trades, Cursor(last), nil
}
