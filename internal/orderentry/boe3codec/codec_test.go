package boe3codec_test

import (
	"reflect"
	"slices"
	"testing"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

func TestAnOrdersLife(t *testing.T) {
	r := newRig(t)
	r.send(limit("a", boe.Buy, 300, func(m *boe3.NewOrder) { m.MaxFloor = 100 })).want("ack a at 10000000")
	r.send(short("b", boe.Sell)).want("ack b", "fill a 100 at 10000000 A", "fill b 100 at 10000000 R", "restated a L leaves 200")
	r.send(modify("a", "c", 400, ten+10_000)).want("modified a to c: 300 at 10010000")
	r.send(modify("a", "d", 400, ten)).want("modify rejected a to d O")
	r.send(cancel("c")).want("cancelled c U")
	r.send(cancel("c")).want("cancel rejected c O")
	r.apply(engine.Refuse, short("e", boe.Buy).Append(nil)).want("rejected e y")
}

func TestReportsHaveEveryField(t *testing.T) {
	r, id, mpid := newRig(t), boe.MakeClOrdID("abcdefghijklmnopqrst"), [4]byte{'M', 'P', 'I', 'D'}
	order := limit(id.String(), boe.SellShort, 300, func(m *boe3.NewOrder) { m.ClearingFirm, m.Symbol = mpid, 'A' })
	check := func(got, want boe3.Message) {
		t.Helper()
		if !reflect.DeepEqual(got, want) {
			t.Errorf("\n got %+v\nwant %+v", got, want)
		}
	}
	check(r.send(order).replies()[0], &boe3.OrderAcknowledgment{
		Header: boe3.Header{MatchingUnit: 1, SequenceNumber: 1}, TransactionTime: r.input.Time, ClOrdID: id, OrderID: 1<<52 + 1,
		Side: boe.SellShort, Price: ten, OrdType: boe.Limit, Symbol: 'A', ClearingFirm: mpid, LeavesQty: 300,
		DisplayPrice: ten, WorkingPrice: ten, BaseLiquidityIndicator: boe.LiquidityAdded,
	})
	fills := r.send(limit("b", boe.Buy, 100, func(m *boe3.NewOrder) { m.Symbol = 'A' })).replies()
	adder, remover := fills[1].(*boe3.OrderExecution), fills[2].(*boe3.OrderExecution)
	if adder.ExecID != remover.ExecID || adder.LeavesQty != 200 || adder.AccessFee >= 0 || remover.AccessFee != 30_000 || remover.FeeCode[0] == 0 {
		t.Errorf("the fills are %+v and %+v", adder, remover)
	}
	check(r.send(cancel(id.String())).replies()[0], &boe3.OrderCancelled{
		Header: boe3.Header{MatchingUnit: 1, SequenceNumber: 5}, TransactionTime: r.input.Time, ClearingFirm: mpid, ClOrdID: id, Reason: 'U',
	})
}

func TestAFinePriceIsRejectedAndNeverRounded(t *testing.T) {
	r := newRig(t)
	for field, change := range map[string]change{
		"Price":         func(m *boe3.NewOrder) { m.Price = 500_001 },
		"StopPx":        func(m *boe3.NewOrder) { m.OrdType, m.StopPx = boe.StopLimit, 50 },
		"PegDifference": func(m *boe3.NewOrder) { m.OrdType, m.ExecInst, m.PegDifference = boe.Pegged, boe.PrimaryPeg, -1 },
	} {
		r.send(limit("a", boe.Buy, 100, change)).want("rejected a A " + field + " is finer than $0.0001")
	}
	m := short("a", boe.Buy)
	m.Price = ten + 99
	r.send(m).want("rejected a A Price is finer")
	m.Price = 500_100
	r.send(m).want("ack a at 500100")
	r.send(modify("a", "b", 100, 500_150)).want("modify rejected a to b A Price is finer")
	r.send(cancel("a")).want("cancelled a U")
}

func TestTheNewValuesAndSpaces(t *testing.T) {
	r := newRig(t)
	r.send(limit("p", boe.Buy, 100, func(m *boe3.NewOrder) { m.TimeInForce = 'P' })).want(`rejected p A TimeInForce "P" is not supported`)
	var entered core.Command
	r.unit.Read(exchange.ListenerFunc(func(e *exchange.Event) { entered = e.Request.Command }))
	r.send(limit("h", boe.Buy, 100, func(m *boe3.NewOrder) { m.DisplayIndicator = 'h' })).want("ack h")
	if !entered.Instructions.Has(core.Hidden) || entered.Reprice != core.SlideMulti {
		t.Errorf("DisplayIndicator h gives %+v", entered)
	}
	m := short("s", boe.Buy)
	m.ExecInst, m.OrdType, m.TimeInForce, m.RoutingInst, m.DisplayIndicator = ' ', ' ', ' ', ' ', ' '
	r.send(m).want("ack s")
}

// No field may be overlooked by the short cut, or by the choice of the fields that are present.
func TestEveryByteOfAnOrderIsRead(t *testing.T) {
	for _, m := range []boe3.Message{limit("a", boe.Buy, 100), short("a", boe.Buy)} {
		r, plain := newRig(t), m.Append(nil)
		decode := func(frame []byte) exchange.Request {
			r.input.Kind, r.input.Len = engine.Order, uint16(copy(r.input.Data[:], frame))
			request := *r.unit.Decode(&r.input)
			request.Fault.Text, request.Fault.Rank, request.Root = nil, 0, 0
			return request
		}
		want := decode(plain)
		for at := boe3.HeaderBytes; at < len(plain); at++ {
			frame := slices.Clone(plain)
			frame[at] ^= 0x81
			if reflect.DeepEqual(decode(frame), want) {
				t.Errorf("byte %d of %T changes nothing", at, m)
			}
		}
	}
}

func TestPurgesLockOutUntilReset(t *testing.T) {
	inGroup := func(m *boe3.NewOrder) { m.RiskGroupID = 7 }
	for _, c := range []struct {
		purge        *boe3.PurgeOrders
		wrong, right *boe3.ResetRisk
		rejection    string
	}{
		{purge("FBL", 0), reset("SC", symbol, 7), reset("F", 0, 0), "rejected a f"},
		{purge("FBL", symbol), reset("S", 'A', 0), reset("S", symbol, 0), "rejected a s"},
		{purge("FBL", 0, 7), reset("C", 0, 8), reset("C", 0, 7), "rejected a f"},
	} {
		r, order := newRig(t), limit("a", boe.Buy, 100, inGroup)
		r.send(order).want("ack a")
		r.send(c.purge).want("cancelled a U", "purged p 1")
		r.send(c.wrong).want("reset r Y")
		r.apply(engine.Refuse, c.right.Append(nil)).want("reset r y")
		r.send(order).want(c.rejection)
		r.send(c.right).want("reset r Y")
		r.send(order).want("ack a")
	}
}

func TestBadPurgesAndResets(t *testing.T) {
	r := newRig(t)
	noMPID := purge("F", 0)
	noMPID.ClearingFirm = [4]byte{}
	r.send(noMPID).want(`purge rejected p A MassCancelInst "F" needs a ClearingFirm`)
	otherUnit, badMPID := reset("F", 0, 0), reset("F", 0, 0)
	otherUnit.TargetMatchingUnit, badMPID.ClearingFirm[0] = 2, '?'
	for m, result := range map[*boe3.ResetRisk]string{
		reset("", 0, 0): "E", reset("FX", 0, 0): "E", reset("S", 0, 0): "U", reset("S", '\n', 0): "U", reset("C", 0, 0): "C", otherUnit: "M", badMPID: "c",
	} {
		r.send(m).want("reset r " + result)
	}
	r.unit.Exchange.Apply(&exchange.Request{Action: exchange.Kill, Firm: firm, On: true})
	r.send(reset("F", 0, 0)).want("reset r D")
}

func everyRequest() (frames [][]byte) {
	for _, m := range []boe3.Message{
		limit("a", boe.Buy, 300, func(m *boe3.NewOrder) { m.MaxFloor, m.Account[0] = 100, 'x' }), short("b", boe.Sell), limit("c", boe.Buy, 100),
		modify("c", "d", 50, ten), modify("d", "e", 50, ten+1), cancel("d"), cancel("d"), limit("f", boe.Buy, 0),
		purge("FBL", 0), purge("X", 0, 1, 2), reset("F", 0, 0),
	} {
		frames = append(frames, m.Append(nil))
	}
	return frames
}

func TestNothingIsAllocated(t *testing.T) {
	r, frames := newRig(t), everyRequest()
	allocations := testing.AllocsPerRun(10, func() {
		for _, frame := range frames {
			r.apply(engine.Order, frame)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// FuzzFrames wants every reply to decode, and no order to be accepted at another price than it was sent with.
func FuzzFrames(f *testing.F) {
	frames := everyRequest()
	for i := range frames {
		f.Add(slices.Concat(frames[i:]...))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		r := newRig(t)
		for frame, rest, _ := boe3.Split(stream); frame != nil; frame, rest, _ = boe3.Split(rest) {
			var order boe3.NewOrder
			isOrder := order.Decode(frame) == nil
			for _, reply := range r.apply(engine.Order, frame).replies() {
				if ack, is := reply.(*boe3.OrderAcknowledgment); is && isOrder && ack.Price != order.Price {
					t.Fatalf("an order at %d is accepted at %d", order.Price, ack.Price)
				}
			}
		}
	})
}
