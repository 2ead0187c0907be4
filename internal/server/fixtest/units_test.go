package fixtest

import (
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/server"
)

func TestAnotherUnitsSymbolIsRejectedWithTheUnitNamed(t *testing.T) {
	t.Parallel()
	table := units.Table{{Unit: 1, BOE: []string{"127.0.0.1:9401"}}, {Unit: 2, From: market.MustSymbol("N")}}
	p := logOn(t, start(t, server.Config{Unit: 2, Units: table}), "ACME")
	p.send("D", strings.Replace(order("A", 100), "ZVZZT", "AAPL", 1))
	p.want("35=8|11=A|150=8|58=Y: the symbol is on unit 1, at 127.0.0.1:9401")
	p.send("D", order("B", 100))
	p.want("35=8|11=B|150=0")
}
