package script

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
)

// tally is what one order came to. At most 999,999 shares of it fill, so its sums fit.
type tally struct {
	name       string
	entered    int // the line, which tells apart the orders that shared an ID
	symbol     market.Symbol
	side       market.Side
	here, away market.Qty
	value      market.Price // the sum of shares times price
	fees       market.Money
}

// summary tallies every accepted order of a run, in the order of entry.
type summary struct {
	tallies []tally
	latest  map[core.OrderID]int // a number, like a name, may be used again
}

func (s *summary) add(at line, statement *Statement, o *outcome) {
	for i := range o.events {
		switch e := &o.events[i]; e.Kind {
		case core.Accepted:
			s.latest[e.Order] = len(s.tallies)
			s.tallies = append(s.tallies, tally{name: o.name(e.Order), entered: at.number, symbol: o.symbol, side: statement.Command.Side})
		case core.Replaced:
			s.tallies[s.latest[e.Order]].side = e.Side
		case core.Filled, core.FilledAway:
			s.tallies[s.latest[e.Order]].fill(e)
		}
	}
}

func (t *tally) fill(e *core.Event) {
	if e.Kind == core.Filled {
		t.here += e.Qty
	} else {
		t.away += e.Qty
	}
	t.value += e.Price * market.Price(e.Qty)
	t.fees += e.Fee
}

// average is the price a share, to the nearest millionth of a dollar, or "" if nothing filled.
func (t *tally) average() string {
	const perUnit = 100 // millionths in a Price's unit
	shares := market.Price(t.here + t.away)
	if shares == 0 {
		return ""
	}
	return (((t.value*perUnit + shares/2) / shares).Money() / perUnit).String()
}

func (jsonPrinter) summary(last line, tallies []tally) (lines []string) {
	for i := range tallies {
		t, rule := &tallies[i], core.RuleEntry
		if t.away > 0 {
			rule = core.RuleRouting
		}
		lines = append(lines, newObject(last, "summary", rule).text("order", t.name).number("entered", uint64(t.entered)).
			text("symbol", t.symbol.String()).text("side", t.side.String()).qty("filled_here", t.here).qty("filled_away", t.away).
			nullable("average_price", t.average()).text("value", t.value.String()).text("fees", t.fees.String()).end())
	}
	return lines
}

func (plainPrinter) summary(_ line, tallies []tally) []string {
	if len(tallies) == 0 {
		return nil
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "LINE\tSYMBOL\tSIDE\tHERE\tAWAY\tAVERAGE\tFEES\t  ORDER")
	for i := range tallies {
		t, average := &tallies[i], "-"
		if t.here+t.away > 0 {
			average = t.average()
		}
		fmt.Fprintf(table, "%d\t%v\t%v\t%d\t%d\t%s\t%v\t  %s\n", t.entered, t.symbol, t.side, t.here, t.away, average, t.fees, explain.Text(t.name))
	}
	_ = table.Flush() // a Builder takes every write
	return []string{"\nShares filled by order, with fees in dollars:\n", text.String()}
}
