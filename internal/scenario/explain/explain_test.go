package explain

import (
	"testing"

	"lowlat/core"
	"lowlat/core/market"
)

var names Namer = func(id core.OrderID) string { return []string{"", "B1", "my order"}[id] }

func TestEventsThatAScriptDoesNotPrintAlone(t *testing.T) {
	for want, event := range map[string]core.Event{
		"B1 is accepted  [11.8 order types]": {Kind: core.Accepted, Rule: core.RuleEntry, Order: 1},
		`"my order" sells short 1,200 at 10.105, and adds, earns $0.96 (code HA), 300 left`: {
			Kind: core.Filled, Order: 2, Side: market.SellShort, Qty: 1200, Leaves: 300, Price: 101_050, FeeCode: market.FeeHA, Fee: -960_000_000,
		},
		"the input is refused: " + core.BadBands.String(): {Kind: core.InputRefused, Reason: core.BadBands},
		`B1 may take "my order" at 10.01: it gains $0.00 a share on its limit of 10.01, at least the -$0.0007 that taking costs over posting`: {
			Kind: core.Weighed, Order: 1, Contra: 2, Side: market.Buy, Price: 100_100, Shown: 100_100, Fee: -700_000, Flags: core.Removed,
		},
	} {
		if got := names.Event(&event); got != want {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
}

func TestPairedKeepsAFillWhosePartnerIsInTheNextBatch(t *testing.T) {
	events := []core.Event{{Kind: core.Filled, Flags: core.Removed}, {Kind: core.Filled}, {Kind: core.Filled, Flags: core.Removed}, {Kind: core.Filled}}
	want := [][2]*core.Event{{&events[0], nil}, {&events[2], &events[1]}, {&events[3], nil}}
	for event, adder := range Paired(events) {
		if want[0] != [2]*core.Event{event, adder} {
			t.Fatalf("%d from the end: got %+v and %+v", len(want), event, adder)
		}
		want = want[1:]
	}
	if len(want) > 0 {
		t.Errorf("%d are missing", len(want))
	}
}
