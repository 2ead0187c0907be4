package unit

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/wire/boe"
)

func TestTrade(t *testing.T) {
	r := newRig(t, holding(8))
	r.send(0, limit("a", boe.Sell, 100, ten)).want("0 #1 ack a at 10.00")
	r.send(1, limit("a", boe.Buy, 150, ten+market.Cent, func(f *boe.Optional) { f.Capacity = boe.Principal })).want(
		"1 #1 ack a at 10.01", "0 #2 fill a 100 at 10.00 leaves 0 A", "1 #2 fill a 100 at 10.00 leaves 50 R")
	added, removed := r.message(1).(*boe.OrderExecution), r.message(2).(*boe.OrderExecution)
	if added.ExecID != removed.ExecID || added.TransactionTime != r.input.Time || added.MatchingUnit != 1 ||
		boe.Trim(added.ContraBroker[:]) != "EDGX" || added.Optional.ContraCapacity != boe.Principal ||
		removed.Optional.ContraCapacity != boe.Agency || added.Optional.FeeCode == removed.Optional.FeeCode {
		t.Errorf("added %+v\nremoved %+v", added, removed)
	}
	r.send(0, cancel("a")).want("0 cancel rejected a O") // the open a is port 1's
	r.send(0, modify("a", "b", 1, ten)).want("0 modify rejected b O")
	r.send(0, limit("a", boe.Sell, 60, ten, func(f *boe.Optional) { f.TimeInForce = boe.FOK })).want("0 #3 ack a at 0.00", "0 #4 cancelled a N")
	r.send(0, limit("a", boe.Sell, 60, ten, func(f *boe.Optional) { f.TimeInForce = boe.IOC })).want(
		"0 #5 ack a at 0.00", "1 #3 fill a 50 at 10.01 leaves 0 A", "0 #6 fill a 50 at 10.01 leaves 10 R", "0 #7 cancelled a N")
}

func TestReturnFields(t *testing.T) {
	r := newRig(t, holding(1))
	want := boe.Optional{
		Side: boe.SellShort, OrderQty: 999_999, LeavesQty: 999_999, Price: ten, WorkingPrice: ten, DisplayPrice: ten,
		Symbol: market.MustSymbol("ZVZZT"), Capacity: boe.Agency, OrdType: boe.Limit, TimeInForce: boe.Day,
		DisplayIndicator: boe.DisplaySlide, AttributedQuote: boe.Anonymous, ExtExecInst: boe.NotRetail,
		ClearingFirm: [4]byte([]byte("TEST")), BaseLiquidityIndicator: boe.LiquidityAdded,
		RoutingInst: [4]byte{'R'}, RoutStrategy: [6]byte([]byte("ROUT\x00\x00")), RouteDeliveryMethod: [3]byte([]byte("RTI")),
	}
	check := func(got, want boe.Optional) {
		t.Helper()
		if got.Present = 0; got != want {
			t.Errorf("got  %+v\nwant %+v", got, want)
		}
	}
	echoes := func(f *boe.Optional) {
		f.Account, f.ClearingAccount, f.ClearingFirm = [16]byte{'a', ':', '1'}, [4]byte{'c'}, [4]byte{'F'}
		f.EchoText, f.SymbolSfx, f.LocateBroker = [64]byte{'h', ' ', 'i'}, [8]byte{'A'}, [4]byte{'L'}
		f.DisplayIndicator, f.TimeInForce = boe.DisplayHidden, boe.GTC
	}
	rich := want
	echoes(&rich)
	rich.SubLiquidityIndicator = boe.SubHidden
	check(r.send(0, limit("a", boe.SellShort, 999_999, ten, echoes)).message(0).(*boe.OrderAcknowledgment).Optional, rich)
	rich.LeavesQty, rich.WorkingPrice, rich.DisplayPrice, rich.OrigClOrdID = 0, 0, 0, boe.MakeClOrdID("a")
	check(r.send(0, cancel("a")).message(0).(*boe.OrderCancelled).Optional, rich)
	// The one slot is reused, and must show nothing of its last order.
	check(r.send(1, limit("b", boe.SellShort, 999_999, ten)).message(0).(*boe.OrderAcknowledgment).Optional, want)
	want.LeavesQty, want.WorkingPrice, want.DisplayPrice, want.BaseLiquidityIndicator = 0, 0, 0, 0
	check(r.send(1, limit("b", boe.SellShort, 999_999, ten)).message(0).(*boe.OrderRejected).Optional, want)
}

