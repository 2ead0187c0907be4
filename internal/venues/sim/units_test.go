package sim

import (
	"slices"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/scenario/replay"
	"lowlat/internal/scenario/taq"
)

func TestAUnitsMarketHasOnlyItsSymbols(t *testing.T) {
	day, _ := DayNamed("calm")
	symbol := market.MustSymbol
	config := Config{
		Day: day, Home: market.EDGX, Symbols: units.Between(symbol("G"), symbol("N")),
		Quotes: []taq.Quote{{Symbol: symbol("T")}, {Symbol: symbol("GE")}}, Flow: []replay.Message{{Symbol: symbol("C")}},
	}
	var got []string
	for _, s := range newModel(config, nil).stocks {
		got = append(got, s.symbol.String())
	}
	if !slices.Equal(got, []string{"GE", "IBM"}) {
		t.Errorf("the market has %v", got)
	}
	config.Symbols = units.Between(symbol("Y"), 0)
	if _, err := Start(config, Host{}); err == nil || !strings.Contains(err.Error(), "from Y on, and the market has none") {
		t.Errorf("a unit with none gives %v", err)
	}
}
