package watch

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/wire/pitch"
)

// frame is a copy of what is to be shown, so that drawing does not hold the feed back.
type frame struct {
	symbol     market.Symbol
	instrument pitch.Instrument
	others     []string // some of the feed's symbols, if it lacks this one
	depth      int
	bids, asks []pitch.Level
	tape       []trade // newest first
	volume     uint64
	status     subscribe.Status
}

// frame has the depth that the user chose, or else usual.
func (w *watcher) frame(usual int) frame { return w.frameOf(cmp.Or(w.Depth, usual)) }

func (w *watcher) frameOf(depth int) frame {
	f := frame{symbol: w.Symbol, depth: depth}
	w.reader.View(func(book *pitch.Book, status subscribe.Status) {
		f.instrument, f.status, f.volume = book.Instrument(w.Symbol), status, w.volume
		if status.State == subscribe.Waiting {
			return
		}
		f.bids, f.asks = first(book.Levels(w.Symbol, market.Buy), depth), first(book.Levels(w.Symbol, market.Sell), depth)
		f.tape = slices.Clone(w.tape[max(0, len(w.tape)-2*depth-1):])
		slices.Reverse(f.tape)
		for _, other := range first(book.Instruments(), 8) {
			if f.instrument.Symbol == 0 && other.Symbol.Valid() { // any other could hold a terminal's control codes
				f.others = append(f.others, other.Symbol.String())
			}
		}
	})
	return f
}

func first[T any](all iter.Seq[T], n int) (some []T) {
	for item := range all {
		if some = append(some, item); len(some) == n {
			break
		}
	}
	return some
}

// style is a terminal's Select Graphic Rendition parameters.
type style string

const (
	normal style = "0"
	bold   style = "1"
	dim    style = "2"
	red    style = "31"
	green  style = "32"
	alarm  style = "1;33"
)

type span struct {
	style style
	text  string
}

type line []span

const (
	// frameLines is the number of lines that are not levels.
	frameLines  = 6
	barWidth    = 8
	ladderWidth = 41
)

var english = message.NewPrinter(language.English)

func (f *frame) lines() []line {
	lines := []line{f.title(), nil, {{dim, fmt.Sprintf("%-*s%-12s %10s %8s", ladderWidth, "         price      size orders", "time (ET)", "price", "size")}}}
	for row, level := range f.ladder() {
		level.text = fmt.Sprintf("%-*s", ladderWidth, level.text)
		if f.status.State != subscribe.Synced {
			level.style = dim
		}
		lines = append(lines, line{level, f.trade(row)})
	}
	return append(lines, nil, f.footer())
}

var statusNames = map[byte]span{
	pitch.Trading: {green, "trading"}, pitch.Halted: {alarm, "HALTED"}, pitch.Suspended: {alarm, "suspended"},
	pitch.Queuing: {alarm, "queuing orders"}, pitch.QuoteOnly: {alarm, "quote only"},
}

func (f *frame) title() line {
	title := line{{bold, f.symbol.String()}}
	add := func(applies bool, s span) {
		if applies {
			title = append(title, span{s.style, "  " + s.text})
		}
	}
	name, known := statusNames[f.instrument.Status]
	add(known, name)
	add(f.instrument.RegSHO, span{alarm, "short sale test"})
	if len(f.tape) > 0 {
		add(true, span{normal, english.Sprintf("last %s  volume seen %d", f.tape[0].Price, f.volume)})
	}
	add(f.instrument.Symbol == 0 && f.status.State == subscribe.Synced, span{alarm, "is not on the feed yet"})
	add(len(f.others) > 0, span{normal, "(it has " + strings.Join(f.others, " ") + ")"})
	return title
}

// ladder gives a row for each level of depth and one for the spread, so that the spread never moves.
func (f *frame) ladder() []span {
	rows := make([]span, 2*f.depth+1)
	var largest uint64
	for _, level := range slices.Concat(f.bids, f.asks) {
		largest = max(largest, level.Qty)
	}
	row := func(side string, level pitch.Level) string {
		return english.Sprintf("%s %10s %9d %6d %s", side, level.Price, level.Qty, level.Orders, bar(level.Qty, largest))
	}
	for i, level := range f.asks {
		rows[f.depth-1-i] = span{red, row("ask", level)}
	}
	for i, level := range f.bids {
		rows[f.depth+1+i] = span{green, row("bid", level)}
	}
	if len(f.bids) > 0 && len(f.asks) > 0 {
		rows[f.depth] = span{dim, fmt.Sprintf("spread %7s", f.asks[0].Price-f.bids[0].Price)}
	}
	return rows
}

func bar(qty, largest uint64) string {
	eighths := max(1, int(qty*barWidth*8/largest))
	return strings.Repeat("█", eighths/8) + [...]string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

// takers name a trade by the side that took the resting order.
var takers = map[market.Side]span{market.Sell: {green, "buy"}, market.Buy: {red, "sell"}, 0: {normal, "hidden"}}

func (f *frame) trade(row int) span {
	if row >= len(f.tape) {
		return span{}
	}
	t := f.tape[row]
	taker, clock := takers[t.Resting], time.Time{}.Add(t.time).Format("15:04:05.000")
	return span{taker.style, english.Sprintf("%s %10s %8d %s", clock, t.Price, t.Traded, taker.text)}
}

func (f *frame) footer() line {
	s := f.status
	state := span{green, "live"}
	if s.State != subscribe.Synced {
		state = span{alarm, strings.ToUpper(s.State.String()) + ": " + s.Reason}
	}
	counts := english.Sprintf("  sequence %d  gaps recovered %d/%d  spins %d", s.Sequence, s.Recovered, s.Gaps, s.Spins)
	if s.Malformed > 0 {
		counts += english.Sprintf("  malformed %d", s.Malformed)
	}
	if s.Restarts > 0 {
		counts += english.Sprintf("  restarts %d", s.Restarts)
	}
	return line{state, {dim, counts}}
}

// plain has no colours, and no empty rows.
func (f *frame) plain() string {
	var text strings.Builder
	for _, l := range f.lines() {
		var row string
		for _, s := range l {
			row += s.text
		}
		if row = strings.TrimRight(row, " "); row != "" {
			text.WriteString(row + "\n")
		}
	}
	return text.String()
}