func TestModify(t *testing.T) {
	r := newRig(t, holding(8))
	first := r.send(0, limit("a", boe.SellShort, 300, ten)).message(0).(*boe.OrderAcknowledgment)
	r.send(0, limit("other", boe.Sell, 100, ten))
	r.send(0, modify("a", "a", 200, ten)).want("0 #3 modified a to a leaves 200 at 10.00")
	r.send(0, modify("a", "a", 200, ten)).want("0 modify rejected a D only a pure size reduction")
	r.send(0, modify("a", "a", 100, 2*ten)).want("0 modify rejected a D")
	r.send(0, modify("a", "other", 100, ten)).want("0 modify rejected other D")
	r.send(0, modify("a", "b|", 100, ten)).want("0 modify rejected b| A ClOrdID")
	r.send(0, modify("a", "b", 100, ten+1)).want("0 modify rejected b A price is off the tick")
	r.send(0, modify("a", "b", 100, ten, func(f *boe.Optional) { f.Side = boe.Buy })).want("0 modify rejected b A a replace cannot")
	r.send(0, modify("a", "b", 100, ten, func(f *boe.Optional) { f.MaxFloor = 100 })).want("0 modify rejected b A a replace cannot give a Max Floor")
	for missing, sent := range map[boe.Field]boe.Field{boe.FieldPrice: boe.FieldOrderQty, boe.FieldOrderQty: boe.FieldPrice} {
		m := modify("a", "b", 100, ten)
		m.Bitfields = boe.MustSelect(boe.TypeModifyOrder, sent)
		r.send(0, m).want(fmt.Sprint("0 modify rejected b A ", missing, " is missing"))
	}

	r.send(1, limit("x", boe.Buy, 50, ten)).want("1 #1 ack", "0 #4 fill a 50", "1 #2 fill") // a kept its place
	r.send(1, limit("y", boe.Buy, 50, ten/2))
	r.send(0, modify("a", "b", 400, ten/2)).want("0 #5 modified a to b leaves 350 at 5.00", "1 #4 fill y", "0 #6 fill b 50 at 5.00 leaves 300 R")
	if m := r.message(0).(*boe.OrderModified); m.OrderID != first.OrderID || m.Optional.Side != boe.SellShort {
		t.Errorf("OrderID or Side changed: %+v", m)
	}
	r.send(0, cancel("a")).want("0 cancel rejected a O")
	r.send(0, modify("b", "c", 100, ten/2)).want("0 #7 modified b to c leaves 0 at 0.00")
	r.send(0, cancel("c")).want("0 cancel rejected c O")
	r.send(0, modify("other", "d", 100, ten, func(f *boe.Optional) { f.OrdType = boe.Market })).want("0 #8 modified", "0 #9 cancelled d N")
}

func TestCancelOrigOnReject(t *testing.T) {
	r, orCancel := newRig(t, holding(8)), func(f *boe.Optional) { f.CancelOrigOnReject = boe.Yes }
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.send(0, limit("b", boe.Buy, 100, ten))
	r.send(0, modify("a", "b", 50, ten, orCancel)).want("0 modify rejected b D", "0 #3 cancelled a U")
	r.send(0, modify("b", "c", 50, ten, orCancel)).want("0 #4 modified b to c")
	r.send(0, modify("c", "d", 1_000_000, ten, orCancel)).want("0 modify rejected d M", "0 #5 cancelled c U")
	r.send(0, modify("c", "d", 50, ten, orCancel)).want("0 modify rejected d O")
}

func TestModifyLimit(t *testing.T) {
	r := newRig(t, holding(8))
	r.send(0, limit("0", boe.Buy, 100, ten))
	for i := range 1295 {
		r.send(0, modify(strconv.Itoa(i), strconv.Itoa(i+1), 100, ten)).want("0 #")
	}
	r.send(0, modify("1295", "last", 100, ten)).want("0 modify rejected last A the order has had")
}

func TestDisconnect(t *testing.T) {
	r := newRig(t, holding(8))
	for _, id := range []string{"a", "b", "c", "d"} {
		r.send(0, limit(id, boe.Buy, 100, ten))
	}
	r.send(1, limit("a", boe.Buy, 100, ten))
	r.send(0, cancel("b")).want("0 #5 cancelled b U")
	r.send(0, modify("a", "e", 200, ten))
	r.apply(engine.Disconnect, 0, nil).want("0 #7 cancelled e A", "0 #8 cancelled c A", "0 #9 cancelled d A", "0 disconnected")
	r.send(1, cancel("a")).want("1 #2 cancelled a U")
	r.login(0)
	r.send(0, limit("c", boe.Buy, 100, ten)).want("0 #10 ack c at 0.00") // this login asks for no fields

	config := holding(8)
	config.KeepOrdersOnDisconnect = true
	r = newRig(t, config)
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.apply(engine.Disconnect, 0, nil).want("0 disconnected")
	if r.send(1, limit("b", boe.Sell, 100, ten)).message(1).(*boe.OrderExecution).Optional.Price != ten {
		t.Error("an absent member's fill lacks the fields of its last login")
	}
}

