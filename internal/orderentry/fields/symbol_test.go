package fields

import (
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

func TestSymbolSuffix(t *testing.T) {
	for suffix, want := range map[string]string{
		"A": "ABC.A", "/B": "ABC.B", ".C": "ABC.C", "PR": "ABC-", "PRA": "ABC-A", "pA": "ABC-A", "/WS/A": "ABC+A",
		"U": "ABC=", "r": "ABC^", "AWI": "ABC.A#", "AB": "", "/": "", "AWIWICLCV": "",
	} {
		var c core.Command
		f := boe.Optional{Symbol: market.MustSymbol("ABC")}
		boe.Pad(f.SymbolSfx[:], suffix)
		if cause := translateSymbol(&c.Symbol, &f); cause.exists() != (want == "") || want != "" && c.Symbol.String() != want {
			t.Errorf("suffix %q gives %v, %+v; want %q", suffix, c.Symbol, cause, want)
		}
	}
}
