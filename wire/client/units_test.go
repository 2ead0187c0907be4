package client_test

import (
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/server"
	"lowlat/internal/server/nodetest"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func TestEachSymbolGoesToItsUnit(t *testing.T) {
	n := market.MustSymbol("N")
	table := units.Table{{Unit: 5}, {Unit: 2, From: n}}
	low, high := nodetest.Exchange(t, server.Config{Unit: 5, Units: table}).BOEAddr(), nodetest.Exchange(t, server.Config{Unit: 2, Units: table}).BOEAddr()
	good := []client.Unit{{Number: 5, Addr: low}, {Number: 2, From: n, Addr: high}}
	u, err := client.DialUnits(t.Context(), good, sandbox)
	must(t, err)
	for _, want := range []string{"MZZ #5.1", "N #2.1", "0 #5.2", "ZVZZT #2.2"} {
		ticker, _, _ := strings.Cut(want, " ")
		c := u.For(market.MustSymbol(ticker))
		must(t, bid(c, ticker, ticker))
		expect(t, c, want)
	}
	must(t, u.Close())

	var missed []string
	again := sandbox
	again.Received = []boe.UnitSequence{{Unit: 2, Sequence: 1}, {Unit: 5, Sequence: 2}}
	again.Replay = func(m boe.Message) { missed = append(missed, m.(*boe.OrderAcknowledgment).ClOrdID.String()) }
	u, err = client.DialUnits(t.Context(), good, again)
	if must(t, err); strings.Join(missed, " ") != "ZVZZT" {
		t.Errorf("the replay had %v", missed)
	}
	must(t, u.Close())

	for want, bad := range map[string][]client.Unit{
		"must begin with one that has no From": good[1:],
		"must begin after that of unit 2":      {good[0], good[1], good[1]},
		high + " is unit 2":                    {{Number: 5, Addr: high}},
	} {
		if _, err := client.DialUnits(t.Context(), bad, sandbox); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
