package replay

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

// LOBSTER's message types.
const (
	lobsterAdd = iota + 1
	lobsterCancel
	lobsterDelete
	lobsterExecute
	lobsterHidden
	lobsterCross
	lobsterHalt
)

const (
	lobsterResumed = 1          // the price of the halt message that resumes trading
	lobsterNoPrice = 9999999999 // with either sign, an empty level
)

type lobsterPlayer struct {
	*tape
	rows, books    *table
	stock          market.Symbol
	places, levels []int // of the columns of rows and books

	// opening holds the shares that rested before the first message. It comes
	// from the book file, so it serves a comparison of its own and nothing else.
	opening depth
}

func playLOBSTER(s *session, flow, books *input.Lines) (err error) {
	p := lobsterPlayer{tape: newTape(s, flow), rows: newTable(flow)}
	p.stock, p.windowed = p.symbol(""), true
	if p.places, err = messagePlaces(p.rows); err != nil {
		return err
	}
	if books != nil {
		p.books = newTable(books)
		if p.levels, err = bookPlaces(p.books); err != nil {
			return err
		}
	}
	for p.rows.next() {
		p.report.Messages++
		if err := p.play(); err != nil {
			return flow.Wrap(err)
		}
		if err := p.compareNext(); err != nil {
			return err
		}
	}
	if err := p.rows.failure(); err != nil || books == nil {
		return err
	}
	if p.books.next() {
		return books.Wrap(fmt.Errorf("the book file does not fit: it goes on after the last of %d messages", p.report.Messages))
	}
	return p.books.failure()
}

func (p *lobsterPlayer) play() error {
	seconds := p.rows.digits("time", p.cell(lobsterTime), p.rows.Decimal)
	if strings.HasPrefix(seconds, "-") {
		p.rows.fail("time", seconds, "seconds after midnight")
	}
	kind, o, err := p.parse()
	if err = cmp.Or(err, p.feed.at(seconds, time.Second)); err != nil {
		return err
	}
	switch kind {
	case lobsterAdd:
		return p.add(o)
	case lobsterCancel, lobsterDelete, lobsterExecute:
		return p.take(kind, o)
	case lobsterHalt:
		p.windowed = o.price == lobsterResumed // a halted book may really be crossed
	}
	return nil
}

func (p *lobsterPlayer) cell(column int) string { return p.rows.Cells[p.places[column]] }

func (p *lobsterPlayer) parse() (kind int64, o order, err error) {
	row := p.rows
	if kind = row.signed("type", p.cell(lobsterType)); kind < lobsterAdd || kind > lobsterHalt {
		row.fail("type", p.cell(lobsterType), "from 1 to 7")
	}
	o = order{symbol: p.stock, open: row.qty(p.cell(lobsterSize)), price: market.Price(row.signed("price", p.cell(lobsterPrice)))}
	if kind <= lobsterExecute {
		o.id = core.OrderID(row.whole("order ID", p.cell(lobsterID), math.MaxInt64))
		o.side = row.side("direction", row.digits("direction", p.cell(lobsterDirection), row.Whole), "1", "-1")
	} else {
		row.signed("order ID", p.cell(lobsterID))
		row.signed("direction", p.cell(lobsterDirection))
	}
	return kind, o, row.err
}

// take plays a message that takes shares from an order.
func (p *lobsterPlayer) take(kind int64, message order) error {
	resting, known := p.find(message.id)
	switch {
	case !known:
		p.takeFromOpening(message)
		if kind == lobsterExecute {
			p.passOver(message)
		}
	case resting.side != message.side:
		return fmt.Errorf("the direction is %s, but order %d is a %s", message.side, message.id, resting.side)
	case kind == lobsterDelete:
		message.open = resting.open // the file may have omitted a partial cancel
	}
	if kind == lobsterExecute {
		return p.execute(message.id, message.open)
	}
	return p.cancel(message.id, message.open)
}

func (p *lobsterPlayer) compareNext() error {
	if p.books == nil {
		return nil
	}
	if !p.books.next() {
		return cmp.Or(p.books.failure(), p.books.Wrap(errors.New("the book file does not fit: it ends before the messages do")))
	}
	theirs := p.parseBook()
	if p.books.err != nil {
		return p.books.failure()
	}
	levels := len(p.levels) / levelWidth
	ours := p.depth(p.stock, layout{levels: levels})
	p.report.compare(ours, theirs, p.books.Number())
	if p.report.BooksCompared == 1 {
		p.opening = depth{slices.Clone(theirs[0]), slices.Clone(theirs[1])}
		p.takeAllFromOpening(ours)
	}
	if p.withOpening(ours, levels).equal(theirs) {
		p.report.BooksEqualWithOpening++
	}
	return nil
}

func (p *lobsterPlayer) parseBook() (book depth) {
	row := p.books
	for at := 0; at < len(p.levels); at += 2 {
		side := 1 - at/2%2 // asks come first
		price, shares := row.signed("price", row.Cells[p.levels[at]]), row.whole("size", row.Cells[p.levels[at+1]], math.MaxInt64)
		if shares > 0 && max(price, -price) != lobsterNoPrice {
			book[side] = append(book[side], level{price: market.Price(price), shares: shares})
		}
	}
	return book
}

func (p *lobsterPlayer) takeFromOpening(o order) {
	p.opening.take(slices.Index(sides[:], o.side), level{price: o.price, shares: uint64(o.open)})
}

func (p *lobsterPlayer) takeAllFromOpening(book depth) {
	for side, levels := range book {
		for _, l := range levels {
			p.opening.take(side, l)
		}
	}
}

func (p *lobsterPlayer) withOpening(book depth, levels int) depth {
	for i, side := range sides {
		for _, l := range p.opening[i] {
			book[i] = merge(book[i], side, l)
		}
		book[i] = book[i][:min(len(book[i]), levels)]
	}
	return book
}