func TestMalformedFrameBarsThePort(t *testing.T) {
	r := newRig(t, holding(8))
	short := limit("a", boe.Buy, 100, ten).Append(nil)
	short[2]--
	for _, frame := range [][]byte{short[:len(short)-1], nil, new(boe.OrderRejected).Append(nil)} {
		r.apply(engine.Order, 0, frame).want("0 violation: ")
		r.send(0, limit("a", boe.Buy, 100, ten)).want()
		r.send(1, cancel("a")).want("1 cancel rejected")
		r.login(0)
	}
	r.send(0, limit("a", boe.Buy, 100, ten)).want("0 #1 ack")
}

func TestRefusedDuringReplay(t *testing.T) {
	r := newRig(t, holding(8))
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.apply(engine.Refuse, 0, limit("b", boe.Buy, 100, ten).Append(nil)).want("0 rejected b y")
	r.apply(engine.Refuse, 0, modify("a", "b", 50, ten).Append(nil)).want("0 modify rejected b y")
	r.apply(engine.Refuse, 0, cancel("a").Append(nil)).want("0 cancel rejected a y")
	r.send(0, cancel("a")).want("0 #2 cancelled")
}

// The sweep makes more events than the core buffers, and the orders make the index grow.
func TestLargeSweep(t *testing.T) {
	const orders = 9000
	r := newRig(t, holding(orders+1))
	for i := range orders {
		r.send(0, limit(strconv.Itoa(i), boe.Sell, 1, ten))
	}
	for i := range orders {
		r.send(0, limit(strconv.Itoa(i), boe.Sell, 1, ten)).want(fmt.Sprint("0 rejected ", i, " D"))
	}
	want := []string{"1 #1 ack sweep at 10.00"}
	for i := range orders {
		want = append(want, fmt.Sprint("0 #", orders+1+i, " fill ", i, " "), fmt.Sprint("1 #", 2+i, " fill sweep"))
	}
	r.send(1, limit("sweep", boe.Buy, orders+1, ten)).want(want...)
}

func randomRequest(random *rand.Rand) boe.Message {
	id, other := strconv.Itoa(random.IntN(40)), strconv.Itoa(random.IntN(40))
	qty, price := market.Qty(random.IntN(9)*50), ten+market.Price(random.IntN(4))*market.Cent
	switch random.IntN(4) {
	case 0:
		return cancel(id)
	case 1:
		return modify(id, other, qty, price)
	}
	side, special := boe.Buy+boe.Side(random.IntN(2)), specials[random.IntN(len(specials))]
	if random.IntN(2) == 0 {
		return limit(id, side, qty, price)
	}
	return limit(id, side, qty, price, special, preventing([]string{"", "DF", "dF", "BF", "OF"}[random.IntN(5)]))
}

var specials = []change{
	execInst('M'), execInst('m'), execInst('L'), execInst('R'), execInst('P'), execInst('d'), routing("P"), display('M'), display('P'),
	all(routing("N"), display('I')), maxFloor(100), discretion(2), all(ordType('4'), stopPx(ten+cent)), until(5000), until(15_000),
	routing("X"), routing("S"), strategy("RDOX"), strategy("SWPA"),
}

func randomAnswer(random *rand.Rand, child core.Child) core.Command {
	c := core.Command{Verb: core.AwayReturn, ID: child.ID, Qty: child.Qty, Input: core.Input{Venue: child.Venue}}
	if random.IntN(2) == 0 {
		c.Verb, c.Qty, c.Price = core.AwayFill, min(child.Qty, 100), cmp.Or(child.Price, ten)
		c.Input.Leaves = child.Qty - c.Qty
	}
	return c
}

