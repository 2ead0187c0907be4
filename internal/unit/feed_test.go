package unit

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
)

// reader knows a Unit by its feed alone.
type reader struct {
	*rig
	book     *pitch.Book
	sequence uint32
	heard    []pitch.Message
	refills  map[uint64]uint64 // the OrderID behind each
	traded   uint64            // shares, by the core's events
}

func withFeed() setup {
	config := holding(64)
	config.Feed = true
	return config
}

func newReader(tb testing.TB) *reader {
	r := &reader{rig: newRig(tb, withFeed()), refills: map[uint64]uint64{}}
	r.listen()
	return r
}

// listen joins late, as by a spin.
func (r *reader) listen() {
	next, image := r.unit.Feed.Next(), r.unit.Feed.Image(r.unit.Exchange)
	r.book, r.sequence, r.traded = new(pitch.Book), next-1, 0
	for message := range image {
		r.hear(message)
	}
	r.unit.Feed.Publish = func(sequence uint32, message []byte) {
		if sequence != r.sequence+1 {
			r.Fatalf("message %d follows %d", sequence, r.sequence)
		}
		r.sequence = sequence
		r.hear(message)
	}
	r.unit.Read(exchange.ListenerFunc(func(e *exchange.Event) {
		if e.Kind == exchange.Filled && (e.Contra == nil || e.Core.Flags.Has(core.Removed)) {
			r.traded += uint64(e.Core.Qty)
		}
		if e.Kind == exchange.Restated && e.Restatement == exchange.Reloaded {
			r.refills[e.ID] = e.Order.ID
		}
	}))
	r.heard = nil
}

func (r *reader) hear(message []byte) {
	var m pitch.Message
	if err := m.Decode(message); err != nil {
		r.Fatal(err)
	}
	if _, err := r.book.Apply(&m); err != nil {
		r.Fatalf("%v: %+v", err, m)
	}
	if r.heard = append(r.heard, m); m.Type == pitch.EndOfSession {
		r.book, r.sequence, r.traded = new(pitch.Book), 0, 0
	}
}

func (r *reader) wantHeard(lines ...string) {
	r.Helper()
	var got []string
	for _, m := range r.heard {
		got = append(got, fmt.Sprintf("%v %d %v", m.Type, m.Qty, m.Price))
	}
	if r.heard = nil; !slices.Equal(got, lines) {
		r.Fatalf("got  %q\nwant %q", got, lines)
	}
}

// compare wants the core's displayed orders at their shown prices. Those that are ranked alike must be in the core's order.
// A slid order is ahead of those ranked at its shown price, which the feed must not tell.
func (r *reader) compare(side market.Side) {
	type row struct {
		id            uint64
		shown, ranked market.Price
		qty           market.Qty
	}
	var want, got []row
	ranks := map[uint64]market.Price{}
	for view := range r.unit.Exchange.Core().Orders(symbol, side) {
		if id := r.unit.Exchange.Order(view.ID).ID; view.Shown != 0 {
			want, ranks[id] = append(want, row{id, view.Shown, view.Ranked, view.ShownQty}), view.Ranked
		}
	}
	for o := range r.book.Orders() {
		if o.Side == side {
			id := cmp.Or(r.refills[o.ID], o.ID)
			got = append(got, row{id, o.Price, ranks[id], o.Qty})
		}
	}
	for _, rows := range [][]row{want, got} {
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.shown, b.shown), cmp.Compare(a.ranked, b.ranked)) })
	}
	if !slices.Equal(got, want) {
		r.Fatalf("the feed has %v\nthe core has %v\nafter %+v", got, want, r.heard)
	}
}

func randomFeedRequest(random *rand.Rand) boe.Message {
	more := []change{
		maxFloor(100), display('S'), display('L'), display('m'), minQty(200), execInst('f'), lasting(boe.IOC), lasting(boe.FOK), routing("B"),
		all(execInst('R'), display('V')), all(execInst('Q'), display('V')), all(ordType('1'), priced(0)), all(routing("P"), display('M')), discretion(1),
	}
	m := randomRequest(random)
	if order, isNew := m.(*boe.NewOrder); isNew && random.IntN(2) == 0 {
		side := []boe.Side{boe.Buy, boe.Buy, boe.Sell, boe.SellShort}[random.IntN(4)]
		return limit(strconv.Itoa(random.IntN(40)), side, order.OrderQty, ten+market.Price(random.IntN(7)-2)*cent,
			specials[random.IntN(len(specials))], more[random.IntN(len(more))], routing([]string{"B", "B", "P", "R"}[random.IntN(4)]))
	}
	return m
}

