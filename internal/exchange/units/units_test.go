package units

import (
	"strings"
	"testing"

	"lowlat/core/market"
)

var (
	g, mm = market.MustSymbol("G"), market.MustSymbol("MM")
	three = Table{{Unit: 7}, {Unit: 2, From: g}, {Unit: 255, From: mm}}
)

func TestEachSymbolHasOneUnit(t *testing.T) {
	for ticker, want := range map[string]uint8{"0": 7, "BRK.A": 7, "FZZZZZZZ": 7, "F~": 7, "G": 2, "GA": 2, "M": 2, "MLZ": 2, "MM": 255, "MM.A": 255, "Z~~~~~~~": 255} {
		symbol := market.MustSymbol(ticker)
		if got := three[three.Index(symbol)].Unit; got != want {
			t.Errorf("%s is on unit %d, want %d", ticker, got, want)
		}
		for _, r := range three {
			if span := three.Span(r.Unit); span.Has(symbol) != (r.Unit == want) {
				t.Errorf("the symbols %v are wrong about %s", span, ticker)
			}
		}
		if !Table(nil).Span(1).Has(symbol) {
			t.Errorf("the only unit lacks %s", ticker)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := three.Check(2); err != nil {
		t.Error(err)
	}
	for want, table := range map[string]Table{
		"unit 1 is not in":             three,
		"from G on have unit 0":        {{Unit: 1}, {From: g}},
		"unit 1 is in the table twice": {{Unit: 1}, {Unit: 1, From: g}},
		"the symbols before G":         {{Unit: 1, From: g}},
		"unit 3 must begin after":      {{Unit: 1}, {Unit: 2, From: mm}, {Unit: 3, From: g}},
	} {
		if err := table.Check(1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
