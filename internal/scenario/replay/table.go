package replay

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

// fields parses the fields of one row and keeps the first fault, so that a format reads them in a line.
type fields struct{ err error }

func (f *fields) fail(name, text, want string) {
	f.err = cmp.Or(f.err, fmt.Errorf("%s %.40q is not %s", name, text, want))
}

func (f *fields) side(name, text, buy, sell string) market.Side {
	if strings.EqualFold(text, buy) {
		return market.Buy
	}
	if !strings.EqualFold(text, sell) {
		f.fail(name, text, fmt.Sprintf("%s (buy) or %s (sell)", buy, sell))
	}
	return market.Sell
}

// table reads the cells of rows as a format's values.
type table struct {
	*input.Table
	fields
}

func newTable(lines *input.Lines) *table { return &table{Table: lines.Table()} }

// digits gives a number in the plain form that read makes of it.
func (t *table) digits(name, text string, read func(string) (string, error)) string {
	number, err := read(text)
	if err != nil {
		t.err = cmp.Or(t.err, fmt.Errorf("%s %.40q %w", name, text, err))
	}
	return number
}

func (t *table) whole(name, text string, most uint64) uint64 {
	n, err := strconv.ParseUint(t.digits(name, text, t.Whole), 10, 64)
	if err != nil || n > most {
		t.fail(name, text, fmt.Sprint("a whole number from 0 to ", most))
	}
	return n
}

func (t *table) signed(name, text string) int64 {
	n, err := strconv.ParseInt(t.digits(name, text, t.Whole), 10, 64)
	if err != nil {
		t.fail(name, text, "a whole number of up to 63 bits")
	}
	return n
}

func (t *table) qty(text string) market.Qty {
	return market.Qty(t.whole("size", text, math.MaxUint32))
}

// next moves to the next row. When it gives false, see failure.
func (t *table) next() bool { return t.err == nil && t.Next() }

// failure gives the first fault, with its place.
func (t *table) failure() error {
	if t.err != nil {
		return t.Wrap(t.err)
	}
	return t.Err()
}

// header maps the names of the columns that have been found to their places.
type header map[string]int

func (h header) has(name string) bool {
	_, found := h[name]
	return found
}
