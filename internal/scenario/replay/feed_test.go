package replay

import (
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
)

func feedOf(t *testing.T, name, text string) ([]Message, error) {
	t.Helper()
	file, err := input.New(name, strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return Feed(core.Config{Orders: 64, Symbols: 4}, file)
}

func TestFeedOfEachFormat(t *testing.T) {
	ibm := market.MustSymbol("IBM")
	want := []Message{
		{0, 1, ibm, 10 * market.Dollar, 300, core.Enter, market.Buy, core.Day},
		{500 * time.Millisecond, 1, ibm, 10 * market.Dollar, 200, core.Replace, market.Buy, core.Day},
		{2 * time.Second, aggressorID, ibm, 10 * market.Dollar, 200, core.Enter, market.Sell, core.IOC},
		{Time: 2 * time.Second, ID: 1, Symbol: ibm, Verb: core.Cancel},
	}
	for name, text := range map[string]string{
		"data/IBM_2012.csv": "34200,1,1,300,100000,1\n34200.5,2,1,100,100000,1\n34202.0,4,1,200,100000,1",
		"pitch":             "S28800000A000000000001B000300IBM   0000100000Y\nS28800500X000000000001000100\nS28802000E000000000001000200000000000009",
		"mbo": "ts_event,action,side,price,size,order_id,symbol\n2025-07-17T08:00:00Z,A,B,10.00,300,7,IBM\n" +
			"2025-07-17T08:00:00.5Z,C,B,10.00,100,7,IBM\n1752739202000000000,F,B,10.00,200,7,IBM",
	} {
		if got, err := feedOf(t, name, text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s gives %v, %v", name, got, err)
		}
	}
}

func TestFeedNamesItsFaults(t *testing.T) {
	for text, want := range map[string]string{
		`{"cmd":"book"}`:                             "1: unknown format",
		"1,1,1,300,100000,1\n2,1,2,x,1,1":            `2: size "x"`,
		"1,5,0,300,100000,1":                         "no orders",
		"action,side,price,size,order_id\nA,B,1,1,1": "ts_recv or ts_event",
	} {
		if _, err := feedOf(t, "flow", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
