package units

import (
	"fmt"
	"math/bits"

	"lowlat/core/market"
)

// Span is a stretch of the alphabet. The zero Span is every symbol.
type Span struct{ first, size uint64 } // in ranks; a size of 0 stands for 2⁶⁴

// Between is the symbols from one on, and before another. A zero leaves that end open.
func Between(from, before market.Symbol) Span { return Span{rank(from), rank(before) - rank(from)} }

// Has is one comparison, since every order pays for it.
func (s Span) Has(symbol market.Symbol) bool { return rank(symbol)-s.first <= s.size-1 }

// String completes "the symbols".
func (s Span) String() string {
	from, before := market.Symbol(bits.ReverseBytes64(s.first)), market.Symbol(bits.ReverseBytes64(s.first+s.size))
	switch {
	case from == 0 && before == 0:
		return "of the whole alphabet"
	case from == 0:
		return fmt.Sprint("before ", before)
	case before == 0:
		return fmt.Sprint("from ", from, " on")
	}
	return fmt.Sprint("from ", from, " and before ", before)
}
