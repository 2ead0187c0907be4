package unit

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/wire/boe"
)

// flowProfiles are two ports of one firm, and one of another.
var flowProfiles = []exchange.Profile{
	{Firm: acme, MayPurge: true, MaxOpenOrders: 8, MaxNewSymbols: 1, Settings: exchange.Settings{RestateRepricing: true}},
	{Firm: acme, MaxRate: 30, MaxOrderQty: 350, MaxNewSymbols: 1, Settings: exchange.Settings{RestateRepricing: true, KeepOrdersOnDisconnect: true}},
	{MayPurge: true, MaxNotional: 350 * ten, ListedOnly: true, DefaultDisplay: 'M', Settings: exchange.Settings{RestateRepricing: true}},
}

func newFlowRig(tb testing.TB) *rig {
	r := newRig(tb, holding(16))
	for port, profile := range flowProfiles {
		r.loginAs(exchange.Port(port), profile)
	}
	return r
}

func randomRiskRequest(random *rand.Rand) boe.Message {
	switch inst := []string{"AS", "FB", "FML", "FBL"}[random.IntN(4)]; random.IntN(150) {
	case 0:
		return purgeOf(inst, byAcme)
	case 1:
		return purgeOf(inst, byAcme, in("ZVZZT"))
	case 2, 3, 4:
		return ofGroups(purgeOf(inst, byAcme), 1+uint16(random.IntN(2)))
	}
	m := randomRequest(random)
	if order, ok := m.(*boe.NewOrder); ok && random.IntN(3) == 0 {
		order.Bitfields = allBits
		changes := []change{group(1), group(2), resetting("SF"), all(group(1), resetting("C")), in(string(rune('A' + random.IntN(9))))}
		changes[random.IntN(len(changes))](&order.Optional)
	}
	return m
}

func randomInput(random *rand.Rand, d *Unit) (in engine.Input) {
	in.Port = exchange.Port(random.IntN(len(flowProfiles)))
	switch n, children := random.IntN(1000), d.Exchange.Core().Children(); {
	case n < 2:
		in.Kind = engine.EndDay + engine.InputKind(n)
	case n < 5:
		in.Kind = engine.Disconnect
	case n < 10:
		boecodec.Login(&in, in.Port, &boe.LoginRequest{Username: other}, &flowProfiles[in.Port])
	case n < 25:
		in.Encode(&exchange.Request{Action: exchange.Kill, Firm: acme, On: n < 12})
	case n < 125:
		bid, ask := ten+market.Price(random.IntN(4)-2)*cent, ten+market.Price(1+random.IntN(5))*cent
		quote := core.Input{Venue: market.NYSE, Bid: market.Quote{Price: bid, Qty: 100}, Ask: market.Quote{Price: ask, Qty: 100}}
		in.Encode(&exchange.Request{Action: exchange.News, Command: core.Command{Verb: core.Quote, Symbol: symbol, Input: quote}})
	case n < 275 && len(children) != 0:
		answer := randomAnswer(random, children[random.IntN(len(children))])
		in.Encode(&exchange.Request{Action: exchange.News, Command: answer})
	case n < 350 && len(children) != 0:
		o := d.Exchange.Order(children[0].Parent)
		m := modify(o.ClOrdID.String(), strconv.Itoa(random.IntN(40)), 300, ten)
		in.Kind, in.Port, in.Len = engine.Order, o.Port, uint16(copy(in.Data[:], m.Append(nil)))
	default:
		in.Kind, in.Len = engine.Order, uint16(copy(in.Data[:], randomRiskRequest(random).Append(nil)))
	}
	return in
}

// reopen swaps the Unit for one restored from its snapshot.
func (r *rig) reopen(config exchange.Config) {
	var stored bytes.Buffer
	restored, err := New(config, r)
	if err != nil {
		r.Fatal(err)
	}
	if err := errors.Join(r.unit.Snapshot(&stored), restored.Restore(&stored), r.unit.Close()); err != nil || stored.Len() != 0 {
		r.Fatalf("%v, with %d bytes unread", err, stored.Len())
	}
	r.unit = restored
}

func sameOutput(a, b engine.Output) bool {
	return a.Kind == b.Kind && a.Port == b.Port && bytes.Equal(a.Data[:a.Len], b.Data[:b.Len])
}

// sameAway leaves out the core's IDs of orders, which a restore changes.
func sameAway(a, b core.Event) bool {
	if a.Order = b.Order; a.Kind == core.Filled {
		a.Contra = b.Contra
	}
	return a == b
}

// Each Unit also has its own hash keys.
func TestARestoredUnitGivesTheSameOutputs(t *testing.T) {
	a, b, random := newFlowRig(t), newFlowRig(t), rand.New(rand.NewPCG(3, 4))
	stored := map[string]int{}
	for step := range 6000 {
		in := randomInput(random, a.unit)
		for _, r := range []*rig{a, b} {
			if step%100 == 99 && step > 2000 { // until then, ExpireTimes are still ahead
				r.input.Time += int64(time.Second)
			}
			r.apply(in.Kind, in.Port, in.Data[:in.Len])
		}
		if !slices.EqualFunc(a.outputs, b.outputs, sameOutput) || !slices.EqualFunc(a.away, b.away, sameAway) || a.unit.Digest() != b.unit.Digest() {
			t.Fatalf("the desks differ at step %d, on input %d %x", step, in.Kind, in.Data[:in.Len])
		}
		for _, out := range b.outputs { // these rejects show what the snapshots before them held
			stored["pending modifies"] += bytes.Count(out.Data[:out.Len], []byte("pending"))
			stored["lockouts"] += bytes.Count(out.Data[:out.Len], []byte("locked out"))
		}
		if random.IntN(8) == 0 {
			b.reopen(holding(16).Config)
			stored["routed orders"] += len(b.unit.Exchange.Core().Children())
			stored["killed firms"] += len(b.unit.Exchange.Killed())
		}
	}
	for what, n := range stored {
		if n < 10 {
			t.Errorf("the snapshots had only %d %s", n, what)
		}
	}
}

func TestARestoredUnitRemembersIdenticalPurges(t *testing.T) {
	r := newFirm(t)
	for range 20 {
		r.send(2, purgeOf("AS")).reopen(holding(16).Config)
	}
	r.send(2, purgeOf("AS")).want("2 purge rejected id K")
	r.send(2, purgeOf("AB")).want("2 purged")
}
