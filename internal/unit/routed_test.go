package unit

import (
	"strconv"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

// child gives the child that the last input sent.
func (r *rig) child() *core.Event {
	r.Helper()
	for _, e := range r.away {
		if e.Kind == core.Routed {
			return &e
		}
	}
	r.Fatal("nothing was routed")
	return nil
}

func (r *rig) giveBack(child *core.Event) *rig {
	return r.steer(core.Command{Verb: core.AwayReturn, ID: child.Contra, Qty: child.Qty, Input: core.Input{Venue: child.Venue}})
}

func (r *rig) fillAway(child *core.Event, qty market.Qty) *rig {
	child.Qty -= qty
	return r.steer(core.Command{Verb: core.AwayFill, ID: child.Contra, Qty: qty, Price: child.Price, Input: core.Input{Venue: child.Venue, Leaves: child.Qty}})
}

func TestAWaitingModifyKeepsBothIDs(t *testing.T) {
	r := newRig(t, holding(2))
	child := r.quote(990, 1000).send(0, limit("a", boe.Buy, 100, ten)).child()
	r.send(0, modify("a", "b", 300, ten-cent)).want()
	r.send(0, modify("a", "c", 200, ten)).want("0 modify rejected c P")
	r.send(0, limit("b", boe.Buy, 100, cent)).want("0 rejected b D")
	r.send(0, cancel("b")).want("0 cancel rejected b P")
	r.send(0, limit("other", boe.Buy, 100, cent)).want("0 #2 ack other")
	r.send(0, limit("third", boe.Buy, 100, cent)).want("0 rejected third o")
	r.send(0, modify("other", "other2", 100, 2*cent)).want("0 #3 modified other to other2")
	r.fillAway(child, 40).want("0 #4 fill a 40 at 10.00 leaves 60 X")
	if r.giveBack(child).want("0 #5 modified a to b leaves 260 at 9.99"); r.fields(0).Price != ten-cent {
		t.Errorf("got %+v", r.fields(0))
	}
	r.send(0, cancel("a")).want("0 cancel rejected a O")
	r.send(0, cancel("b")).want("0 #6 cancelled b U")
}

func TestTooLateFollowsTheLastFillAndFreesBothIDs(t *testing.T) {
	r := newRig(t, holding(1))
	for i, id := range []string{"b", "a", "b"} {
		child := r.quote(990, 1000).send(0, limit("a", boe.Buy, 100, ten)).child()
		r.send(0, modify("a", id, 50, ten)).want()
		r.send(0, cancel("a")).want()
		r.send(0, cancel("a")).want("0 cancel rejected a P")
		r.fillAway(child, 100).want("0 #"+strconv.Itoa(2*i+2)+" fill a 100", "0 modify rejected "+id+" J", "0 cancel rejected a J")
	}
	r.checkRecords()
	if n := r.unit.Exchange.Core().Len(); n != 0 {
		t.Errorf("%d orders are left", n)
	}
}

func TestADisconnectCancelsARoutedOrderWhenItIsBack(t *testing.T) {
	r := newRig(t, holding(1))
	child := r.quote(990, 1000).send(0, limit("a", boe.Buy, 100, ten)).child()
	r.apply(engine.Disconnect, 0, nil).want("0 disconnected")
	r.giveBack(child).want("0 #2 cancelled a A")
}

func TestEveryRerouteIsRestatedWithoutWaitingForTheLast(t *testing.T) {
	r := newRig(t, holding(3))
	r.quote(990, 1010)
	for _, id := range []string{"a", "b", "c"} {
		r.send(0, limit(id, boe.Buy, 100, ten, routing("X")))
	}
	r.quote(990, 1000).want("0 #4 restated a R", "0 #5 restated b R", "0 #6 restated c R")
}

func TestContraBrokers(t *testing.T) {
	const pool = market.FirstOtherVenue
	for venue, want := range map[market.Venue]string{market.NASDAQ: "INET", market.BX: "BEX", market.IEX: "IEX", pool: "DRT", pool + 1: "AWAY"} {
		r := newRig(t, holding(1))
		if r.steer(core.Command{Verb: core.Join, Input: core.Input{Venue: venue, On: venue == pool}}); venue != pool {
			r.steer(core.Command{Verb: core.Quote, Input: core.Input{Venue: venue, Ask: market.Quote{Price: ten, Qty: 100}}})
		} else {
			r.quote(990, 1000)
		}
		fill := r.fillAway(r.send(0, limit("a", boe.Buy, 100, ten)).child(), 100).message(0).(*boe.OrderExecution)
		if id := strconv.FormatUint(fill.ExecID, 36); boe.Trim(fill.ContraBroker[:]) != want || len(id) != 9 || id[0] != 'r' || fill.Optional.FeeCode[0] == 0 {
			t.Errorf("%v: got %+v", venue, fill)
		}
	}
}

func TestRoutingRejectsNameTheStrategyOrVenue(t *testing.T) {
	r := newRig(t, holding(1))
	for want, change := range map[string]change{
		`R ROUE is retired: use ROUT`:                                 strategy("ROUE"),
		`R RoutStrategy "RMPT" is not offered on this exchange`:       strategy("RMPT"),
		`R ExDestination "EDGX" is this exchange, or dark`:            all(strategy("DIRC"), destination('K')),
		`A RoutStrategy "SWPA" does not take RouteDeliveryMethod RTF`: all(strategy("SWPA"), delivery("RTF")),
		`A RoutStrategy "ROUZ" cannot go with Post to Away`:           all(strategy("ROUZ"), routing("A"), destination('N')),
	} {
		r.send(0, limit("a", boe.Buy, 100, ten, change)).want("0 rejected a " + want)
	}
}

func TestDIRCNeedsNoDRTWithoutItsAmendment(t *testing.T) {
	config := holding(2)
	config.Core.Without = core.AmendDRT
	r, directed := newRig(t, config), all(strategy("DIRC"), destination('N'))
	r.send(0, limit("a", boe.Buy, 100, ten, directed)).want("0 #1 ack a")
	r.send(0, limit("b", boe.Buy, 100, ten, directed, routing("RD"))).want(`0 rejected b R RoutStrategy "DIRC" cannot use DRT`)
}

func TestNoAllocationInRouting(t *testing.T) {
	r := newRig(t, holding(2))
	order, change, stop := limit("a", boe.Buy, 100, ten, routing("X")).Append(nil), modify("a", "b", 200, ten-cent).Append(nil), cancel("a").Append(nil)
	refused := limit("c", boe.Buy, 100, ten, strategy("DIRC"), destination('K')).Append(nil)
	if allocs := testing.AllocsPerRun(50, func() {
		child := r.quote(990, 1010).apply(engine.Order, 0, order).quote(990, 1000).away[0]
		r.apply(engine.Order, 0, change).apply(engine.Order, 0, stop).apply(engine.Order, 0, refused).fillAway(&child, 40).giveBack(&child)
	}); allocs != 0 || len(r.outputs) != 2 {
		t.Errorf("%v allocations, and %d last outputs", allocs, len(r.outputs))
	}
}
