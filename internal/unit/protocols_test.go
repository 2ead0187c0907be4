package unit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boe3codec"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// A wish is a request in no protocol.
type wish struct {
	kind     fix.Type
	id, orig boe.ClOrdID
	side     boe.Side
	boe.Optional
}

func randomWish(random *rand.Rand) (w wish) {
	sometimes := func(letters string) byte {
		if random.IntN(3) == 0 {
			return letters[random.IntN(len(letters))]
		}
		return 0
	}
	lots := func() market.Qty { return market.Qty(sometimes("\x01\x02")) * 100 }
	w.kind, w.side = fix.Type("DDDDFG"[random.IntN(6)]), boe.Side("11256"[random.IntN(5)])
	w.id, w.orig = boe.MakeClOrdID(fmt.Sprint(random.IntN(60))), boe.MakeClOrdID(fmt.Sprint(random.IntN(60)))
	w.Symbol, w.Capacity, w.OrderQty = market.MustSymbol("AAPL"), boe.Agency, market.Qty(random.IntN(9))*100
	w.Price, w.OrdType = market.Price(995+random.IntN(11))*market.Cent, boe.Limit
	w.TimeInForce, w.DisplayIndicator, w.RoutingInst[0] = boe.TimeInForce(sometimes("034R")), boe.Display(sometimes("SLMPmRIr")), sometimes("BPNXSR")
	w.MinQty, w.MaxFloor = lots(), lots()
	switch random.IntN(12) {
	case 0:
		w.OrdType, w.Price = boe.Market, 0
	case 1:
		w.OrdType, w.StopPx = boe.StopLimit, w.Price
	case 2, 3:
		w.OrdType, w.ExecInst, w.PegDifference = boe.Pegged, boe.ExecInst("MmLRPd"[random.IntN(6)]), -market.Price(sometimes("\x01"))*market.Cent
	case 4:
		w.DiscretionAmount = 2
	case 5:
		w.PreventMatch, w.RiskGroupID = [3]byte{"NOBSDd"[random.IntN(6)], 'F'}, 7
	case 6:
		copy(w.RoutStrategy[:], []string{"ROUX", "SWPA", "RDOT", "NOPE"}[random.IntN(4)])
	}
	return w
}

func (w *wish) overBOE() boe.Message {
	switch w.kind {
	case fix.NewOrder:
		return &boe.NewOrder{ClOrdID: w.id, Side: w.side, OrderQty: w.OrderQty, Optional: w.Optional, Bitfields: boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)}
	case fix.ReplaceRequest:
		return &boe.ModifyOrder{ClOrdID: w.id, OrigClOrdID: w.orig, Optional: w.Optional, Bitfields: boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice)}
	}
	return &boe.CancelOrder{OrigClOrdID: w.orig}
}

func (w *wish) overBOE3() boe3.Message {
	switch w.kind {
	case fix.NewOrder:
		return &boe3.NewOrder{
			ClOrdID: w.id, Side: w.side, OrderQty: w.OrderQty, Symbol: w.Symbol, Capacity: w.Capacity, OrdType: w.OrdType, TimeInForce: w.TimeInForce,
			Price: boe3.PriceOf(w.Price), StopPx: boe3.PriceOf(w.StopPx), PegDifference: boe3.PriceOf(w.PegDifference), ExecInst: w.ExecInst,
			DisplayIndicator: w.DisplayIndicator, RoutingInst: w.RoutingInst, MinQty: w.MinQty, MaxFloor: w.MaxFloor, DiscretionAmount: w.DiscretionAmount,
			PreventMatch: w.PreventMatch, RiskGroupID: w.RiskGroupID, RoutStrategy: w.RoutStrategy,
		}
	case fix.ReplaceRequest:
		return &boe3.ModifyOrder{ClOrdID: w.id, OrigClOrdID: w.orig, OrderQty: w.OrderQty, Price: boe3.PriceOf(w.Price)}
	}
	return &boe3.CancelOrder{OrigClOrdID: w.orig}
}

func (w *wish) overFIX() []byte {
	b := fix.Body(nil).Padded(fix.ClOrdID, w.id[:]).Raw(fix.TransactTime, []byte("20260105-15:00:00"))
	if w.kind != fix.NewOrder {
		b = b.Padded(fix.OrigClOrdID, w.orig[:])
	}
	if w.kind != fix.CancelRequest {
		b = b.Uint(fix.OrderQty, uint64(w.OrderQty)).Decimal(fix.Price, int64(w.Price), 4)
	}
	if w.kind == fix.NewOrder {
		b = b.Raw(fix.Symbol, []byte(w.Symbol.String())).Char(fix.Side, byte(w.side)).Char(fix.Capacity, byte(w.Capacity)).Char(fix.OrdType, byte(w.OrdType)).
			Char(fix.TimeInForce, byte(w.TimeInForce)).Char(fix.ExecInst, byte(w.ExecInst)).Char(fix.DisplayIndicator, byte(w.DisplayIndicator)).
			Decimal(fix.StopPx, int64(w.StopPx), 4).Decimal(fix.PegDifference, int64(w.PegDifference), 4).Decimal(fix.DiscretionAmount, int64(w.DiscretionAmount), 2).
			Uint(fix.MinQty, uint64(w.MinQty)).Uint(fix.MaxFloor, uint64(w.MaxFloor)).Uint(fix.RiskGroupID, uint64(w.RiskGroupID)).
			Padded(fix.RoutingInst, w.RoutingInst[:]).Padded(fix.PreventMatch, w.PreventMatch[:]).Padded(fix.RoutStrategy, w.RoutStrategy[:])
	}
	envelope := fix.NewEnvelope("A", "", "EDGX", "")
	return envelope.Append(nil, fix.Heading{Type: w.kind, Number: 1}, b)
}

