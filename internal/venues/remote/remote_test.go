package remote

import (
	"errors"
	"log/slog"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/host/disk"
	"lowlat/router"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
)

const (
	ten  = 10 * market.Dollar
	cent = market.Cent
)

var symbol = market.MustSymbol("ZVZZT")

func TestChildrenAsBOE(t *testing.T) {
	type terms struct {
		side  boe.Side
		kind  boe.OrdType
		price market.Price
		life  boe.TimeInForce
		inst  boe.ExecInst
	}
	for name, c := range map[string]struct {
		side  market.Side
		child router.Child
		want  terms
	}{
		"IOC":           {market.Buy, router.Child{Price: ten}, terms{boe.Buy, boe.Limit, ten, boe.IOC, 0}},
		"ISO":           {market.SellShort, router.Child{Price: ten, ISO: true}, terms{boe.SellShort, boe.Limit, ten, boe.IOC, 'f'}},
		"posted":        {market.SellShortExempt, router.Child{Price: 9950, TimeInForce: router.Day}, terms{boe.SellShortExempt, boe.Limit, 9950, boe.Day, 0}},
		"at the open":   {market.Sell, router.Child{Price: ten, TimeInForce: router.AtOpen}, terms{boe.Sell, boe.Limit, ten, boe.AtTheOpen, 0}},
		"on close":      {market.Buy, router.Child{TimeInForce: router.AtClose}, terms{boe.Buy, boe.Market, 0, boe.AtTheClose, 0}},
		"midpoint buy":  {market.Buy, router.Child{Price: ten + 50}, terms{boe.Buy, boe.Pegged, ten + cent, boe.IOC, 'M'}},
		"midpoint sell": {market.Sell, router.Child{Price: ten + 50}, terms{boe.Sell, boe.Pegged, ten, boe.IOC, 'M'}},
		"off the tick":  {market.Sell, router.Child{Price: ten + 1}, terms{boe.Sell, boe.Limit, ten + cent, boe.IOC, 0}},
	} {
		var m boe.NewOrder
		c.child.Qty = 300
		err := m.Decode(newOrder(boe.MakeClOrdID("n"), core.Child{Child: c.child, Symbol: symbol, Side: c.side}).Append(nil))
		f := &m.Optional
		got := terms{m.Side, f.OrdType, f.Price, f.TimeInForce, f.ExecInst}
		if err != nil || got != c.want || m.OrderQty != 300 || f.Symbol != symbol || f.RoutingInst != [4]byte{boe.BookOnly} {
			t.Errorf("%s: got %+v and %v, want %+v", name, m, err, c.want)
		}
	}
}

func TestNamesOutliveRestartsAndNeverRepeat(t *testing.T) {
	folder, edga := disk.OS(t.TempDir()), market.VenueSet(0).With(market.EDGA, true)
	out := []core.Child{{ID: 7, Child: router.Child{Venue: market.EDGA}}}
	first := Names{}.Next(edga, nil)
	names := first
	for range 3 {
		stored := NamesFile{folder}.StoreNames(names)
		loaded, err := NamesFile{folder}.LoadNames()
		if names = loaded.Next(edga, out); errors.Join(stored, err) != nil || names.of(7) != first.of(7) || names.of(8) == loaded.of(8) {
			t.Fatalf("%+v after %+v: %v, %v", names, loaded, stored, err)
		}
	}
	for _, damage := range []string{"", "{", `{"tag": "x"}`} {
		written := os.WriteFile(folder.Path(namesFile), []byte(damage), 0o600)
		if _, err := (NamesFile{folder}).LoadNames(); written != nil || err == nil || !strings.Contains(err.Error(), "links.json is damaged") {
			t.Errorf("%q: %v, %v", damage, written, err)
		}
	}
}

// offers records the offers that quotes give, and refuses those off the tick.
type offers struct {
	*quotes
	got []market.Quote
}

