package desk

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

func (r *rig) recording(recall int) *rig {
	if err := r.desk.Record(recall); err != nil {
		r.Fatal(err)
	}
	return r
}

func TestEntriesAndNotesAreOneCacheLine(t *testing.T) {
	if entry, note := unsafe.Sizeof(entry{}), unsafe.Sizeof(Note{}); entry != 64 || note != 64 {
		t.Errorf("an entry has %d bytes and a note %d", entry, note)
	}
}

// The rings are small, so that they wrap many times.
func TestRecordingChangesNoOutputAndFollowsEveryOrder(t *testing.T) {
	plain, recorded, random := newFlowRig(t), newFlowRig(t).recording(64), rand.New(rand.NewPCG(8, 1))
	whole := 0
	for i := range 20_000 {
		in := randomInput(random, plain.desk)
		plain.apply(in.Kind, in.Port, in.Data[:in.Len])
		recorded.apply(in.Kind, in.Port, in.Data[:in.Len])
		if !slices.EqualFunc(plain.outputs, recorded.outputs, sameOutput) || !slices.EqualFunc(plain.away, recorded.away, sameAway) {
			t.Fatalf("input %d has other outputs", i)
		}
		if i%20 == 0 {
			recorded.checkOpenOrders()
			whole += recorded.checkEndings()
		}
	}
	if whole < 1000 {
		t.Errorf("only %d whole stories were checked", whole)
	}
}

func (r *rig) checkOpenOrders() {
	var open []Past
	for search, done := new(Search), false; !done; {
		open, done = r.desk.Search(open, search)
	}
	if len(open) != r.desk.engine.Len() {
		r.Fatalf("found %d open orders of %d", len(open), r.desk.engine.Len())
	}
	for _, p := range open {
		if n := r.desk.entryOf(p.OrderID); p.Open == 0 || n != nil && n.terms == 0 && (p.Terms.Peg != 0 || p.Terms.SelfTrade != 0 || p.Terms.Route.Strategy != 0) {
			r.Fatalf("%+v is done, or its terms were not kept", p)
		}
		if recalled, found := r.desk.Recall(p.OrderID); found && recalled != p {
			r.Fatalf("recalled %+v, but found %+v", recalled, p)
		}
	}
}

// checkEndings requires each done order's last note to end it, and its fills to add up. It counts the stories that were whole.
func (r *rig) checkEndings() (whole int) {
	for id := r.desk.lastOrderID; r.desk.recalls(id); id-- {
		p, found := r.desk.Recall(id)
		notes, _ := r.desk.Notes(nil, &p)
		if !found || !p.Done || p.LastNote != 0 {
			continue
		}
		notes = slices.DeleteFunc(notes, func(n Told) bool { return n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected })
		var filled market.Qty
		for _, n := range notes {
			if n.Kind == core.Filled || n.Kind == core.FilledAway {
				filled += n.Qty
			}
		}
		cut := slices.ContainsFunc(notes, func(n Told) bool { return n.Kind == core.Reduced })
		if whole++; notes[0].Leaves != 0 || p.Filled == (notes[0].Kind == core.Cancelled) || p.Filled && !cut && filled != p.Qty {
			r.Fatalf("%+v has the notes %+v", p, notes)
		}
	}
	return whole
}

func frames(messages ...boe.Message) (all [][]byte) {
	for _, m := range messages {
		all = append(all, m.Append(nil))
	}
	return all
}

func TestRecordingAllocatesNothing(t *testing.T) {
	r := newRig(t, holding(8)).recording(16)
	flow := frames(limit("a", boe.Buy, 500, ten, maxFloor(100)), limit("b", boe.Sell, 200, ten), limit("a", boe.Buy, 100, ten),
		modify("a", "c", 400, ten), modify("c", "d", 400, ten+1), cancel("c"), cancel("c"))
	allocs := testing.AllocsPerRun(50, func() {
		for _, frame := range flow {
			r.apply(Order, 0, frame)
		}
	})
	if counts := r.desk.Counts(); allocs != 0 || counts.Messages != 51*7 || counts.Rejects[boe.ReasonDuplicate] != 51 {
		t.Errorf("%v allocations, and %+v", allocs, counts)
	}
}

func BenchmarkRecording(b *testing.B) {
	enter := limit("a", boe.Buy, 100, ten)
	enter.Bitfields = boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity)
	flow := frames(enter, cancel("a"))
	for _, name := range []string{"off", "on"} {
		b.Run(name, func(b *testing.B) {
			r := newRig(b, holding(1024))
			if r.login(0); name == "on" {
				r.recording(DefaultRecall)
			}
			for i := 0; b.Loop(); i++ {
				r.apply(Order, 0, flow[i&1])
			}
		})
	}
}
