package replay

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

var errBookAsFlow = errors.New("this is a Databento book file (MBP): replay the MBO file, and give this one to --against")

// levelColumns names the columns of one side of one level.
type levelColumns struct{ price, shares, orders string }

// databentoBooks is an MBP file, with the next row to compare in view.
type databentoBooks struct {
	databentoTable
	levels   [2][]levelColumns
	inView   bool
	sequence uint64
}

func openMBP(lines *input.Lines) (books *databentoBooks, err error) {
	if !lines.SkipTitle(func() bool { return lines.Header().Has("bid_px_00") }) {
		return nil, notStarted(lines, "a Databento book file (MBP), whose header has bid_px_00")
	}
	books = &databentoBooks{}
	if books.databentoTable, err = openDatabento(lines); err != nil {
		return nil, err
	}
	if err := books.require("sequence"); err != nil {
		return nil, err
	}
	for n := 0; books.names.Has(fmt.Sprintf("bid_px_%02d", n)); n++ {
		for i, side := range sideNames {
			column := func(kind string) string { return fmt.Sprintf("%s_%s_%02d", side, kind, n) }
			names := levelColumns{column("px"), column("sz"), column("ct")}
			if err := books.require(names.price, names.shares, names.orders); err != nil {
				return nil, err
			}
			books.levels[i] = append(books.levels[i], names)
		}
	}
	if books.advance(); !books.inView {
		return nil, cmp.Or(books.failure(), lines.Wrap(errors.New("the book file has no rows")))
	}
	return books, nil
}

func (b *databentoBooks) advance() {
	if b.inView = b.next(); b.inView {
		b.sequence = b.readSequence()
	}
}

func (t databentoTable) readSequence() uint64 {
	return t.whole("sequence", t.cell("sequence"), math.MaxUint64)
}

func (b *databentoBooks) isNoPrice(cell string) bool {
	if len(cell) < len(databentoNoPrice) {
		return cell == "" || strings.EqualFold(cell, "NaN") || cell == "NA"
	}
	number, _ := b.Whole(cell) // price reports any fault
	return number == databentoNoPrice
}

func (b *databentoBooks) parse() (book depth) {
	for i, levels := range b.levels {
		for _, names := range levels {
			if price := b.cell(names.price); b.isNoPrice(price) {
				continue
			}
			l := level{
				price:  b.price(names.price),
				shares: b.whole(names.shares, b.cell(names.shares), math.MaxInt64),
				orders: b.whole(names.orders, b.cell(names.orders), math.MaxInt64),
			}
			if l != (level{}) {
				book[i] = append(book[i], l)
			}
		}
	}
	return book
}

// playAgainst joins the files on sequence, which they share in one order, and compares after its last row.
func (p *databentoPlayer) playAgainst(lines *input.Lines) error {
	books, err := openMBP(lines)
	if err := cmp.Or(err, p.rows.require("sequence")); err != nil {
		return err
	}
	join := sequenceJoin{tape: p.tape, books: books, keys: instrumentKeys(p.rows.columns, books.columns), touched: map[string]market.Symbol{}}
	for books.err == nil && p.rows.next() {
		if sequence := p.rows.readSequence(); sequence != join.sequence {
			join.compare()
			join.sequence = sequence
		}
		join.touched[p.rows.instrument(join.keys)] = p.symbol(p.rows.instrument(p.keys))
		p.rows.err = p.play()
	}
	join.compare()
	if err := cmp.Or(p.rows.failure(), books.failure()); err != nil || !books.inView {
		return err
	}
	return lines.Wrap(fmt.Errorf("the book file does not fit: no later message has this instrument and sequence %d", books.sequence))
}

// sequenceJoin follows one run of messages that share a sequence number.
type sequenceJoin struct {
	*tape
	books    *databentoBooks
	keys     []string
	sequence uint64
	touched  map[string]market.Symbol
}

type bookRow struct {
	symbol market.Symbol
	book   depth
	line   int
}

// compare ends the run: each instrument's last book row of it must equal the engine's book.
func (j *sequenceJoin) compare() {
	var last []bookRow
	for b := j.books; b.inView && b.err == nil && b.sequence == j.sequence; b.advance() {
		symbol, touched := j.touched[b.instrument(j.keys)]
		if !touched {
			break
		}
		last = slices.DeleteFunc(last, func(row bookRow) bool { return row.symbol == symbol })
		last = append(last, bookRow{symbol, b.parse(), b.Number()})
	}
	for _, row := range last {
		j.report.compare(j.depth(row.symbol, layout{levels: len(j.books.levels[0]), counts: true}), row.book, row.line)
	}
	clear(j.touched)
}
