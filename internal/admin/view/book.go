package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
)

const (
	defaultDepth = 20
	maxDepth     = 500

	ordersAtOnce = 512 // that one look visits on a side
	looksAtBook  = 16
)

// A ladder is one side of a book as far as it has been read.
type ladder struct {
	side   market.Side
	levels []core.Level // its capacity is the depth wanted
	more   bool
}

func (l *ladder) wanting() bool { return l.more && len(l.levels) < cap(l.levels) }

func (l *ladder) readOn(engine *core.Engine, symbol market.Symbol, budget int) {
	if !l.wanting() {
		return
	}
	have, behind := len(l.levels), market.Price(0)
	if have != 0 {
		behind = l.levels[have-1].Price
	}
	n, more := engine.Levels(l.levels[have:cap(l.levels)], symbol, l.side, behind, budget)
	l.levels, l.more = l.levels[:have+n], more
}

// A reading is the copy that a Book is made from.
type reading struct {
	symbol     market.Symbol
	status     core.Status
	listed     bool
	tally      history.Tally
	bids, asks ladder
}

func newReading(symbol market.Symbol, depth int) *reading {
	depth = within(depth, defaultDepth, maxDepth)
	return &reading{symbol: symbol, bids: ladder{market.Buy, make([]core.Level, 0, depth), true}, asks: ladder{market.Sell, make([]core.Level, 0, depth), true}}
}

// readOn takes the status with the best levels, so that those agree.
func (r *reading) readOn(engine *core.Engine, budget int) {
	if !r.listed {
		r.status, r.listed = engine.Status(r.symbol)
	}
	r.bids.readOn(engine, r.symbol, budget)
	r.asks.readOn(engine, r.symbol, budget)
}

func (r *reading) book() Book {
	s := &r.status
	b := Book{
		Symbol: r.symbol.String(), Halted: s.Halted, ShortSaleTest: s.PriceTest, Last: Price(r.tally.Last), Volume: r.tally.Volume,
		NBBO: Spread{Price(s.Bid), Price(s.Ask)}, Away: Spread{Price(s.AwayBid), Price(s.AwayAsk)}, Bands: Bands{Price(s.Low), Price(s.High)},
	}
	b.Bids, b.Asks = r.bids.copyTo(&b), r.asks.copyTo(&b)
	return b
}

func (l *ladder) copyTo(b *Book) []Level {
	levels := make([]Level, len(l.levels))
	b.Truncated = b.Truncated || l.more
	for i, v := range l.levels {
		levels[i] = Level{Price(v.Price), v.Displayed, v.Hidden, v.Slid, v.Orders, v.Partial}
		b.Truncated = b.Truncated || v.Partial
	}
	return levels
}

// BookOf reads an engine that the caller owns. A symbol that is not listed has an empty book. Last and Volume are left zero.
func BookOf(engine *core.Engine, symbol market.Symbol, depth int) Book {
	r := newReading(symbol, depth)
	r.readOn(engine, math.MaxInt)
	return r.book()
}

// Book takes a depth of 0 as the default.
func (x *Exchange) Book(symbol market.Symbol, depth int) (Book, error) {
	r := newReading(symbol, depth)
	for looks := 0; looks < looksAtBook && (r.bids.wanting() || r.asks.wanting()); looks++ {
		if err := x.look(func(state *exchange.Exchange) {
			r.readOn(state.Core(), ordersAtOnce)
			r.tally = x.config.History.Tally(symbol)
		}); err != nil {
			return Book{}, err
		}
	}
	if !r.listed {
		return Book{}, fmt.Errorf("%w: symbol %v is not listed", ErrNotFound, symbol)
	}
	return r.book(), nil
}

type listing struct {
	symbol market.Symbol
	status core.Status
	tally  history.Tally
}

// Symbols lists them by name.
func (x *Exchange) Symbols() ([]Symbol, error) {
	found, err := gather(x, core.MaxSymbols, func(state *exchange.Exchange, found []listing) ([]listing, bool) {
		books := state.Core()
		for end := min(len(found)+copiesAtOnce, books.Listed()); len(found) < end; {
			symbol := books.Symbol(len(found))
			status, _ := books.Status(symbol)
			found = append(found, listing{symbol, status, x.config.History.Tally(symbol)})
		}
		return found, len(found) == books.Listed()
	})
	symbols := make([]Symbol, len(found))
	for i, l := range found {
		s := &l.status
		symbols[i] = Symbol{l.symbol.String(), s.Halted, s.PriceTest, Price(s.Bid), Price(s.Ask), Price(l.tally.Last), l.tally.Volume}
	}
	slices.SortFunc(symbols, func(a, b Symbol) int { return strings.Compare(a.Symbol, b.Symbol) })
	return symbols, err
}
