package unit

import (
	"math"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

var acme, other = [4]byte([]byte("ACME")), [4]byte([]byte("OTHR"))

func in(name string) change { return func(f *boe.Optional) { f.Symbol = market.MustSymbol(name) } }

func TestProfileDefaults(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{Firm: acme, DefaultDisplay: byte(boe.DisplayHidden), DefaultRouting: boe.BookOnly})
	r.quote(990, 1000).send(0, limit("a", boe.Buy, 100, ten)).want("0 #1 ack a at 10.00")
	if f := r.fields(0); f.ClearingFirm != acme || f.SubLiquidityIndicator != boe.SubHidden || f.RoutingInst[0] != boe.BookOnly || len(r.away) != 0 {
		t.Errorf("got %+v", f)
	}
	r.send(0, limit("b", boe.Buy, 100, cent, display('S'), routing("R"), clearedBy("OTHR")))
	if f := r.fields(0); f.ClearingFirm != other || f.DisplayIndicator != 'S' || f.RoutingInst[0] != 'R' {
		t.Errorf("got %+v", f)
	}
}

func TestPreventMatchGoesByFirmNotUsername(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{Firm: acme}).loginAs(2, exchange.Profile{Firm: acme})
	r.send(0, limit("a", boe.Buy, 100, ten, preventing("NF")))
	r.send(2, limit("b", boe.Sell, 100, ten, preventing("NF"))).want("2 #1 ack", "2 #2 cancelled b V")
	r.send(1, limit("c", boe.Sell, 100, ten, preventing("NF"))).want("1 #1 ack", "0 #2 fill", "1 #2 fill")
}

func TestOrderSizeLimit(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{MaxOrderQty: 500})
	r.send(0, limit("a", boe.Buy, 501, ten)).want("0 rejected a M over the port's limit on order size: 500")
	r.send(0, limit("a", boe.Buy, 500, ten)).want("0 #1 ack")
	r.send(0, modify("a", "b", 501, ten)).want("0 modify rejected b M")
	r.loginAs(0, exchange.Profile{MaxOrderQty: 100}).send(0, modify("a", "b", 400, ten)).want("0 #2 modified")
	r.send(0, modify("b", "c", 300, ten+cent)).want("0 modify rejected c M")
}

func TestNotionalLimit(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{MaxNotional: 100*ten + 5*cent})
	r.send(0, limit("a", boe.Buy, 101, ten)).want("0 rejected a m over the port's limit on notional: $1000.05")
	r.send(0, limit("a", boe.Buy, 4, math.MaxInt64/2+1)).want("0 rejected a m") // the product wraps to 0
	r.send(0, limit("a", boe.Buy, 0, ten)).want("0 rejected a A")
	r.send(0, limit("a", boe.Buy, 1, 0, ordType(boe.Market))).want("0 rejected a m the port's limit on notional needs")
	r.send(0, limit("a", boe.Buy, 100, ten)).want("0 #1 ack")
	r.send(0, modify("a", "b", 100, ten+cent)).want("0 modify rejected b m")
	r.quote(990, 2000).send(0, modify("a", "b", 100, 0, ordType(boe.Market))).want("0 modify rejected b m")
	r.send(0, peg("p", boe.Buy, 51)).want("0 rejected p m")
	r.send(0, peg("p", boe.Buy, 50)).want("0 #2 ack")
	r.send(0, limit("s", boe.Buy, 26, 0, ordType(boe.Stop), stopPx(4*ten))).want("0 rejected s m")
	r.send(0, limit("s", boe.Buy, 25, 0, ordType(boe.Stop), stopPx(4*ten))).want("0 #3 ack")
	r.send(0, modify("s", "t", 26, 0)).want("0 modify rejected t m")
}

func TestOpenOrdersLimit(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{MaxOpenOrders: 1})
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.send(0, limit("b", boe.Buy, 100, ten)).want("0 rejected b o at the port's limit on open orders: 1")
	r.send(0, modify("a", "c", 100, ten)).want("0 #2 modified")
	r.send(1, limit("x", boe.Sell, 100, ten))
	r.send(0, limit("b", boe.Buy, 100, ten)).want("0 #4 ack")
}

func TestRateLimit(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{MaxRate: 3, MayPurge: true})
	first := r.input.Time + 1
	for _, id := range []string{"a", "b", "c"} {
		r.input.Len = uint16(copy(r.input.Data[:], limit(id, boe.Buy, 100, ten).Append(nil)))
		r.input.Kind, r.input.Port = engine.Order, 0
		r.unit.TurnAway(r.unit.Decode(&r.input), []byte("not journalled, and so not counted"))
		r.send(0, limit(id, boe.Buy, 100, ten)).want("0 #")
	}
	r.send(0, limit("d", boe.Buy, 100, ten)).want("0 rejected d K over the port's limit on messages a second: 3")
	r.send(0, modify("a", "d", 50, ten)).want("0 modify rejected d K", "0 #4 cancelled a U")
	r.send(0, cancel("b")).want("0 #5 cancelled b U")
	r.send(0, purgeOf("A")).want("0 #6 cancelled c U")
	r.send(1, limit("d", boe.Buy, 100, ten)).want("1 #1 ack")
	r.login(0)
	r.input.Time = first + int64(time.Second) - 2
	r.send(0, limit("d", boe.Buy, 100, ten)).want("0 rejected d K")
	r.send(0, limit("d", boe.Buy, 100, ten)).want("0 #7 ack")
}

func TestSymbolLimits(t *testing.T) {
	r := newRig(t, holding(8)).loginAs(0, exchange.Profile{MaxNewSymbols: 1}).loginAs(1, exchange.Profile{ListedOnly: true})
	r.send(1, limit("a", boe.Buy, 100, ten)).want("1 rejected a Y the symbol is not listed")
	r.steer(core.Command{Verb: core.List}).send(1, limit("a", boe.Buy, 100, ten)).want("1 #1 ack")
	r.send(0, limit("a", boe.Buy, 100, ten)).want("0 #1 ack")
	r.send(0, limit("b", boe.Buy, 100, ten, func(f *boe.Optional) { f.Symbol = 1 })).want("0 rejected b Y")
	r.send(0, limit("b", boe.Buy, 100, ten, in("ONE"))).want("0 #2 ack")
	r.send(0, limit("c", boe.Buy, 100, ten, in("TWO"))).want("0 rejected c Y at the port's limit on new symbols a day: 1")
	r.send(0, limit("c", boe.Buy, 100, ten, in("ONE"))).want("0 #3 ack")
	r.apply(engine.EndDay, 0, nil).apply(engine.StartDay, 0, nil)
	r.send(0, limit("c", boe.Buy, 100, ten, in("TWO"))).want("0 #1 ack")
}
