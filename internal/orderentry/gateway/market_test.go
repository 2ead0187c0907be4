package gateway_test

import (
	"errors"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

var everyField = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)

func quote(t *testing.T, s *server.Server, bid, ask market.Price) {
	t.Helper()
	news := core.Input{Venue: market.NYSE, Bid: market.Quote{Price: bid, Qty: 100}, Ask: market.Quote{Price: ask, Qty: 100}}
	if err := s.Steer(core.Command{Verb: core.Quote, Symbol: market.MustSymbol("AAPL"), Input: news}); err != nil {
		t.Fatal(err)
	}
}

func testAPegFollowsSteeredQuotesAndSwaps(t *testing.T) {
	s := startExchange(t, server.Config{Sandbox: exchange.Profile{Settings: exchange.Settings{RestateRepricing: true}}})
	request := login("1")
	if err := request.Return(boe.TypeOrderRestated, boe.FieldWorkingPrice); err != nil {
		t.Fatal(err)
	}
	m, other := join(t, s, request), join(t, s, login("2"))
	quote(t, s, 99_000, 100_000)
	peg := buy("peg")
	f := &peg.Optional
	peg.Bitfields, f.OrdType, f.ExecInst, f.Price, f.RoutingInst[0] = everyField, boe.Pegged, boe.MidpointPeg, 0, boe.NonDisplayedSwap
	m.send(peg)
	next[*boe.OrderAcknowledgment](m)

	quote(t, s, 99_000, 101_000)
	if got := next[*boe.OrderRestated](m); got.Reason != boe.RestatedReprice || got.Optional.WorkingPrice != 100_000 {
		t.Errorf("got %+v", got)
	}
	postOnly := sell("post")
	postOnly.Optional.RoutingInst[0] = boe.PostOnly
	other.send(postOnly)
	next[*boe.OrderAcknowledgment](other)
	added, removed := next[*boe.OrderExecution](other), next[*boe.OrderExecution](m)
	if added.BaseLiquidityIndicator != boe.LiquidityAdded || removed.BaseLiquidityIndicator != boe.LiquidityRemoved || added.ExecID != removed.ExecID {
		t.Errorf("added %+v\nremoved %+v", added, removed)
	}
}

func testAnOrderExpiresInSilence(t *testing.T) {
	m := join(t, startExchange(t, server.Config{}), login("1"))
	order := buy("gtd")
	order.Bitfields, order.Optional.TimeInForce = everyField, boe.GTD
	// On a busy machine a short life may be over before the order arrives.
	for life := 20 * time.Millisecond; ; life *= 4 {
		order.Optional.ExpireTime = time.Now().Add(life).UnixNano()
		if m.send(order); boe.TypeOf(m.frameAfterHeartbeats()) == boe.TypeOrderAcknowledgment || life > patience {
			break
		}
	}
	if got := next[*boe.OrderCancelled](m); got.Reason != boe.ReasonExpired || got.TransactionTime < order.Optional.ExpireTime {
		t.Errorf("got %+v", got)
	}
}

func testSteerSaysWhyNot(t *testing.T) {
	s := startExchange(t, server.Config{})
	bands := core.Command{Verb: core.Bands, Symbol: market.MustSymbol("AAPL"), Input: core.Input{Low: 2, High: 1}}
	if err := s.Steer(bands); !errors.Is(err, engine.RefusedError{Reason: core.BadBands}) {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(s.Close(), s.Steer(bands)); !errors.Is(err, engine.ErrStopped) {
		t.Errorf("got %v", err)
	}
}
