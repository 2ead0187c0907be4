package history

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

var symbol = market.MustSymbol("XYZ")

// rig is a History of an exchange that a script's requests reach.
type rig struct {
	*History
	x *exchange.Exchange
}

func newRig(t testing.TB, recall int) *rig {
	r := new(rig)
	var err error
	r.x, err = exchange.New(exchange.Config{Core: core.Config{Orders: 32, Symbols: 2}, Ports: 2}, exchange.ListenerFunc(func(e *exchange.Event) { r.Hear(e) }))
	if err == nil {
		r.History, err = New(r.x, recall)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = errors.Join(r.Close(), r.x.Close()) })
	return r
}

func randomRequest(random *rand.Rand) exchange.Request {
	c := core.Command{
		Verb: []core.Verb{core.Enter, core.Enter, core.Cancel, core.Replace}[random.IntN(4)], Symbol: symbol, Side: market.Side(1 + random.IntN(2)),
		Qty: market.Qty(100 * random.IntN(5)), Price: 10*market.Dollar + market.Price(random.IntN(3))*market.Cent,
	}
	if c.Verb == core.Enter && random.IntN(4) == 0 {
		c.Terms.MaxFloor = 100
	}
	return exchange.OperatorRequest(exchange.ClOrdID{'a' + byte(random.IntN(12))}, &c)
}

// checkEndings requires each done order's last note to end it, and its fills to add up. It counts the stories that were whole.
func checkEndings(t *testing.T, mark Mark, lastID uint64) (whole int) {
	var ids []uint64
	for back := range uint64(80) {
		ids = append(ids, lastID-back)
	}
	for _, p := range mark.Orders(ids...) {
		notes, all := mark.Notes(p, 1000)
		if !p.Done || !all {
			continue
		}
		notes = slices.DeleteFunc(notes, func(n Note) bool { return n.Kind == core.CancelRejected || n.Kind == core.ReplaceRejected })
		var filled market.Qty
		for _, n := range notes {
			if n.Kind == core.Filled {
				filled += n.Qty
			}
		}
		whole++
		if last := notes[len(notes)-1]; last.Leaves != 0 || p.Filled == (last.Kind == core.Cancelled) || p.Filled && filled != p.Qty {
			t.Errorf("%+v has the notes %+v", p, notes)
		}
	}
	return whole
}

// The reels are small, so that they wrap many times under the viewer.
func TestAViewerReadsWholeStoriesWhileOrdersGoOn(t *testing.T) {
	type look struct {
		mark   Mark
		lastID uint64
	}
	r, random, looks := newRig(t, 256), rand.New(rand.NewPCG(8, 1)), make(chan look)
	whole := 0
	var viewer sync.WaitGroup
	viewer.Go(func() {
		for l := range looks {
			whole += checkEndings(t, l.mark, l.lastID)
		}
	})
	for i := range 20_000 {
		r.x.Apply(new(randomRequest(random)))
		if lastID, _ := r.x.LastIDs(); i%100 == 99 {
			looks <- look{r.Mark(), lastID}
		}
	}
	close(looks)
	viewer.Wait()
	if whole < 5000 {
		t.Errorf("only %d whole stories were checked", whole)
	}
}

func TestTheWriterPassesAViewerThatHasStalled(t *testing.T) {
	var r reel[int]
	items, chunkSize := reelItems(128)
	r.init(make([]int, items), chunkSize)
	next := 0
	add := func(n int) {
		for range n {
			next++
			*r.add() = next
		}
	}
	add(128)
	r.back(span{0, 2}, func(_ uint64, item *int) bool {
		add(1000) // it would never return if it waited
		if *item != 2 {
			t.Errorf("the item being read became %d", *item)
		}
		return false
	})
	want := next
	whole := r.back(span{0, r.last}, func(_ uint64, item *int) bool {
		if *item != want {
			t.Fatalf("read %d in place of %d", *item, want)
		}
		want--
		return true
	})
	if whole || next-want < 126 {
		t.Errorf("%d items are kept, and whole is %t", next-want, whole)
	}
}

func TestRecordingAllocatesNothing(t *testing.T) {
	r, random := newRig(t, 16), rand.New(rand.NewPCG(8, 2))
	var request exchange.Request
	allocs := testing.AllocsPerRun(10, func() {
		for range 100 {
			request = randomRequest(random)
			r.x.Apply(&request)
		}
	})
	if counts := r.Counts(); allocs != 0 || counts.Messages != 1100 || counts.Trades == 0 || counts.Rejects[exchange.CodeDuplicate] == 0 {
		t.Errorf("%v allocations, and %+v", allocs, counts)
	}
	if size := reflect.TypeFor[Note]().Size(); size != 64 {
		t.Errorf("a note has %d bytes", size)
	}
}
