package watch

import (
	"context"
	"net"
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/wire/pitch"
)

var xyz = market.MustSymbol("XYZ")

func add(id uint64, side market.Side, qty market.Qty, price market.Price) pitch.Message {
	return pitch.Message{Type: pitch.AddOrderLong, OrderID: id, Symbol: xyz, Side: side, Qty: qty, Price: price}
}

var morning = []pitch.Message{
	{Type: pitch.Time, Seconds: 34200},
	add(1, market.Buy, 1000, 100000), add(2, market.Buy, 600, 100000), add(3, market.Buy, 100, 99900), add(4, market.Buy, 5, 99800),
	add(5, market.Sell, 900, 100200),
	{Type: pitch.OrderExecuted, Offset: 5e6, OrderID: 5, Qty: 100},
	{Type: pitch.TradeLong, Offset: 7e6, Symbol: xyz, Qty: 1200, Price: 100150},
	{Type: pitch.TradeLong, Symbol: market.MustSymbol("ABC"), Qty: 1, Price: 1},
	{Type: pitch.TradingStatus, Symbol: 0x4a325b1b, Status: pitch.Trading}, // a terminal's code to clear itself
	{Type: pitch.TradingStatus, Symbol: xyz, Status: pitch.Halted, RegSHO: true},
}

func watchDatagram(t *testing.T, options Options, limit time.Duration, datagram []byte) (string, error) {
	t.Helper()
	reader, err := subscribe.Open(subscribe.Config{Feed: "127.0.0.1:0", Silence: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	feed, err := net.Dial("udp", reader.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = feed.Close() }()
	if _, err := feed.Write(datagram); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	var out strings.Builder
	err = Run(ctx, reader, options, &out)
	return out.String(), err
}

func TestOneFrame(t *testing.T) {
	const want = `XYZ  HALTED  short sale test  last 10.015  volume seen 1,300
         price      size orders          time (ET)         price     size
                                         09:30:00.007     10.015    1,200 hidden
ask      10.02       800      1 ████     09:30:00.005      10.02      100 buy
spread    0.02
bid      10.00     1,600      2 ████████
bid       9.99       100      1 ▌
live  sequence 11  gaps recovered 0/0  spins 0
`
	got, err := watchDatagram(t, Options{Symbol: xyz, Depth: 2, Once: true}, time.Minute, pitch.AppendBlock(nil, 1, 1, morning...))
	if got != want || err != nil {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestAbsentSymbolListsOnlyRealOnes(t *testing.T) {
	got, err := watchDatagram(t, Options{Symbol: market.MustSymbol("Q"), Once: true}, time.Minute, pitch.AppendBlock(nil, 1, 1, morning...))
	if !strings.HasPrefix(got, "Q  is not on the feed yet  (it has XYZ ABC)\n") || err != nil {
		t.Errorf("%q, %v", got, err)
	}
}

func TestNoBookIsAnError(t *testing.T) {
	for _, once := range []bool{true, false} {
		got, err := watchDatagram(t, Options{Symbol: xyz, Once: once}, 50*time.Millisecond, pitch.AppendBlock(nil, 1, 500, morning...))
		if err == nil || !strings.HasPrefix(err.Error(), "no book from the feed at 127.0.0.1:") || strings.Contains(got, "bid") {
			t.Errorf("%q, %v", got, err)
		}
	}
}

func TestScreenWritesOnlyChangedRows(t *testing.T) {
	t.Setenv("NO_COLOR", "1")
	var s screen
	for _, step := range []struct {
		second string
		height int
		want   string
	}{
		{"b", 9, "\x1b[2J\x1b[1Ha\x1b[K\x1b[2Hb\x1b[K"},
		{"b", 9, ""},
		{"c", 9, "\x1b[2Hc\x1b[K"},
		{"c", 1, "\x1b[2J\x1b[1Ha\x1b[K"},
	} {
		if got := s.update([]line{{{bold, "a"}}, {{red, step.second}}}, 80, step.height); got != step.want {
			t.Errorf("%q, want %q", got, step.want)
		}
	}
}
