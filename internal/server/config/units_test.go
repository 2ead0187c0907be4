package config

import (
	"reflect"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
)

func TestAUnitListsOnlyItsOwnSymbols(t *testing.T) {
	config := valid(t, `units = [{number = 9, from = "n", boe = ["127.0.0.1:2"]}, {number = 4, before = "N"}]
symbols = [{name = "MSFT"}, {name = "NVDA"}]`, Flags{Unit: new(9), Symbols: new(1)})
	want := units.Table{{Unit: 4}, {Unit: 9, From: market.MustSymbol("N"), BOE: []string{"127.0.0.1:2"}}}
	if config.Unit != 9 || !reflect.DeepEqual(config.Units, want) || len(config.Setup) != 1 || config.Setup[0].Symbol.String() != "NVDA" {
		t.Errorf("unit %d of %v sets up %v", config.Unit, config.Units, config.Setup)
	}
}

func TestFaultsOfUnits(t *testing.T) {
	for tables, want := range map[string]string{
		`{number=1, before="N"}, {number=2, from="M"}`:   "units[2].from: unit 2 overlaps unit 1, which has the symbols before N",
		`{number=1}, {number=2, from="M"}`:               "unit 2 overlaps unit 1, which has the symbols of the whole alphabet",
		`{number=1, before="M"}, {number=2, from="N"}`:   "units[2].from: no unit has the symbols from M and before N",
		`{number=1, from="A"}`:                           "units[1].from: no unit has the symbols before A",
		`{number=1, before="Z"}`:                         "units[1].before: no unit has the symbols from Z on",
		`{number=1, from="N", before="N"}`:               "no symbol is from N and before N",
		`{number=1, before="N"}, {number=1, from="N"}`:   "units[2].number: 1 is already units[1]",
		`{number=256}`:                                   "256 is not from 1 to 255",
		`{}`:                                             "units[1].number: 0 is not from 1 to 255",
		`{number=1, before="A B"}`:                       `"A B" is not a symbol`,
		`{number=1, boe=[":9400"]}`:                      "not a host with a fixed port",
		`{number=1, boe=["127.0.0.1:1", "127.0.0.1:1"]}`: "127.0.0.1:1 comes twice",
		`{number=2, before="N"}, {number=3, from="N"}`:   "unit 1 is not among the [[units]]: give --unit one of [2 3]",
		`{number=1, before="N", boe=["127.0.0.1:1"]}, {number=2, from="N", boe=["127.0.0.1:1"]}`: "127.0.0.1:1 is already in units[1]",
	} {
		if _, err := resolve("units = ["+tables+"]", Flags{}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s gives %v, want only %s", tables, err, want)
		}
	}
	if _, err := resolve("", Flags{Unit: new(0)}); err == nil || err.Error() != "--unit: 0 is not from 1 to 255" {
		t.Errorf("a bad flag gives %v", err)
	}
}
