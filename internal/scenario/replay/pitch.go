package replay

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

var pitchStart = regexp.MustCompile(`^S?\d{8}[A-Za-z]`)

func isPITCH(lines *input.Lines) bool { return pitchStart.MatchString(lines.Text()) }

// pitchLengths gives the shortest and longest line of each message type, without its S or trailing spaces.
var pitchLengths = map[byte][2]int{
	'A': {44, 45}, // add order
	'd': {46, 52}, // add order, long form
	'E': {39, 39}, // order executed
	'X': {27, 27}, // order cancel
	's': {10, 17}, // symbol clear
	'P': {56, 56}, // trade of a hidden order
	'r': {58, 58}, // trade, long form
	'B': {21, 21}, // trade break
	'H': {18, 21}, // trading status
	'I': {18, 78}, // auction update
	'J': {18, 38}, // auction summary
	'R': {18, 18}, // retail price improvement
}

// pitchLine is read from left to right, a field at a time.
type pitchLine struct {
	fields
	rest string
}

func (l *pitchLine) cut(width int) string {
	field := l.rest[:width]
	l.rest = l.rest[width:]
	return field
}

func (l *pitchLine) number(name string, width int) uint64 {
	text := l.cut(width)
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		l.fail(name, text, fmt.Sprint(width, " digits"))
	}
	return n
}

func (l *pitchLine) id() core.OrderID {
	text := l.cut(12)
	id, err := strconv.ParseUint(text, 36, 64)
	if err != nil {
		l.fail("order ID", text, "12 digits of base 36")
	}
	return core.OrderID(id)
}

func (l *pitchLine) shares() market.Qty { return market.Qty(l.number("size", 6)) }

// order reads the fields that adds and trades share.
func (l *pitchLine) order(kind byte) (o order, ticker string) {
	tickerWidth := 6
	if kind == 'd' || kind == 'r' {
		tickerWidth = 8
	}
	o.id, o.side, o.open = l.id(), l.side("side", l.cut(1), "B", "S"), l.shares()
	if ticker = strings.TrimSpace(l.cut(tickerWidth)); ticker == "" {
		l.fail("symbol", ticker, "a ticker")
	}
	o.price = market.Price(l.number("price", 10))
	return o, ticker
}

func playPITCH(s *session, flow, _ *input.Lines) error {
	t := newTape(s, flow)
	return flow.Each(func(line string) error {
		s.report.Messages++
		line = input.Plain(line)
		kind, body, err := framePITCH(line)
		if err != nil {
			return err
		}
		return cmp.Or(s.feed.at(strings.TrimPrefix(line, "S")[:8], time.Millisecond), t.playPITCH(kind, &pitchLine{rest: body}))
	})
}

func framePITCH(line string) (kind byte, body string, err error) {
	if !pitchStart.MatchString(line) {
		return 0, "", fmt.Errorf("%.40q does not start with a time of 8 digits and a message type", line)
	}
	line = strings.TrimPrefix(line, "S")
	kind = line[8]
	lengths, known := pitchLengths[kind]
	if !known {
		return 0, "", fmt.Errorf("unknown message type %q", kind)
	}
	if len(line) < lengths[0] || len(line) > lengths[1] {
		return 0, "", fmt.Errorf("a message of type %q has %d characters, and this has %d", kind, lengths[1], len(line))
	}
	return kind, line[9:], nil
}

// playPITCH passes over the types that leave the book alone.
func (t *tape) playPITCH(kind byte, line *pitchLine) error {
	switch kind {
	case 'A', 'd':
		if o, ticker := line.order(kind); line.err == nil {
			o.symbol = t.symbol(ticker)
			return cmp.Or(t.feed.name(o.symbol, ticker), t.add(o))
		}
	case 'E':
		if id, qty := line.id(), line.shares(); line.err == nil {
			return t.execute(id, qty)
		}
	case 'X':
		if id, qty := line.id(), line.shares(); line.err == nil {
			return t.cancel(id, qty)
		}
	case 'P', 'r':
		line.order(kind)
	case 's':
		t.clear(t.symbol(line.rest))
	}
	return line.err
}
