package audit

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

var tradeColumns = []string{
	"day", "time", "exec_id", "symbol", "price", "size",
	"buy_member", "buy_cl_ord_id", "buy_fee_code", "buy_fee",
	"sell_member", "sell_cl_ord_id", "sell_fee_code", "sell_fee", "remover", "venue",
}

// tradeSheet pairs the fills of each trade.
type tradeSheet struct {
	history
	out   *csv.Writer
	only  uint32
	sides [2][4]string // of the row in hand: the buyer's cells, and the seller's
	err   error
}

// ExportTrades writes as CSV the trades of a day, or with zero those of all.
func (f *Folder) ExportTrades(out io.Writer, day uint32) error {
	s := &tradeSheet{out: csv.NewWriter(out), only: day}
	s.onEvent = s.noteFill
	s.err = s.out.Write(tradeColumns)
	err := s.play(f, day, day)
	s.out.Flush()
	return cmp.Or(err, s.err, s.out.Error())
}

func (s *tradeSheet) noteFill(e *exchange.Event) {
	if e.Kind != exchange.Filled || s.only != 0 && s.only != s.day {
		return
	}
	fill, side := e.Core, 0
	if fill.Side != market.Buy {
		side = 1
	}
	s.sides[side] = [4]string{cell(e.Owner(e.Order).String()), cell(e.Order.ClOrdID.String()), fill.FeeCode.String(), fill.Fee.String()}
	if isTrade(e) {
		s.writeRow(fill, side, e.ID)
	}
}

// writeRow takes a trade's last fill.
func (s *tradeSheet) writeRow(e *core.Event, side int, execID uint64) {
	venue, remover := s.state.Config.Core.Venue, side
	if e.Kind == core.FilledAway {
		venue = e.Venue
	}
	if !e.Flags.Has(core.Removed) {
		remover = 1 - side
	}
	head := []string{fmt.Sprint(s.day), s.time(), cell(fmt.Sprint(execID)), cell(e.Symbol.String()), e.Price.String(), fmt.Sprint(e.Qty)}
	row := slices.Concat(head, s.sides[0][:], s.sides[1][:], []string{[]string{"buy", "sell"}[remover], venue.String()})
	s.err, s.sides = cmp.Or(s.err, s.out.Write(row)), [2][4]string{}
}

var (
	// A spreadsheet leaves alone a word, and a whole number that it shows in full.
	harmless = regexp.MustCompile(`^([A-Za-z][ -~]*|[1-9]\d{0,10})$`)
	// But it takes some words for dates and truth values.
	converted = regexp.MustCompile(`(?i)^(true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/. ]?\d[-/.\d]*)$`)
)

// cell puts an apostrophe before text that a spreadsheet would run or change.
func cell(text string) string {
	if harmless.MatchString(text) && !converted.MatchString(text) {
		return text
	}
	return "'" + text
}
