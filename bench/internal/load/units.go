package load

import (
	"fmt"
	"slices"
	"strings"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
)

// A target is a matching unit, and what is traded there.
type target struct {
	unit    uint8  // zero if there is no table
	addr    string // a cluster's has commas
	symbols []market.Symbol
}

// targets leaves out a unit that has none of the symbols.
func (c Config) targets() (targets []target, err error) {
	symbols, err := parseSymbols(c.tickers())
	if err != nil || len(c.Units) == 0 {
		return []target{{addr: c.Addr, symbols: symbols}}, err
	}
	if err := c.Units.Check(c.Units[0].Unit); err != nil {
		return nil, err
	}
	for _, r := range c.Units {
		span := c.Units.Span(r.Unit)
		own := slices.DeleteFunc(slices.Clone(symbols), func(s market.Symbol) bool { return !span.Has(s) })
		if len(c.Symbols) == 0 && len(own) < len(symbols) {
			if own = madeUp(r, span, len(symbols)); len(own) == 0 {
				return nil, fmt.Errorf("no test ticker fits unit %d, which has the symbols %v: name the symbols to trade", r.Unit, span)
			}
		}
		if len(own) == 0 {
			continue
		}
		if len(r.BOE) == 0 {
			return nil, fmt.Errorf("unit %d has no BOE address", r.Unit)
		}
		targets = append(targets, target{r.Unit, strings.Join(r.BOE, ","), own})
	}
	return targets, nil
}

// madeUp gives tickers at the start of a range, such as N001, for a unit that lacks the test tickers.
func madeUp(r units.Range, span units.Span, count int) (symbols []market.Symbol) {
	for i := range count {
		if symbol, err := market.ParseSymbol(fmt.Sprintf("%v%03d", r.From, i+1)); err == nil && span.Has(symbol) {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

// checkUnit finds a table that sends a unit's orders to another.
func (t target) checkUnit(s session) error {
	if t.unit == 0 {
		return nil
	}
	if served := s.received(); len(served) == 1 && served[0].Unit != t.unit {
		return fmt.Errorf("the exchange there is unit %d, not %d", served[0].Unit, t.unit)
	}
	return nil
}