func newOffers(lot market.Qty) *offers {
	o := new(offers)
	o.quotes = newQuotes(market.EDGA, func(market.Symbol) market.Qty { return lot }, func(c core.Command) error {
		if !c.Input.Ask.Price.OnTick() {
			return errors.New("off the tick")
		}
		o.got = append(o.got, c.Input.Ask)
		return nil
	}, slog.New(slog.DiscardHandler))
	return o
}

// offer shows sizes at $10.00, $10.01 and so on.
func (o *offers) offer(sizes ...uint64) {
	var levels []pitch.Level
	for i, size := range sizes {
		if size != 0 {
			levels = append(levels, pitch.Level{Price: ten + market.Price(i)*cent, Qty: size})
		}
	}
	o.show(symbol, offering(levels...))
}

func offering(levels ...pitch.Level) *pitch.Book {
	book := new(pitch.Book)
	for i, level := range levels {
		add := pitch.Order{ID: uint64(i + 1), Symbol: symbol, Side: market.Sell, Price: level.Price, Qty: market.Qty(level.Qty)}.Message()
		if _, err := book.Apply(&add); err != nil {
			panic(err)
		}
	}
	return book
}

func (o *offers) want(t *testing.T, quotes ...market.Quote) {
	t.Helper()
	if o.flush(); !slices.Equal(o.got, quotes) {
		t.Errorf("got %v, want %v", o.got, quotes)
	}
	o.got = nil
}

func at(price market.Price, qty market.Qty) market.Quote { return market.Quote{Price: price, Qty: qty} }

func TestTheProtectedQuoteIsWholeLots(t *testing.T) {
	o := newOffers(100)
	o.offer(99)
	o.want(t)
	o.offer(250, 500)
	o.want(t, at(ten, 200))
	o.offer(299, 100)
	o.want(t)
	o.offer(40, 30, 190)
	o.want(t, at(ten+2*cent, 200))
	o.offer(5_000_000)
	o.want(t, at(ten, 999_900))
	o.show(symbol, offering(pitch.Level{Price: ten + 1, Qty: 100}))
	if o.want(t, market.Quote{}); o.refused != 1 || o.quoted != 0 {
		t.Errorf("%d refused, and %d stand", o.refused, o.quoted)
	}
	dear, unwanted := newOffers(40), newOffers(0)
	dear.offer(99)
	dear.want(t, at(ten, 80))
	unwanted.offer(100)
	unwanted.want(t)
}

func TestAFastFeedLeavesOneQuoteWaitingAndAllocatesNothing(t *testing.T) {
	o, first, last := newOffers(100), offering(pitch.Level{Price: ten, Qty: 100}), offering(pitch.Level{Price: ten, Qty: 700})
	allocations := testing.AllocsPerRun(1000, func() {
		o.show(symbol, first)
		o.show(symbol, last)
	})
	if len(o.waiting) != 1 || allocations != 0 {
		t.Errorf("%d waiting, and %v allocations each", len(o.waiting), allocations)
	}
	o.want(t, at(ten, 700))
}

func TestAFillIsTakenOffTheQuoteOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := newOffers(100)
		o.offer(300, 100)
		o.want(t, at(ten, 300))

		o.took(symbol, market.Buy, ten, 100, o.now()) // ahead of the feed
		o.want(t, at(ten, 200))
		o.offer(200, 100)
		o.want(t)

		sent := o.now()
		o.offer(100, 100)
		o.took(symbol, market.Buy, ten, 100, sent) // behind it
		o.want(t, at(ten, 100))

		o.took(symbol, market.Buy, ten, 100, o.now()) // of a reserve order, which shows as much again
		o.traded(pitch.Update{Symbol: symbol, Price: ten, Traded: 100, Resting: market.Sell})
		o.offer(100, 100)
		o.want(t, at(ten+cent, 100), at(ten, 100))

		o.took(symbol, market.Buy, ten, 100, o.now()) // and the feed never confirms it
		o.want(t, at(ten+cent, 100))
		time.Sleep(2 * takenFor)
		o.want(t, at(ten, 100))
	})
}
