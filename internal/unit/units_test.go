package unit

import (
	"encoding/json"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/units"
	"lowlat/wire/boe"
)

var threeUnits = units.Table{
	{Unit: 1},
	{Unit: 2, From: market.MustSymbol("BRK.B"), BOE: []string{"127.0.0.1:9402", "127.0.0.1:9412", "127.0.0.1:9422"}},
	{Unit: 255, From: market.MustSymbol("N")},
}

func onUnit(unit uint8) setup {
	config := holding(8)
	config.Unit, config.Units, config.MayPurge = unit, threeUnits, true
	return config
}

func inSymbol(ticker string) change {
	return func(f *boe.Optional) { f.Symbol = market.MustSymbol(ticker) }
}

func TestAnotherUnitsSymbolIsRejectedWithTheUnitNamed(t *testing.T) {
	r := newRig(t, onUnit(1))
	const second = "Y the symbol is on unit 2, at 127.0.0.1:9402,127.0.0.1:9412"
	r.send(0, limit("a", boe.Buy, 100, ten, inSymbol("BRK"), suffixed)).want("0 #1 ack a")
	r.send(0, limit("b", boe.Buy, 100, ten, inSymbol("BRK"), func(f *boe.Optional) { f.SymbolSfx[0] = 'B' })).want("0 rejected b " + second)
	if got := r.summary(0); !strings.HasSuffix(got, second) {
		t.Errorf("an address is cut short in %q", got)
	}
	r.send(0, limit("c", boe.Buy, 100, ten)).want("0 rejected c Y the symbol is on unit 255")
	r.send(0, limit("d", boe.Buy, 100, ten, func(f *boe.Optional) { f.Symbol = 'a' })).want("0 rejected d Y symbol is empty or has a character")
	r.send(0, purgeOf("AS", inSymbol("IBM"))).want("0 purge rejected id " + second)
	r.send(0, purgeOf("AS")).want("0 purged id 1.")

	r.send(0, limit("e", boe.Buy, 100, ten))
	if allocations := testing.AllocsPerRun(100, func() { r.outputs = r.outputs[:0]; r.unit.Apply(&r.input) }); allocations != 0 {
		t.Errorf("a reject makes %v allocations", allocations)
	}
}

func TestNewsOfAnotherUnitsSymbolListsNothing(t *testing.T) {
	r := newRig(t, onUnit(1))
	if r.quote(999, 1001).steer(core.Command{Verb: core.Halt, Input: core.Input{On: true}}); r.refused != core.BadSymbol {
		t.Errorf("a halt gave %v", r.refused)
	}
	if _, listed := r.unit.Exchange.Core().Status(symbol); listed {
		t.Errorf("%v is listed", symbol)
	}
}

func TestUnitsNeverShareAnID(t *testing.T) {
	var lastOrder, lastExec uint64
	for _, r := range threeUnits {
		order, exec := newRig(t, onUnit(r.Unit)).unit.Exchange.LastIDs()
		if order < lastOrder+1<<52 || exec < lastExec+1<<33 {
			t.Errorf("unit %d counts from %d and %d", r.Unit, order, exec)
		}
		lastOrder, lastExec = order, exec
	}
}

func TestTheTableMustHaveTheUnit(t *testing.T) {
	if _, err := New(onUnit(3).Config, nil); err == nil || !strings.Contains(err.Error(), "unit 3 is not in the table") {
		t.Errorf("got %v", err)
	}
}

func TestNoTableIsNotStored(t *testing.T) {
	if text, err := json.Marshal(exchange.Config{Units: units.Table{}}); err != nil || strings.Contains(string(text), "Units") {
		t.Errorf("got %s, %v", text, err)
	}
}
