package load

import (
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/server"
	"lowlat/internal/server/nodetest"
)

// startUnits gives a run over three units, of which the last has the test tickers.
func startUnits(t *testing.T) (Config, []*server.Server) {
	ranges := units.Table{{Unit: 1}, {Unit: 2, From: market.MustSymbol("G")}, {Unit: 3, From: market.MustSymbol("N")}}
	config := sandboxAt("")
	var exchanges []*server.Server
	for _, r := range ranges {
		exchange := nodetest.Exchange(t, server.Config{Unit: r.Unit, Units: ranges})
		r.BOE = []string{exchange.BOEAddr()}
		config.Units, exchanges = append(config.Units, r), append(exchanges, exchange)
	}
	return config, exchanges
}

func TestEachSymbolGoesToItsUnit(t *testing.T) {
	config, _ := startUnits(t)
	config.Connections, config.Duration = 2, 100*time.Millisecond
	if r := mustRun(t, config); r.Rejects != 0 || len(r.Connections) != 6 || r.Connections[2].Unit != 2 {
		t.Errorf("%+v\n%v", r.Connections, r)
	}
	config.Connections, config.Symbols = 1, []string{"XYZ", "AAPL", "F"}
	if r := mustRun(t, config); r.Rejects != 0 || len(r.Connections) != 2 || r.Connections[1].Unit != 3 {
		t.Errorf("%+v\n%v", r.Connections, r)
	}
}

func TestOtherUnitsTradeOnDuringAFailover(t *testing.T) {
	config, exchanges := startUnits(t)
	first, second := nodetest.Start(t).Lead(exchanges[0]), nodetest.Start(t).Follow("")
	config.Units[0].BOE = []string{first.Addr, second.Addr}
	g := mustConnect(t, config)
	g.start = time.Now()
	first.Kill()
	stepUntil(t, g, func() bool { return g.failovers.absent == 1 })
	goal := g.members[1].pending.answered + 100
	stepUntil(t, g, func() bool { return g.members[1].pending.answered >= goal })
	second.Lead(exchanges[0])
	stepUntil(t, g, func() bool { return g.members[0].pending.answered >= goal })
	if r := finish(t, g); r.Failovers == 0 || r.Answered+r.Lost != r.Sent {
		t.Errorf("report:\n%v", r)
	}
}

func TestBadUnits(t *testing.T) {
	good, _ := startUnits(t)
	for want, table := range map[string]units.Table{
		"the exchange there is unit 2, not 1": {{Unit: 1, BOE: good.Units[1].BOE}},
		"unit 1 has no BOE address":           {{Unit: 1}},
		"no test ticker fits unit 1":          {{Unit: 1}, {Unit: 2, From: market.MustSymbol("0")}},
	} {
		config := good
		config.Units = table
		if r, err := Run(t.Context(), config); r != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
