package exchange

import (
	"cmp"
	"errors"
	"fmt"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/units"
)

// share is this unit's part of the symbols, and what it says of the rest.
type share struct {
	own        units.Span
	table      units.Table
	directions []string // for each Range, made ahead so that a reject allocates nothing
}

func newShare(table units.Table, unit uint8) share {
	s := share{own: table.Span(unit), table: table}
	for _, r := range table {
		s.directions = append(s.directions, directionsTo(r))
	}
	return s
}

const rejectTextBytes = 60

// directionsTo has as many whole addresses as fit a reject's text.
func directionsTo(r units.Range) string {
	text, joint := fmt.Sprint("the symbol is on unit ", r.Unit), ", at "
	for _, addr := range r.BOE {
		if len(text)+len(joint)+len(addr) <= rejectTextBytes {
			text, joint = text+joint+addr, ","
		}
	}
	return text
}

// refuse is for a symbol that is not the unit's own.
func (s *share) refuse(symbol market.Symbol) refusal {
	if !symbol.Valid() { // no other unit would take it either
		return refusalOf(core.BadSymbol)
	}
	return refusal{code: CodeSymbol, text: s.directions[s.table.Index(symbol)]}
}

// foreign reports whether a command is news of another unit's symbol, which the core would list.
func (s *share) foreign(c *core.Command) bool {
	switch c.Verb {
	case core.List, core.Quote, core.Bands, core.PriceTest, core.Halt, core.Sale, core.Auctions:
		return !s.own.Has(c.Symbol)
	default:
		return false
	}
}

// CheckNews says which unit news belongs to, if not to this one.
func (x *Exchange) CheckNews(c *core.Command) error {
	if !x.share.foreign(c) {
		return nil
	}
	return x.CheckSymbol(c.Symbol)
}

// CheckSymbol says which unit trades a symbol, if this one does not.
func (x *Exchange) CheckSymbol(symbol market.Symbol) error {
	if x.share.own.Has(symbol) {
		return nil
	}
	return errors.New(x.share.refuse(symbol).text)
}

// CheckShare says why the Exchange's state cannot go on as the unit of another Config.
func (x *Exchange) CheckShare(next Config) error {
	if unit := cmp.Or(next.Unit, 1); unit != x.config.Unit { // its IDs and its replays bear the number
		return fmt.Errorf("the data is that of unit %d, not %d: give each unit a folder of its own", x.config.Unit, unit)
	}
	own := next.Units.Span(x.config.Unit)
	if own == x.share.own {
		return nil
	}
	for i := range x.ports {
		for at := x.ports[i].oldest; at != 0; at = x.orders.at(at).newer {
			if symbol := x.orders.at(at).Symbol; !own.Has(symbol) {
				return fmt.Errorf("an order is open in %v, but unit %d now has the symbols %v: cancel it under the old table first", symbol, x.config.Unit, own)
			}
		}
	}
	return nil
}