// eventLog is a Unit's Outbox and its reader.
type eventLog struct {
	slot     engine.Output
	events   []string
	children []core.Event
	fills    int
}

func (l *eventLog) Next() *engine.Output { return &l.slot }

func (l *eventLog) Away(e *core.Event) {
	if e.Kind == core.Routed {
		l.children = append(l.children, *e)
	}
}

func (l *eventLog) Hear(e *exchange.Event) {
	text := fmt.Sprint("kind ", e.Kind)
	if happened := e.Happened(); happened != nil {
		text += fmt.Sprintf(" %+v", *happened)
	}
	if e.Kind.Rejection() != 0 {
		text += fmt.Sprintf(" %c %v", e.Code, e.Reason)
	}
	if e.Kind <= exchange.Restated {
		text += fmt.Sprint(" ", e.Order.ClOrdID, e.Order.ID, e.Order.Leaves, e.Order.WorkingPrice, e.Order.Echo)
	}
	if e.Kind == exchange.Filled {
		l.fills++
	}
	l.events = append(l.events, text)
}

func playOver(t *testing.T, protocol exchange.Protocol, seed uint64) *eventLog {
	log, in, random := new(eventLog), new(engine.Input), rand.New(rand.NewPCG(seed, 14))
	u, err := New(exchange.Config{Core: core.Config{Orders: 128, Symbols: 2}, Ports: 1}, log)
	if err != nil {
		t.Fatal(err)
	}
	defer u.Close() //nolint:errcheck // only memory
	u.Read(log)
	name := exchange.Name{Username: [4]byte([]byte("TEST"))}
	switch protocol {
	case exchange.FIX:
		fixcodec.Login(in, 0, name, fixcodec.Identity{CompID: "A"}, exchange.Profile{})
	case exchange.BOE3:
		boe3codec.Login(in, 0, name, new(exchange.Profile))
	default:
		boecodec.Login(in, 0, &boe.LoginRequest{Username: name.Username}, new(exchange.Profile))
	}
	u.Apply(in)
	news := func(c core.Command) {
		c.Symbol = market.MustSymbol("AAPL")
		in.Encode(&exchange.Request{Action: exchange.News, Command: c})
		u.Apply(in)
	}
	var parser fixcodec.Parser
	message := new(fix.Message)
	for number := uint32(1); number <= 2000; number++ {
		if bid := market.Price(994+random.IntN(9)) * market.Cent; number%20 == 1 {
			news(core.Command{Verb: core.Quote, Input: core.Input{Venue: market.NYSE, Bid: market.Quote{Price: bid, Qty: 100}, Ask: market.Quote{Price: bid + 4*market.Cent, Qty: 100}}})
		}
		for len(log.children) != 0 && random.IntN(3) == 0 {
			child := log.children[0]
			log.children = log.children[1:]
			news(core.Command{Verb: []core.Verb{core.AwayFill, core.AwayReturn}[random.IntN(2)], ID: child.Contra, Qty: child.Qty, Price: child.Price, Input: core.Input{Venue: child.Venue}})
		}
		w := randomWish(random)
		in.Kind, in.Port = engine.Order, 0
		switch protocol {
		case exchange.FIX:
			if err := message.Parse(w.overFIX()); err != nil || parser.Parse(in, 0, number, message).Exists() {
				t.Fatalf("%q cannot be read", w.overFIX())
			}
		case exchange.BOE3:
			in.Len = uint16(len(w.overBOE3().Append(in.Data[:0])))
		default:
			in.Len = uint16(len(w.overBOE().Append(in.Data[:0])))
		}
		u.Apply(in)
	}
	return log
}

func TestTheSameOrdersGiveTheSameEventsOverEveryProtocol(t *testing.T) {
	for seed := range uint64(8) {
		want := playOver(t, exchange.BOE, seed)
		if want.fills < 100 {
			t.Errorf("seed %d has only %d fills", seed, want.fills)
		}
		for name, protocol := range map[string]exchange.Protocol{"BOE3": exchange.BOE3, "FIX": exchange.FIX} {
			got := playOver(t, protocol, seed).events
			if slices.Equal(got, want.events) {
				continue
			}
			i := 0
			for i < min(len(got), len(want.events))-1 && got[i] == want.events[i] {
				i++
			}
			t.Errorf("seed %d, event %d is over %s\n%s\nand over BOE\n%s", seed, i, name, got[i], want.events[i])
		}
	}
}
