package admin

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"lowlat/core/market"
	"lowlat/internal/admin/view"
)

const (
	frameDepth  = 50
	frameTrades = 500
)

// source is what frames are made from.
type source interface {
	Book(symbol market.Symbol, depth int) (view.Book, error)
	Trades(symbol market.Symbol, since view.Cursor, limit int) ([]view.Trade, view.Cursor, error)
	Stats() (view.Stats, error)
	Symbols() ([]view.Symbol, error)
}

type frame struct {
	Book    *view.Book   `json:"book"`
	Trades  []view.Trade `json:"trades"`
	Stats   view.Stats   `json:"stats"`
	Symbols []string     `json:"symbols"`
}

// keepAlive stands in for a frame that cannot be made.
var keepAlive = []byte(": matching does not answer\n\n")

// A framer remembers how far along the tape each watched symbol has been shown.
type framer struct {
	source
	shown map[market.Symbol]place
}

type place struct {
	cursor view.Cursor
	last   view.Trade
}

// frame reads the exchange once for each symbol, however many watch it.
func (f *framer) frame(viewers []*viewer, deliver func(*viewer, []byte)) {
	bySymbol, shown := map[market.Symbol][]*viewer{}, map[market.Symbol]place{}
	for _, v := range viewers {
		bySymbol[v.symbol] = append(bySymbol[v.symbol], v)
	}
	common, failed := f.common()
	for symbol, group := range bySymbol {
		at, first, next, err := f.shown[symbol], []byte(nil), []byte(nil), failed
		if err == nil {
			first, next, err = f.texts(common, symbol, &at, slices.ContainsFunc(group, func(v *viewer) bool { return !v.begun }))
		}
		shown[symbol] = at
		for _, v := range group {
			switch {
			case err != nil:
				deliver(v, keepAlive)
			case v.begun:
				deliver(v, next)
			default:
				v.begun = true
				deliver(v, first)
			}
		}
	}
	f.shown = shown
}

func (f *framer) common() (common frame, err error) {
	if common.Stats, err = f.Stats(); err != nil {
		return common, err
	}
	symbols, err := f.Symbols()
	common.Symbols = make([]string, len(symbols))
	for i := range symbols {
		common.Symbols[i] = symbols[i].Symbol
	}
	return common, err
}

// texts gives a symbol's next frame, and a first frame if there are newcomers. One reading of the tape serves both,
// so that a newcomer joins the others with no trade missed or repeated.
func (f *framer) texts(content frame, symbol market.Symbol, at *place, newcomers bool) (first, next []byte, err error) {
	since := at.cursor
	if newcomers {
		since = 0
	}
	book, noBook := f.book(symbol)
	trades, cursor, noTrades := f.Trades(symbol, since, frameTrades)
	if err := cmp.Or(noBook, noTrades); err != nil {
		return nil, nil, err
	}
	if content.Book, content.Trades = book, listOf(trades); newcomers {
		first, err = content.text()
		seen := slices.IndexFunc(trades, func(t view.Trade) bool { return t.ExecID == at.last.ExecID && t.Time.Equal(at.last.Time) })
		content.Trades = content.Trades[seen+1:]
	}
	if at.cursor = cursor; len(trades) > 0 {
		at.last = trades[len(trades)-1]
	}
	next, failed := content.text()
	return first, next, cmp.Or(err, failed)
}

// book is nil for a symbol that does not exist yet: a viewer may wait for its first order.
func (f *framer) book(symbol market.Symbol) (*view.Book, error) {
	if symbol == everySymbol {
		return nil, nil
	}
	book, err := f.Book(symbol, frameDepth)
	if errors.Is(err, view.ErrNotFound) {
		return nil, nil
	}
	return &book, err
}

func (f *frame) text() ([]byte, error) {
	data, err := json.Marshal(f)
	return fmt.Appendf(nil, "event: frame\ndata: %s\n\n", data), err
}
