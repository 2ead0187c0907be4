// Package units shares out the symbols among matching units, by ranges of the alphabet.
package units

import (
	"cmp"
	"fmt"
	"math/bits"

	"lowlat/core/market"
)

// Range gives a unit the symbols from one on, up to the next Range's.
type Range struct {
	Unit uint8
	From market.Symbol // zero in the first Range
	BOE  []string      `json:",omitempty"` // where members reach the unit: an address for each node
}

// Table is the Ranges in alphabetical order. An empty one leaves every symbol to the only unit.
type Table []Range

// rank orders symbols as their text: a Symbol's first character is its lowest byte.
func rank(symbol market.Symbol) uint64 { return bits.ReverseBytes64(uint64(symbol)) }

// Compare orders symbols by their text in ASCII.
func Compare(a, b market.Symbol) int { return cmp.Compare(rank(a), rank(b)) }

// Check wants each symbol to have one unit, and the given unit to be among them.
func (t Table) Check(unit uint8) error {
	var seen [256]bool
	for i, r := range t {
		switch {
		case r.Unit == 0:
			return fmt.Errorf("the symbols %v have unit 0: units count from 1", t.spanAt(i))
		case seen[r.Unit]:
			return fmt.Errorf("unit %d is in the table twice", r.Unit)
		case i == 0 && r.From != 0:
			return fmt.Errorf("no unit has the symbols before %v", r.From)
		case i > 0 && Compare(t[i-1].From, r.From) >= 0:
			return fmt.Errorf("the range of unit %d must begin after that of unit %d", r.Unit, t[i-1].Unit)
		}
		seen[r.Unit] = true
	}
	if len(t) > 0 && !seen[unit] {
		return fmt.Errorf("unit %d is not in the table of units", unit)
	}
	return nil
}

// Index finds the Range that has a symbol, in a Table that is not empty.
func (t Table) Index(symbol market.Symbol) int {
	i := len(t) - 1
	for Compare(symbol, t[i].From) < 0 {
		i--
	}
	return i
}

// Span gives a unit's symbols, which are all of them if it is not in the Table.
func (t Table) Span(unit uint8) Span {
	for i := range t {
		if t[i].Unit == unit {
			return t.spanAt(i)
		}
	}
	return Span{}
}

func (t Table) spanAt(i int) Span {
	if i == len(t)-1 {
		return Between(t[i].From, 0)
	}
	return Between(t[i].From, t[i+1].From)
}
