package fixcodec

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix"
)

// Each of these reads a value that is printable and not empty. After a fault it gives zero.

const priceDecimals = 4

// tooLong has the words for each size of field, so that a fault allocates nothing.
var tooLong = func() (texts [longestEcho + 1]string) {
	for size := range texts {
		texts[size] = "is longer than " + strconv.Itoa(size) + " characters"
	}
	return texts
}()

func (p *Parser) pad(tag fix.Tag, value, into []byte) {
	if len(value) > len(into) {
		p.fail(tag, fix.OutOfRange, tooLong[len(into)])
		return
	}
	clear(into[copy(into, value):])
}

func (p *Parser) letter(tag fix.Tag, value []byte, defined string) byte {
	switch {
	case len(value) != 1:
		p.fail(tag, fix.WrongFormat, "is not one character")
	case defined != anyLetter && strings.IndexByte(defined, value[0]) < 0:
		p.fail(tag, fix.OutOfRange, "has no such value")
	default:
		return value[0]
	}
	return 0
}

func symbolOf(text []byte) (symbol market.Symbol, fits bool) {
	var padded [8]byte
	copy(padded[:], text)
	return market.Symbol(le.Uint64(padded[:])), len(text) <= len(padded)
}

func (p *Parser) symbol(value []byte) market.Symbol {
	symbol, fits := symbolOf(value)
	if !fits {
		p.refuse(fix.Symbol, exchange.CodeSymbol, tooLong[8])
		p.request.symbol = value
		return 0
	}
	return symbol
}

// decimal reports whether the value has no more than the places.
func (p *Parser) decimal(tag fix.Tag, value []byte, places int) (n int64, exact bool) {
	n, err := fix.Decimal(value, places)
	switch {
	case err == nil:
	case errors.Is(err, fix.ErrInexact):
		return 0, false
	case errors.Is(err, fix.ErrRange):
		p.fail(tag, fix.OutOfRange, "is out of range")
	default:
		p.fail(tag, fix.WrongFormat, "is not a number")
	}
	return n, true
}

func whole[Count ~uint8 | ~uint16 | ~uint32](p *Parser, tag fix.Tag, value []byte) Count {
	switch n, exact := p.decimal(tag, value, 0); {
	case !exact:
		p.fail(tag, fix.OutOfRange, "is not a whole number")
	case n != int64(Count(n)):
		p.fail(tag, fix.OutOfRange, "is out of range")
	default:
		return Count(n)
	}
	return 0
}

func shares(p *Parser, tag fix.Tag, value []byte) market.Qty { return whole[market.Qty](p, tag, value) }

func (p *Parser) price(tag fix.Tag, value []byte) market.Price {
	n, exact := p.decimal(tag, value, priceDecimals)
	if !exact {
		p.refuse(tag, exchange.CodeAdmin, "is finer than $0.0001")
	}
	return market.Price(n)
}

// cents reads DiscretionAmount, which FIX has in dollars.
func (p *Parser) cents(value []byte) int16 {
	n, exact := p.decimal(fix.DiscretionAmount, value, 2)
	if !exact || n < 0 || n > 9999 {
		p.fail(fix.DiscretionAmount, fix.OutOfRange, "is not whole cents from 0.00 to 99.99")
		return 0
	}
	return int16(n)
}

func (p *Parser) instant(tag fix.Tag, value []byte) int64 {
	unixNanos, err := p.calendar.Parse(value)
	switch {
	case err == nil:
	case errors.Is(err, fix.ErrRange):
		p.fail(tag, fix.OutOfRange, "is out of range")
	default:
		p.fail(tag, fix.WrongFormat, "is not a UTC timestamp")
	}
	return unixNanos
}

const base36Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// parseBase36 gives 0, which is no OrderID, for what it cannot read.
func parseBase36(text []byte) (n uint64) {
	for _, c := range text {
		if 'a' <= c && c <= 'z' {
			c -= 'a' - 'A'
		}
		digit := strings.IndexByte(base36Digits, c)
		if digit < 0 || n > math.MaxUint64/36-1 {
			return 0
		}
		n = n*36 + uint64(digit)
	}
	return n
}

// appendBase36 pads with zeros to a width of at most 13.
func appendBase36(dst []byte, n uint64, width int) []byte {
	var digits [13]byte
	at := len(digits)
	for ; n != 0 || len(digits)-at < width; n /= 36 {
		at--
		digits[at] = base36Digits[n%36]
	}
	return append(dst, digits[at:]...)
}
