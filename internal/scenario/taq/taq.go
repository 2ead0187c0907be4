// Package taq owns the reading of recorded quotes in the layout of NYSE's Trade and Quote files.
package taq

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

// Quote is one venue's best prices from a moment on. A side without a price or a size is empty.
type Quote struct {
	Time     time.Duration // from the first row
	Symbol   market.Symbol
	Venue    market.Venue
	Bid, Ask market.Quote // in shares
}

const roundLot = 100

// finraADF is a facility, not an exchange: nothing can be routed to it, so its rows are left out.
const finraADF = "D"

var exchanges = map[string]market.Venue{
	"A": market.AMEX, "B": market.BX, "C": market.NSX, "F": market.TXSE, "G": market.TwentyFourX, "H": market.PEARL,
	"J": market.EDGA, "K": market.EDGX, "L": market.LTSE, "M": market.CHX, "N": market.NYSE, "P": market.ARCA,
	"Q": market.NASDAQ, "T": market.NASDAQ, "U": market.MEMX, "V": market.IEX, "X": market.PSX, "Y": market.BYX, "Z": market.BZX,
}

// Read gives a file's quotes in time order. An error names the line, and the file if source is an *input.File.
func Read(source io.Reader) (quotes []Quote, err error) {
	file, opened := source.(*input.File)
	if !opened {
		if file, err = input.New("quotes", source); err != nil {
			return nil, err
		}
	}
	table, err := openRows(file)
	if err != nil {
		return nil, err
	}
	for table.Next() {
		quote, err := table.parse()
		if err != nil {
			return nil, table.Wrap(err)
		}
		if quote.Venue != 0 {
			quotes = append(quotes, quote)
		}
	}
	if err := table.Err(); err != nil || len(quotes) == 0 {
		return nil, cmp.Or(err, noQuotes(file))
	}
	return fromFirst(quotes), nil
}

func noQuotes(file *input.File) error { return fmt.Errorf("%s: the file has no quotes", file.Name) }

// fromFirst sorts, because a file of several symbols is usually ordered by symbol.
func fromFirst(quotes []Quote) []Quote {
	slices.SortStableFunc(quotes, func(a, b Quote) int { return cmp.Compare(a.Time, b.Time) })
	first := quotes[0].Time
	for i := range quotes {
		quotes[i].Time -= first
	}
	return quotes
}

// parse gives no Venue for a row to leave out.
func (r rows) parse() (Quote, error) {
	at, timeErr := r.parseTime(r.cell(timeColumn))
	symbol, symbolErr := market.ParseSymbol(r.cell(symbolColumn))
	venue, venueErr := parseVenue(r.cell(venueColumn))
	bid, bidErr := r.parseSide("bid", r.cell(bidColumn), r.cell(bidSizeColumn))
	ask, askErr := r.parseSide("offer", r.cell(askColumn), r.cell(askSizeColumn))
	return Quote{at, symbol, venue, bid, ask}, cmp.Or(timeErr, symbolErr, venueErr, bidErr, askErr)
}

func (r rows) parseTime(text string) (time.Duration, error) {
	seconds, err := r.Decimal(text)
	if err != nil && !errors.Is(err, input.ErrNotNumber) {
		return 0, fmt.Errorf("time %.40q %w", text, err)
	}
	return ParseTime(cmp.Or(seconds, text))
}

func parseVenue(text string) (market.Venue, error) {
	letter := strings.ToUpper(text)
	named, _ := market.ParseExchange(text)
	venue := cmp.Or(exchanges[letter], named)
	if venue == 0 && letter != finraADF {
		return 0, fmt.Errorf("exchange %.40q is not a TAQ letter or an exchange's name", text)
	}
	return venue, nil
}

func (r rows) parseSide(name, priceText, sizeText string) (market.Quote, error) {
	dollars, err := r.Decimal(priceText)
	if err != nil {
		return market.Quote{}, fmt.Errorf("%s %.40q %w", name, priceText, err)
	}
	price, err := market.ParsePrice(dollars)
	if err != nil || price < 0 || price > market.MaxPrice || price != 0 && !price.OnTick() {
		return market.Quote{}, fmt.Errorf("%s %.40q is not 0 or a price in dollars, in whole cents from $1.00 up", name, priceText)
	}
	const most = uint64(market.MaxQty / roundLot)
	digits, err := r.Whole(sizeText)
	if err != nil {
		return market.Quote{}, fmt.Errorf("%s size %.40q %w", name, sizeText, err)
	}
	lots, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return market.Quote{}, fmt.Errorf("%s size %.40q is not a whole number of round lots", name, sizeText)
	}
	if price == 0 || lots == 0 {
		return market.Quote{}, nil
	}
	return market.Quote{Price: price, Qty: market.Qty(min(lots, most) * roundLot)}, nil // no order could take more
}