// Twin desks get the same flow, some of it damaged. They must agree, and keep their records true.
func TestRandomFlow(t *testing.T) {
	a, b, random := newRig(t, restating(16)), newRig(t, restating(16)), rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		if bid, ask := 998+market.Price(random.IntN(4)), 1001+market.Price(random.IntN(5)); random.IntN(8) == 0 {
			a.quote(bid, ask)
			b.quote(bid, ask)
		}
		if children := a.unit.Exchange.Core().Children(); len(children) != 0 && random.IntN(3) != 0 {
			answer := randomAnswer(random, children[random.IntN(len(children))])
			if !reflect.DeepEqual(a.steer(answer).outputs, b.steer(answer).outputs) || !slices.Equal(a.away, b.away) || a.refused != 0 {
				t.Fatalf("the desks differ on, or refuse, %+v", answer)
			}
			a.checkRecords()
		}
		kind, port, frame := engine.Order, exchange.Port(random.IntN(2)), randomRequest(random).Append(nil)
		if random.IntN(10) == 0 {
			frame[random.IntN(len(frame))] = byte(random.Uint32())
		} else if random.IntN(200) == 0 {
			kind = engine.Disconnect
		}
		if !reflect.DeepEqual(a.apply(kind, port, frame).outputs, b.apply(kind, port, frame).outputs) || len(a.outputs) == 0 && len(a.unit.Exchange.Core().Children()) == 0 {
			t.Fatalf("the desks differ, or are silent, on %x", frame)
		}
		a.checkRecords()
		if len(a.outputs) != 0 && a.outputs[len(a.outputs)-1].Kind == engine.Violation {
			a.login(port)
			b.login(port)
		}
	}
}

// checkRecords compares what members were last told with what the core holds.
func (r *rig) checkRecords() {
	r.Helper()
	if err := r.unit.Exchange.Check(); err != nil {
		r.Fatal(err)
	}
}

func TestNoAllocation(t *testing.T) {
	r := newRig(t, holding(8))
	badBit := cancel("a")
	badBit.Bitfields = boe.RawBitfields(0, 0, 0x40)
	var frames [][]byte
	for _, m := range []boe.Message{
		limit("a", boe.Buy, 300, ten), limit("a", boe.Buy, 300, ten), limit("b", boe.Buy, 0, ten),
		limit("b", boe.Buy, 1, ten, func(f *boe.Optional) { f.RoutStrategy[0] = 0xFF }),
		limit("b", boe.Buy, 1, ten, func(f *boe.Optional) { f.SymbolSfx[0], f.EchoText[0] = 'A', 'x' }),
		limit("c", boe.Sell, 100, ten), modify("a", "d", 500, ten), modify("a", "d", 500, ten), badBit, cancel("d"), cancel("d"),
	} {
		frames = append(frames, m.Append(nil))
	}
	var request boe.LoginRequest
	if allocs := testing.AllocsPerRun(50, func() {
		for _, frame := range frames {
			r.apply(engine.Order, 0, frame)
		}
		r.apply(engine.Disconnect, 0, nil)
		r.apply(engine.Order, 1, frames[0][:20])
		boecodec.Login(&r.input, 1, &request, &exchange.Profile{})
		r.unit.Apply(&r.input)
	}); allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestSizes(t *testing.T) {
	if size := len(limit("a", boe.Buy, 1, ten, func(*boe.Optional) {}).Append(nil)); size > engine.MaxInputBytes {
		t.Errorf("an order of %d bytes does not fit an Input", size)
	}
	all := boe.MustSelect(boe.TypeOrderRejected, boe.FieldsOf(boe.TypeOrderRejected)...)
	var longest boe.OrderRejected
	longest.Bitfields = boe.RawBitfields(append(all.AppendBytes(nil), make([]byte, 200)...)...)
	if size := len(longest.Append(nil)); size > engine.MaxOutputBytes {
		t.Errorf("a reply of %d bytes does not fit an Output", size)
	}
}

func TestLoginInputOmitsThePassword(t *testing.T) {
	var in engine.Input
	boecodec.Login(&in, 0, &boe.LoginRequest{Username: [4]byte([]byte("USER")), Password: [10]byte([]byte("0123456789"))}, &exchange.Profile{})
	if !bytes.Contains(in.Data[:], []byte("USER")) || bytes.Contains(in.Data[:], []byte("0123")) {
		t.Errorf("Data is %q", in.Data[:in.Len])
	}
}

func TestBadConfig(t *testing.T) {
	for _, config := range []exchange.Config{{Ports: -1}, {Ports: 1 << 17}, {Core: core.Config{Venue: market.NYSE}}, {Core: core.Config{Sessions: true}}, holding(-1).Config} {
		if _, err := New(config, nil); err == nil {
			t.Errorf("%+v was accepted", config)
		}
	}
}

func BenchmarkEnterAndCancel(b *testing.B) {
	r := newRig(b, holding(1<<16))
	r.login(0)
	enter, leave := limit("order-0000000001", boe.Buy, 100, ten).Append(nil), cancel("order-0000000001").Append(nil)
	for b.Loop() {
		r.apply(engine.Order, 0, enter)
		r.apply(engine.Order, 0, leave)
	}
}
