package unit

import (
	"slices"
	"testing"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

var purgeBits = boe.MustSelect(boe.TypePurgeOrders, boe.FieldsOf(boe.TypePurgeOrders)...)

func purgeOf(inst string, changes ...change) *boe.PurgeOrders {
	m := &boe.PurgeOrders{Bitfields: purgeBits}
	boe.Pad(m.Optional.MassCancelInst[:], inst)
	boe.Pad(m.Optional.MassCancelID[:], "id")
	all(changes...)(&m.Optional)
	return m
}

func ofGroups(m *boe.PurgeOrders, groups ...uint16) *boe.PurgeOrders {
	m.RiskGroupIDs = groups
	return m
}

func group(id uint16) change       { return func(f *boe.Optional) { f.RiskGroupID = id } }
func resetting(text string) change { return func(f *boe.Optional) { boe.Pad(f.RiskReset[:], text) } }
func suffixed(f *boe.Optional)     { f.SymbolSfx[0] = 'A' }

var byAcme = clearedBy("ACME")

// newFirm has ACME on ports 0 and 2, of which 2 may purge. exchange.Port 1 is another firm's.
func newFirm(t *testing.T) *rig {
	return newRig(t, holding(16)).loginAs(0, exchange.Profile{Firm: acme}).loginAs(2, exchange.Profile{Firm: acme, MayPurge: true})
}

func TestPurgeFilters(t *testing.T) {
	for _, c := range []struct {
		purge *boe.PurgeOrders
		want  []string
	}{
		{purgeOf("A"), []string{"0 #4 cancelled a U", "0 #5 cancelled b U", "0 #6 cancelled c U", "2 #2 cancelled d U"}},
		{purgeOf("AS", byAcme), []string{"2 purged id 4."}},
		{purgeOf("FS"), []string{"2 purged id 4."}},
		{purgeOf("FB", clearedBy("MPID")), []string{"0 #4 cancelled b U", "2 purged id 1."}},
		{purgeOf("AMN", in("ZVZZT")), []string{"0 #4 cancelled a", "0 #5 cancelled b", "2 #2 cancelled d"}},
		{purgeOf("A", in("ZVZZT"), suffixed), []string{"0 #4 cancelled c"}},
		{purgeOf("A", in("ZVZZT.A")), []string{"0 #4 cancelled c"}},
		{purgeOf("AB", in("NONE")), []string{"2 purged id 0."}},
		{ofGroups(purgeOf("A"), 7, 9, 7), []string{"0 #4 cancelled b", "2 #2 cancelled d"}},
		{ofGroups(purgeOf("F", byAcme), 7, 9), []string{"2 #2 cancelled d"}},
	} {
		r := newFirm(t)
		r.send(0, limit("a", boe.Buy, 100, ten)).send(0, limit("b", boe.Buy, 100, ten, clearedBy("MPID"), group(7)))
		r.send(0, limit("c", boe.Buy, 100, ten, suffixed, group(8))).send(2, limit("d", boe.Buy, 100, ten, group(9)))
		r.send(1, limit("x", boe.Buy, 100, ten, byAcme, group(7)))
		r.send(2, c.purge).want(c.want...)
		r.send(1, cancel("x")).want("1 #2 cancelled x U")
		r.checkRecords()
	}
}

func TestPurgeRejects(t *testing.T) {
	r, noFirm := newFirm(t), purgeOf("F")
	noFirm.Bitfields = boe.MustSelect(boe.TypePurgeOrders, boe.FieldMassCancelInst, boe.FieldMassCancelID)
	r.send(0, limit("a", boe.Buy, 100, ten))
	r.send(0, purgeOf("A")).want("0 purge rejected id A this port may not purge")
	r.apply(engine.Refuse, 2, purgeOf("A").Append(nil)).want("2 purge rejected id y")
	for want, m := range map[string]*boe.PurgeOrders{
		`id A MassCancelInst is missing`:              purgeOf(""),
		`id A MassCancelInst "X" needs A or F`:        purgeOf("X"),
		`id A MassCancelInst "AX" needs M, S or B`:    purgeOf("AX"),
		`id A MassCancelInst "AMX" needs N or L`:      purgeOf("AMX"),
		`id A MassCancelInst has more`:                purgeOf("AMNX"),
		`id A MassCancelInst "F" needs a ClearingF`:   noFirm,
		`id A a lockout needs`:                        purgeOf("AML", byAcme),
		`id A a lockout needs MassCancelInst F and`:   purgeOf("FML"),
		` A MassCancelInst "AS" needs a MassCancelID`: purgeOf("AS", func(f *boe.Optional) { f.MassCancelID = [20]byte{} }),
		`id A Symbol cannot go with`:                  ofGroups(purgeOf("A", in("X")), 1),
		`id A over the limit on risk groups`:          ofGroups(purgeOf("A"), 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
		`id A RiskGroupID 0`:                          ofGroups(purgeOf("A"), 0),
		`id A MatchingUnit`:                           purgeOf("A", func(f *boe.Optional) { f.MatchingUnit = 2 }),
		`id Y Symbol is missing`:                      purgeOf("A", suffixed),
		`id Y`:                                        purgeOf("A", func(f *boe.Optional) { f.Symbol = 1 }),
	} {
		r.send(2, m).want("2 purge rejected " + want)
	}
	r.send(0, cancel("a")).want("0 #2 cancelled")
}

func TestIdenticalPurgesAreLimited(t *testing.T) {
	r := newFirm(t)
	for range 2 {
		for range 20 {
			r.send(2, purgeOf("AS")).want("2 purged")
		}
		r.send(2, purgeOf("AS")).want("2 purge rejected id K")
		r.input.Time += int64(time.Second)
	}
}

func TestAPurgedRoutedOrderIsCancelledWhenItIsBack(t *testing.T) {
	r := newFirm(t)
	child := r.quote(990, 1000).send(0, limit("a", boe.Buy, 100, ten)).child()
	r.send(2, purgeOf("AS")).want("2 purged id 0.")
	r.giveBack(child).want("0 #2 cancelled a A")
}

func TestLockouts(t *testing.T) {
	for _, c := range []struct {
		purge               *boe.PurgeOrders
		reason, lifts, rest string
		outside             change
	}{
		{purgeOf("FSL", byAcme), "f the MPID", "F", "SC", clearedBy("MPID")},
		{purgeOf("FSL", byAcme, in("ZVZZT")), "s the symbol", "S", "FC", in("ELSE")},
		{ofGroups(purgeOf("FSL", byAcme), 6, 7), "f the risk group", "SCF", "SF", group(8)},
	} {
		r := newFirm(t)
		child := r.quote(990, 1000).send(0, limit("away", boe.Buy, 100, ten, group(7))).child()
		r.send(2, c.purge).want("2 purged")
		r.send(0, modify("away", "b", 200, ten)).want("0 modify rejected b " + c.reason)
		r.giveBack(child).send(1, limit("a", boe.Buy, 100, cent, byAcme, group(7), resetting("SFC"))).want("1 #1 ack")
		r.send(0, limit("b", boe.Buy, 100, cent, group(7), c.outside, resetting("SFC"))).want("0 #3 ack")
		r.send(0, limit("a", boe.Buy, 100, cent, group(7), resetting(c.rest))).want("0 rejected a " + c.reason)
		r.send(0, limit("a", boe.Buy, 100, cent, group(7), resetting(c.lifts))).want("0 #4 ack")
		r.send(2, limit("a", boe.Buy, 100, cent, group(7))).want("2 #1 ack")
		r.send(2, c.purge).apply(engine.EndDay, 0, nil).apply(engine.StartDay, 0, nil)
		r.send(0, limit("a", boe.Buy, 100, cent, group(7))).want("0 #1 ack")
	}
}

func TestLockoutsAreBoundedForEachFirm(t *testing.T) {
	r := newFirm(t).loginAs(1, exchange.Profile{MayPurge: true})
	for id := range uint16(64 - 1) {
		r.send(2, ofGroups(purgeOf("FSL", byAcme), 1, id+1)).want("2 purged")
	}
	r.send(0, limit("a", boe.Buy, 100, ten, group(100)))
	r.send(2, ofGroups(purgeOf("FSL", byAcme), 100, 101)).want("2 purge rejected id A over the firm's limit on lockouts: 64")
	r.send(1, ofGroups(purgeOf("FSL", byAcme), 100, 101)).want("1 purged id 0.")
	r.send(0, modify("a", "b", 200, ten)).want("0 #2 modified")
	r.send(2, ofGroups(purgeOf("FSL", byAcme), 100)).want("2 purged id 1.")
}

func TestKillSwitch(t *testing.T) {
	r := newFirm(t).quote(990, 1000)
	child := r.send(0, limit("away", boe.Buy, 100, ten)).child()
	for port := range exchange.Port(3) {
		r.send(port, limit("a", boe.Buy, 100, cent))
	}
	r.kill(other, true).kill(acme, true).want("0 #3 cancelled a A", "2 #2 cancelled a A")
	if got := r.kill(acme, true).unit.Exchange.Killed(); !slices.Equal(got, []exchange.Firm{acme, other}) {
		t.Errorf("killed: %q", got)
	}
	r.send(0, modify("away", "b", 200, ten)).want("0 modify rejected b A the operator")
	r.giveBack(child).want("0 #4 cancelled away A")
	r.send(1, limit("b", boe.Buy, 100, cent)).want("1 #2 ack")
	r.apply(engine.EndDay, 0, nil).apply(engine.StartDay, 0, nil).loginAs(3, exchange.Profile{Firm: acme})
	for _, port := range []exchange.Port{0, 3} {
		r.send(port, limit("b", boe.Buy, 100, cent, resetting("SFC"))).want(string('0'+byte(port)) + " rejected b A the operator")
	}
	r.kill(acme, false).send(3, limit("b", boe.Buy, 100, cent)).want("3 #1 ack")
	if got := r.unit.Exchange.Killed(); !slices.Equal(got, []exchange.Firm{other}) {
		t.Errorf("killed: %q", got)
	}
}

func TestNoAllocationInRiskControls(t *testing.T) {
	r := newFirm(t).loginAs(2, exchange.Profile{Firm: acme, MayPurge: true, MaxNotional: 100 * ten, MaxOrderQty: 500, MaxNewSymbols: 1})
	var frames [][]byte
	var killed int
	for _, m := range []boe.Message{
		limit("a", boe.Buy, 100, ten, suffixed, group(1)), limit("b", boe.Buy, 101, ten), limit("b", boe.Buy, 501, cent), peg("b", boe.Buy, 1),
		limit("b", boe.Buy, 1, ten), purgeOf("X"), purgeOf("AS", in("X"), suffixed), ofGroups(purgeOf("FBL", byAcme), 1), limit("a", boe.Buy, 1, ten, group(1)),
		limit("a", boe.Buy, 1, ten, suffixed, group(1), resetting("C")),
	} {
		frames = append(frames, m.Append(nil))
	}
	if allocs := testing.AllocsPerRun(50, func() {
		for _, frame := range frames {
			r.apply(engine.Order, 2, frame)
		}
		killed = len(r.kill(acme, true).outputs)
		r.kill(acme, false)
	}); allocs != 0 || killed != 1 {
		t.Errorf("%v allocations, and %d orders killed", allocs, killed)
	}
}
