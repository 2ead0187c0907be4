package sim_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/internal/venues/sim"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFirstOrderFillsHereAndAway(t *testing.T) {
	exchange, err := server.Start(server.Config{BOE: "127.0.0.1:0", Core: core.Config{Orders: 1024, Symbols: 8}})
	must(t, err)
	defer func() { must(t, exchange.Close()) }()
	day, _ := sim.DayNamed("calm")
	running, err := sim.Start(sim.Config{Day: day, Home: market.EDGX}, sim.Host{
		Exchange: exchange.Away(), BOE: exchange.BOEAddr(), Username: server.SandboxUsername, Password: server.SandboxPassword,
	})
	must(t, err)
	defer running.Close()

	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	member, err := client.Dial(ctx, exchange.BOEAddr(), client.Config{Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: "ME"})
	must(t, err)
	context.AfterFunc(ctx, func() { _ = member.Close() })
	must(t, errors.Join(member.Send(&boe.NewOrder{
		ClOrdID: boe.MakeClOrdID("B1"), Side: boe.Buy, OrderQty: 2500,
		Bitfields: boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity),
		Optional:  boe.Optional{Symbol: market.MustSymbol("AAPL"), Price: 151 * market.Dollar, Capacity: boe.Principal},
	}), member.Flush()))
	shares := map[boe.Liquidity]market.Qty{}
	for done := false; !done; {
		message, err := member.Receive()
		must(t, err)
		if fill, is := message.(*boe.OrderExecution); is {
			shares[fill.BaseLiquidityIndicator] += fill.LastShares
			done = fill.LeavesQty == 0
		}
	}
	if shares[boe.LiquidityRemoved] == 0 || shares[boe.LiquidityRouted] == 0 {
		t.Errorf("shares by liquidity: %v", shares)
	}
}
