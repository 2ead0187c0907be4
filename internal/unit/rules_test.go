package unit

import (
	"fmt"
	"strconv"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// wantFills compares the last input's executions: ID, price, both indicators and fee code.
func (r *rig) wantFills(want string) {
	r.Helper()
	got := ""
	for i := range r.outputs {
		if m, ok := r.message(i).(*boe.OrderExecution); ok {
			indicators := []byte{byte(m.BaseLiquidityIndicator), byte(m.SubLiquidityIndicator)}
			got += fmt.Sprintf("[%v %v %s %s]", m.ClOrdID, m.LastPx, boe.Trim(indicators), boe.Trim(m.Optional.FeeCode[:]))
		}
	}
	if got != want {
		r.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestLiquidityAndFees(t *testing.T) {
	sell := limit("s", boe.Sell, 100, ten)
	for want, orders := range map[string][2]*boe.NewOrder{
		"[b 10.00 A Y][s 10.00 R N]":    {limit("b", boe.Buy, 100, ten), sell},
		"[b 10.00 AH HA][s 10.00 R N]":  {limit("b", boe.Buy, 100, ten, display('I')), sell},
		"[b 10.10 A Y][s 10.10 R N]":    {limit("b", boe.Buy, 100, ten+20*cent, routing("B")), sell},
		"[b 10.00 Am MM][s 10.00 R N]":  {peg("b", boe.Buy, 100), sell},
		"[b 10.00 AH HA][s 10.00 Rm N]": {limit("b", boe.Buy, 100, ten, display('I')), peg("s", boe.Sell, 100)},
		"[s 10.00 A Y][b 10.00 R N]": { // a swap
			limit("b", boe.Buy, 100, ten, display('I'), routing("N")), limit("s", boe.Sell, 100, ten, routing("P")),
		},
	} {
		r := newRig(t, holding(4))
		r.steer(core.Command{Verb: core.List, Input: core.Input{Venue: market.NASDAQ}}).quote(990, 1010).send(0, orders[0])
		r.send(1, orders[1]).wantFills(want)
		for i := range r.outputs {
			if ack := r.fields(0).BaseLiquidityIndicator; r.outputs[i].Port == 1 && r.fields(i).BaseLiquidityIndicator != ack {
				t.Errorf("%s: acknowledged as %c", want, ack)
			}
		}
	}
}

func TestAHalfTickIsPriceImprovement(t *testing.T) {
	for indicator, want := range map[boe.Display]string{'I': "AI HA", 'S': "AV V"} {
		r := newRig(t, holding(4))
		r.steer(core.Command{Verb: core.List, Input: core.Input{Venue: market.NYSE}}).quote(990, 1000)
		r.send(0, limit("b", boe.Buy, 100, ten, display(indicator), routing("B")))
		r.send(1, limit("lock", boe.Sell, 100, ten, routing("P"))).want("1 #1 ack lock at 10.00")
		r.send(1, limit("s", boe.Sell, 100, ten-cent)).wantFills("[b 9.995 " + want + "][s 9.995 R W]")
	}
}

func TestEachTradeHasOneExecID(t *testing.T) {
	config := holding(4)
	config.Core.Venue = market.EDGA
	r := newRig(t, config)
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.send(0, limit("b", boe.Buy, 100, ten))
	r.send(1, limit("s", boe.Sell, 200, ten))
	fill := func(i int) *boe.OrderExecution { return r.message(i).(*boe.OrderExecution) }
	if fill(1).ExecID != fill(2).ExecID || fill(3).ExecID != fill(4).ExecID || fill(2).ExecID == fill(3).ExecID || string(fill(1).ContraBroker[:]) != "EDGA" {
		t.Errorf("got %+v", []*boe.OrderExecution{fill(1), fill(2), fill(3), fill(4)})
	}
}

func TestCancelCodes(t *testing.T) {
	r := newRig(t, holding(4))
	r.quote(990, 1010).send(0, limit("a", boe.Buy, 100, ten+10*cent, display('R'), routing("B"))).want("0 #1 ack a at 0.00", "0 #2 cancelled a L")
	r.send(1, limit("s", boe.Sell, 100, ten))
	r.send(0, limit("a", boe.Buy, 100, ten, routing("P"))).want("0 #3 ack a at 0.00", "0 #4 cancelled a W")
	r.send(0, limit("a", boe.Buy, 100, ten-cent, display('R')))
	r.steer(core.Command{Verb: core.Bands, Input: core.Input{Low: ten / 2, High: ten - 2*cent}}).want("0 #6 cancelled a u")
	r.steer(core.Command{Verb: core.PriceTest, Input: core.Input{On: true}})
	r.send(0, limit("a", boe.SellShort, 100, ten-10*cent, display('R'))).want("0 #7 ack", "0 #8 cancelled a S")
}

func TestHalt(t *testing.T) {
	r := newRig(t, holding(4))
	r.quote(990, 1010).steer(core.Command{Verb: core.Halt, Input: core.Input{On: true}})
	r.send(0, limit("a", boe.Buy, 100, ten, lasting('3'))).want("0 rejected a H")
	r.send(0, limit("a", boe.Buy, 200, ten)).want("0 #1 ack a at 0.00")
	for _, got := range []boe.Optional{r.fields(0), r.send(0, modify("a", "b", 150, ten)).fields(0)} {
		if got.BaseLiquidityIndicator != boe.LiquidityWaiting {
			t.Errorf("a queued order has %+v", got)
		}
	}
	r.send(1, limit("s", boe.Sell, 100, ten))
	r.steer(core.Command{Verb: core.Halt}).want("0 #3 fill b 100 at 10.00 leaves 50 A", "1 #2 fill s")
	r.send(0, modify("b", "c", 120, ten)).want("0 #4 modified b to c leaves 20 at 10.00")
}

func TestReserve(t *testing.T) {
	r := newRig(t, holding(4))
	ack := r.send(0, limit("a", boe.Buy, 900, ten, maxFloor(100))).message(0).(*boe.OrderAcknowledgment)
	r.send(0, modify("a", "a", 800, ten, maxFloor(200))).want("0 modify rejected a D")
	r.send(0, modify("a", "b", 800, ten, maxFloor(200))).want("0 #2 modified")
	r.send(1, limit("s", boe.Sell, 100, ten)).want("1 #1 ack", "0 #3 fill b 100", "1 #2 fill", "0 #4 restated b L at 10.00 shown 10.00 leaves 700 of 800")
	other, m := r.message(0).(*boe.OrderAcknowledgment), r.message(3).(*boe.OrderRestated)
	if m.OrderID != ack.OrderID || m.Optional.SecondaryOrderID <= other.OrderID || m.Optional.MaxFloor != 200 {
		t.Errorf("got %+v", m)
	}
	r.send(1, limit("s", boe.Sell, 100, ten)).want("1 #3 ack", "0 #5 fill b 100", "1 #4 fill") // a round lot still shows
	if next := r.message(0).(*boe.OrderAcknowledgment); next.OrderID <= m.Optional.SecondaryOrderID {
		t.Errorf("OrderID %d was given out before", next.OrderID)
	}
}

func TestPreventMatch(t *testing.T) {
	trade := []string{"0 #2 fill a", "1 #2 fill b"}
	for _, test := range []struct {
		resting, incoming change
		qty               market.Qty // the resting order has 200
		want              []string
	}{
		{preventing("OF"), preventing("NF"), 100, []string{"1 #2 cancelled b V"}},
		{preventing("NF"), preventing("OF"), 100, []string{"0 #2 cancelled a V"}},
		{preventing("NF"), preventing("BF"), 100, []string{"0 #2 cancelled a V", "1 #2 cancelled b V"}},
		{preventing("NF"), preventing("SF"), 300, []string{"0 #2 cancelled a V"}},
		{preventing("dF"), preventing("DF"), 50, []string{"0 #2 restated a W at 10.00 shown 10.00 leaves 150 of 150", "1 #2 cancelled b V"}},
		{preventing("DF"), preventing("dF"), 50, []string{"0 #2 restated a W at 10.00 shown 10.00 leaves 150 of 200", "1 #2 cancelled b V"}},
		{preventing("dF"), preventing("DF"), 300, []string{"0 #2 cancelled a V", "1 #2 restated b W at 10.00 shown 10.00 leaves 100 of 100"}},
		{preventing("DF"), preventing("dF"), 300, []string{"0 #2 cancelled a V", "1 #2 restated b W at 10.00 shown 10.00 leaves 100 of 300"}},
		{preventing("NF1"), all(preventing("NF"), clearedBy("ELSE")), 100, []string{"1 #2 cancelled b V"}},
		{preventing("NMz"), preventing("NMz"), 100, []string{"1 #2 cancelled b V"}},
		{preventing("NM"), all(preventing("NM"), clearedBy("ELSE")), 100, trade},
		{preventing("NF"), preventing("NM"), 100, trade},
		{preventing("NF1"), preventing("NF2"), 100, trade},
		{all(), preventing("NF"), 100, trade},
	} {
		r := newRig(t, holding(2))
		resting := r.send(0, limit("a", boe.Buy, 200, ten, test.resting)).message(0).(*boe.OrderAcknowledgment)
		r.send(1, limit("b", boe.Sell, test.qty, ten, test.incoming)).want(append([]string{"1 #1 ack"}, test.want...)...)
		r.checkRecords()
		other := [2]uint64{r.message(0).(*boe.OrderAcknowledgment).OrderID, resting.OrderID}
		for i := 1; i < len(r.outputs) && test.want[0] != trade[0]; i++ {
			if got := r.fields(i).SecondaryOrderID; got != other[r.outputs[i].Port] {
				t.Errorf("%s has SecondaryOrderID %d", r.summary(i), got)
			}
		}
	}
}

func TestTrueMinQty(t *testing.T) {
	for each, want := range map[bool][]string{false: {"1 #1 ack", "0 #3 fill", "1 #2 fill", "0 #4 fill", "1 #3 fill"}, true: {"1 #1 ack", "1 #2 cancelled c N"}} {
		config := holding(4)
		config.TrueMinQty = each
		r := newRig(t, config)
		r.send(0, limit("a", boe.Sell, 100, ten))
		r.send(0, limit("b", boe.Sell, 100, ten))
		r.send(1, limit("c", boe.Buy, 200, ten, minQty(200), lasting('3'), routing("B"))).want(want...)
		r.send(1, peg("peg", boe.Buy, 200, minQty(200))).want("1 #")
		for i, void := range []change{all(), routing("B"), display('I')} {
			r.send(1, limit(strconv.Itoa(i), boe.Buy, 200, cent, minQty(200), void)).want(map[bool]string{false: "1 #", true: fmt.Sprint("1 rejected ", i, " A MinQty needs")}[each])
		}
	}
}

func TestStops(t *testing.T) {
	r := newRig(t, holding(4))
	sale := func(price market.Price) *rig { return r.steer(core.Command{Verb: core.Sale, Price: price}) }
	r.send(1, limit("s", boe.Sell, 100, ten))
	if r.send(0, limit("a", boe.Buy, 100, ten, ordType('4'), stopPx(ten))).want("0 #1 ack a at 0.00"); r.fields(0).BaseLiquidityIndicator != 0 {
		t.Errorf("a waiting stop has %+v", r.fields(0))
	}
	r.send(0, modify("a", "b", 100, ten, ordType('2'))).want(`0 modify rejected b A OrdType "2" cannot`)
	r.send(0, modify("a", "b", 100, ten, stopPx(ten+cent))).want("0 #2 modified")
	if got := r.send(0, modify("b", "c", 100, ten, ordType('3'))).fields(0); got.StopPx != ten+cent || got.OrdType != boe.Stop || got.Price != 0 {
		t.Errorf("got %+v", got)
	}
	sale(ten).want()
	sale(ten+cent).want("1 #2 fill s", "0 #4 fill c 100 at 10.00 leaves 0 R")
}

func TestRepricingIsSilentByDefault(t *testing.T) {
	r := newRig(t, holding(4))
	r.quote(990, 1010).send(0, peg("mid", boe.Buy, 300)).want("0 #1 ack mid at 10.00")
	r.quote(990, 1020).want()
	r.send(0, modify("mid", "mid", 200, 0)).want("0 #2 modified mid to mid leaves 200 at 10.05")
	r.send(0, modify("mid", "b", 200, ten, ordType('2'))).want(`0 modify rejected b A OrdType "2" cannot`)
	if got := r.quote(990, 1030).send(1, limit("s", boe.Sell, 200, ten)).fields(1); got.WorkingPrice != ten+10*cent {
		t.Errorf("filled with %+v", got)
	}
	if got := r.send(0, limit("slid", boe.Buy, 300, 2*ten, routing("B"))).fields(0); got.WorkingPrice != ten+30*cent || got.DisplayPrice != ten+29*cent {
		t.Errorf("acknowledged with %+v", got)
	}
	r.quote(990, 1040).want()
	if got := r.send(0, modify("slid", "slid", 200, 2*ten)).fields(0); got.WorkingPrice != ten+30*cent || got.DisplayPrice != ten+30*cent {
		t.Errorf("modified with %+v", got)
	}
}

func TestRestatedRepricing(t *testing.T) {
	r := newRig(t, restating(8))
	r.send(0, peg("a", boe.Buy, 100)).want("0 #1 ack a at 0.00")
	r.quote(990, 1010).want("0 #2 restated a P at 10.00")
	r.send(1, peg("b", boe.Buy, 100))
	r.send(0, peg("capped", boe.Buy, 100, priced(ten-5*cent)))
	r.send(0, limit("hidden", boe.Buy, 100, ten+8*cent, display('I')))
	r.quote(990, 1011).want("0 #5 restated a P at 10.005", "1 #2 restated b P at 10.005")
	r.quote(989, 1012).want()
	r.send(1, limit("bid", boe.Buy, 100, ten)).want("1 #3 ack", "0 #6 restated a P at 10.06", "1 #4 restated b P at 10.06")

	r = newRig(t, restating(8))
	r.quote(990, 1010).send(0, limit("slid", boe.Sell, 100, ten/2, routing("B"))).want("0 #1 ack slid at 9.90")
	r.quote(980, 1010).want("0 #2 restated slid P at 9.90 shown 9.90")
}

func TestAPegThatMovesAndFillsIsRestatedFirst(t *testing.T) {
	r := newRig(t, restating(8))
	r.quote(990, 1010).send(0, peg("a", boe.Buy, 200))
	r.send(1, limit("s", boe.Sell, 100, ten+3*cent, display('I')))
	r.quote(1000, 1010).want("1 #2 fill s 100 at 10.03", "0 #2 restated a P at 10.05", "0 #3 fill a 100 at 10.03 leaves 100 R")
}

func TestDisconnectFillsAnOrderThatItWasAboutToCancel(t *testing.T) {
	r := newRig(t, holding(8))
	r.quote(990, 1010).send(0, limit("bid", boe.Buy, 100, ten))
	r.send(0, peg("peg", boe.Sell, 100))
	r.send(0, limit("last", boe.Buy, 100, cent))
	r.send(1, limit("hidden", boe.Buy, 100, ten+cent, display('I')))
	r.apply(engine.Disconnect, 0, nil).want("0 #4 cancelled bid A", "1 #2 fill hidden", "0 #5 fill peg", "0 #6 cancelled last A", "0 disconnected")
	r.checkRecords()
}

func TestExpiry(t *testing.T) {
	r := newRig(t, holding(8))
	at := func(time int64) *rig { r.input.Time = time - 1; return r }
	at(100).send(0, limit("a", boe.Buy, 100, ten, until(100))).want("0 rejected a A GTD")
	at(50).send(0, limit("a", boe.Buy, 100, ten, until(90))).want("0 rejected a A GTD") // the clock stays at 100
	at(100).send(0, limit("a", boe.Buy, 100, ten, until(300))).want("0 #1 ack")
	r.send(0, limit("b", boe.Buy, 100, ten, until(200))).want("0 #2 ack")
	if due, pending := r.unit.Due(); due != 200 || !pending {
		t.Errorf("due at %d, %v", due, pending)
	}
	at(199).apply(engine.Tick, 0, nil).want()
	at(200).apply(engine.Tick, 0, nil).want("0 #3 cancelled b X")
	at(300).send(1, limit("s", boe.Sell, 100, ten)).want("0 #4 cancelled a X", "1 #1 ack s at 10.00")
	if _, pending := r.unit.Due(); pending {
		t.Error("still due")
	}
}

// Each resting order is weighed and filled twice over, and the acknowledgment still knows the end.
func TestSweepOfReserveOrders(t *testing.T) {
	const orders = 4000
	r := newRig(t, holding(orders+1))
	for i := range orders {
		r.send(0, limit(strconv.Itoa(i), boe.Sell, 101, ten, maxFloor(100)))
	}
	r.send(1, limit("sweep", boe.Buy, orders*101+1, 2*ten, routing("P")))
	if first := r.summary(0); first != "#1 ack sweep at 20.00" || len(r.outputs) != 1+4*orders {
		t.Errorf("%d outputs, the first %q", len(r.outputs), first)
	}
	r.checkRecords()
}

func TestNoAllocationUnderTheRules(t *testing.T) {
	r := newRig(t, restating(32))
	var frames [][]byte
	for i, special := range append([]change{all(strategy("DIRC"), destination('N')), preventing("NX")}, specials...) {
		frames = append(frames, limit(strconv.Itoa(i), boe.Buy, 300, ten+5*cent, special, preventing("DM")).Append(nil))
	}
	frames = append(frames, limit("own", boe.Sell, 100, ten, preventing("DM")).Append(nil), limit("s", boe.Sell, 900, ten).Append(nil))
	var timed []byte
	expiring := limit("gtd", boe.Buy, 100, cent, until(1))
	if allocs := testing.AllocsPerRun(50, func() {
		r.quote(990, 1010)
		for _, frame := range frames {
			r.apply(engine.Order, 0, frame)
		}
		expiring.Optional.ExpireTime = r.input.Time + 3
		timed = expiring.Append(timed[:0])
		r.apply(engine.Order, 0, timed).quote(992, 1012).quote(1008, 1008).quote(0, 0).quote(990, 1010)
		r.steer(core.Command{Verb: core.Sale, Price: 2 * ten}).apply(engine.Disconnect, 0, nil)
	}); allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}
