package replay

import (
	"fmt"
	"slices"

	"lowlat/core/market"
)

var (
	sides     = [2]market.Side{market.Buy, market.Sell}
	sideNames = [2]string{"bid", "ask"}
)

// level is all that rests at one price. Its count of orders is zero where a file gives none.
type level struct {
	price  market.Price
	shares uint64
	orders uint64
}

func (l level) String() string {
	switch {
	case l == level{}:
		return "nothing"
	case l.orders == 0:
		return fmt.Sprintf("%d at %s", l.shares, l.price)
	}
	return fmt.Sprintf("%d at %s in %d orders", l.shares, l.price, l.orders)
}

// depth is a book's best levels, best first, indexed as sides is.
type depth [2][]level

// layout says how much of a book a file shows.
type layout struct {
	levels int
	counts bool
}

// depth gives the engine's book, with the orders that wait for it to uncross, as a file would show it.
func (t *tape) depth(symbol market.Symbol, shown layout) (book depth) {
	var count uint64
	if shown.counts {
		count = 1
	}
	for i, side := range sides {
		levels := make([]level, 0, shown.levels+1)
		for o := range t.engine.Orders(symbol, side) {
			if levels = merge(levels, side, level{o.Limit, uint64(o.Open), count}); len(levels) > shown.levels {
				break
			}
		}
		for _, o := range t.waiting[symbol] {
			if o.side == side {
				levels = merge(levels, side, level{o.price, uint64(o.open), count})
			}
		}
		book[i] = levels[:min(len(levels), shown.levels)]
	}
	return book
}

// merge adds to a side's levels. It searches from the worst, where the next resting order belongs.
func merge(levels []level, side market.Side, more level) []level {
	at := len(levels)
	for at > 0 && ahead(side, more.price, levels[at-1].price) {
		at--
	}
	if at == 0 || levels[at-1].price != more.price {
		return slices.Insert(levels, at, more)
	}
	levels[at-1].shares += more.shares
	levels[at-1].orders += more.orders
	return levels
}

func (d depth) equal(other depth) bool {
	return slices.Equal(d[0], other[0]) && slices.Equal(d[1], other[1])
}

// compare counts one book, which the book file has at the given line.
func (r *Report) compare(ours, theirs depth, line int) {
	r.BooksCompared++
	if ours.equal(theirs) {
		r.BooksEqual++
	} else if r.FirstDifference == "" {
		r.FirstDifference = fmt.Sprintf("book line %d, %s", line, difference(ours, theirs))
	}
}

// difference describes the best level at which two unequal books differ.
func difference(ours, theirs depth) string {
	for n := 0; ; n++ {
		for i, name := range sideNames {
			if our, their := levelAt(ours[i], n), levelAt(theirs[i], n); our != their {
				return fmt.Sprintf("%s level %d: the engine has %s, the file %s", name, n+1, our, their)
			}
		}
	}
}

func levelAt(levels []level, n int) level {
	if n >= len(levels) {
		return level{}
	}
	return levels[n]
}

// take removes shares from a side's level, as far as it has them.
func (d *depth) take(side int, less level) {
	at := slices.IndexFunc(d[side], func(l level) bool { return l.price == less.price })
	switch {
	case at < 0:
	case d[side][at].shares <= less.shares:
		d[side] = slices.Delete(d[side], at, at+1)
	default:
		d[side][at].shares -= less.shares
	}
}