func (r *reader) stepAtRandom(random *rand.Rand) {
	switch n, children := random.IntN(1000), r.unit.Exchange.Core().Children(); {
	case n < 1:
		r.apply(engine.EndDay, 0, nil).apply(engine.StartDay, 0, nil)
	case n < 4:
		r.reopen(withFeed().Config)
		r.listen()
	case n < 20:
		r.steer(core.Command{Verb: core.Halt, Input: core.Input{On: n < 6}})
	case n < 35:
		r.steer(core.Command{Verb: core.PriceTest, Input: core.Input{On: n < 26}})
	case n < 65:
		r.steer(core.Command{Verb: core.Bands, Input: core.Input{Low: ten - market.Price(random.IntN(6))*cent, High: ten + market.Price(1+random.IntN(8))*cent}})
	case n < 220:
		r.quote(997+market.Price(random.IntN(6)), 1000+market.Price(random.IntN(7)))
	case n < 500 && len(children) != 0:
		r.steer(randomAnswer(random, children[random.IntN(len(children))]))
	default:
		r.send(exchange.Port(random.IntN(2)), randomFeedRequest(random))
	}
}

func TestTheFeedGivesTheDisplayedBook(t *testing.T) {
	seen := map[pitch.Type]bool{}
	for seed := range uint64(10) {
		r, random := newReader(t), rand.New(rand.NewPCG(seed, 6))
		for range 10_000 {
			r.input.Time += random.Int64N(2)
			r.stepAtRandom(random)
			r.compare(market.Buy)
			r.compare(market.Sell)
			if volume := r.book.Instrument(symbol).Volume; volume != r.traded {
				t.Fatalf("seed %d: the feed's volume is %d, and %d were traded", seed, volume, r.traded)
			}
			for _, m := range r.heard {
				seen[m.Type] = true
			}
			r.heard = r.heard[:0]
		}
	}
	for _, kind := range []pitch.Type{pitch.OrderExecuted, pitch.OrderExecutedAtPrice, pitch.ReduceSizeShort, pitch.ModifyOrderShort, pitch.TradeLong, pitch.UnitClear} {
		if !seen[kind] {
			t.Errorf("the flow made no %v", kind)
		}
	}
}

func TestWhatIsHiddenStaysOffTheFeed(t *testing.T) {
	r := newReader(t)
	r.quote(990, 1002)
	r.wantHeard("Trading Status 0 0.00")
	r.send(0, limit("hidden", boe.Buy, 300, ten, display('I'))).send(0, modify("hidden", "less", 200, ten))
	r.wantHeard()
	r.send(0, limit("reserve", boe.Buy, 900, ten, maxFloor(100)))
	first := r.heard[0].OrderID
	r.wantHeard("Add Order (short) 100 10.00")

	r.send(1, limit("sell", boe.Sell, 400, ten))
	if h := r.heard; len(h) != 4 || h[0].OrderID != first || h[1].OrderID == h[2].OrderID || h[2].OrderID == first || h[3].OrderID == first {
		t.Errorf("the IDs tie the reserve to its shown shares: %+v", h)
	}
	r.wantHeard("Order Executed 100 0.00", "Trade (short) 200 10.00", "Trade (short) 100 10.00", "Add Order (short) 100 10.00")

	r.send(0, limit("slid", boe.Buy, 100, ten+5*cent, routing("B")))
	r.wantHeard("Add Order (short) 100 10.01")
	r.quote(990, 1004)
	r.wantHeard("Modify Order (short) 100 10.02")
}

func TestTimeIsEasternAndComesOnceASecond(t *testing.T) {
	r := newReader(t)
	r.quote(990, 1010)
	for _, at := range []time.Time{time.Date(2026, 7, 1, 13, 30, 0, 7, time.UTC), time.Date(2026, 12, 1, 14, 30, 0, 7, time.UTC)} {
		r.heard, r.input.Time = nil, at.UnixNano()
		r.send(0, limit("a", boe.Buy, 100, ten)).send(0, cancel("a"))
		if h := r.heard; len(h) != 3 || h[0].Seconds != 34200 || h[1].Offset != 8 || h[2].Offset != 9 {
			t.Errorf("at %v: %+v", at, h)
		}
	}
}

func TestAFeedThatIsTurnedOnShowsTheBook(t *testing.T) {
	r := &reader{rig: newRig(t, holding(64))}
	r.send(0, limit("a", boe.Buy, 100, ten)).send(0, limit("b", boe.Buy, 200, ten, display('I')))
	r.reopen(withFeed().Config)
	r.listen()
	r.apply(engine.Tick, 0, nil)
	r.wantHeard("Time 0 0.00", "Unit Clear 0 0.00", "Trading Status 0 0.00", "Add Order (short) 100 10.00")
}

func TestTheFeedAllocatesNothing(t *testing.T) {
	r, sent := newRig(t, withFeed()), new(bytes.Buffer)
	r.unit.Feed.Publish = func(_ uint32, message []byte) { sent.Write(message) }
	buy, sell := limit("a", boe.Buy, 100, ten).Append(nil), limit("b", boe.Sell, 100, ten).Append(nil)
	allocations := testing.AllocsPerRun(100, func() {
		sent.Reset()
		r.input.Time += 1e9
		r.apply(engine.Order, 0, buy).apply(engine.Order, 1, sell)
	})
	if allocations != 0 || sent.Len() == 0 {
		t.Errorf("%v allocations for %d bytes", allocations, sent.Len())
	}
}
