package audit

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/storage/store"
	"lowlat/wire/boe"
)

const ten = 10 * market.Dollar

var (
	symbols    = []market.Symbol{market.MustSymbol("XYZ"), market.MustSymbol("AB#"), market.MustSymbol("CD=")}
	orderBits  = boe.MustSelect(boe.TypeNewOrder, boe.FieldsOf(boe.TypeNewOrder)...)
	modifyBits = boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice)
)

// rig makes a data folder. Ports 0 and 1 are ANNA/0001 and BERT/0001.
type rig struct {
	*testing.T
	dir   string
	store *store.Store
	now   int64
	slot  engine.Output
}

func newRig(t *testing.T, rules core.Config) *rig {
	r := &rig{T: t, dir: t.TempDir(), now: 1_800_000_000e9}
	rules.Orders, rules.SpecialOrders, rules.Symbols = 2048, 2048, 8
	options := store.Options{Manual: true, SegmentBytes: 1 << 20, Log: slog.New(slog.DiscardHandler), Fail: func(err error) { t.Fatal(err) }}
	var err error
	r.store, err = store.Open(disk.OS(r.dir), exchange.Config{Core: rules, Ports: 2}, options)
	r.must(err)
	r.store.Unit.Redirect(r)
	r.login()
	return r
}

func (r *rig) Next() *engine.Output { return &r.slot }
func (*rig) Away(*core.Event)       {}

func (r *rig) must(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) apply(in *engine.Input) {
	r.now += 1_000_001
	in.Time = r.now
	r.store.Apply(in)
	r.store.Commit()
}

func (r *rig) login() {
	for port, name := range []string{"ANNA", "BERT"} {
		var in engine.Input
		boecodec.Login(&in, exchange.Port(port), &boe.LoginRequest{Username: [4]byte([]byte(name)), SessionSubID: [4]byte([]byte("0001"))}, &exchange.Profile{})
		r.apply(&in)
	}
}

func (r *rig) send(port exchange.Port, m boe.Message) {
	in := engine.Input{Kind: engine.Order, Port: port}
	in.Len = uint16(copy(in.Data[:], m.Append(nil)))
	r.apply(&in)
}

func (r *rig) steer(c core.Command) {
	var in engine.Input
	in.Encode(&exchange.Request{Action: exchange.News, Command: c})
	r.apply(&in)
}

func (r *rig) nextDay() {
	r.apply(&engine.Input{Kind: engine.EndDay})
	for _, child := range r.store.Unit.Exchange.Core().Children() {
		r.steer(core.Command{Verb: core.Abandon, ID: child.ID})
	}
	for _, in := range []engine.Input{{Kind: engine.Disconnect}, {Kind: engine.Disconnect, Port: 1}, {Kind: engine.StartDay}} {
		r.apply(&in)
	}
	r.store.Maintain()
	r.login()
}

func (r *rig) stop() *Folder {
	r.must(r.store.Close())
	return r.open()
}

func (r *rig) open() *Folder {
	folder, err := Open(r.dir)
	r.must(err)
	return folder
}

func (r *rig) trades(f *Folder, day uint32) [][]string {
	var out bytes.Buffer
	r.must(f.ExportTrades(&out, day))
	rows, err := csv.NewReader(&out).ReadAll()
	r.must(err)
	return rows[1:]
}

func limit(id string, side boe.Side, qty market.Qty, price market.Price) *boe.NewOrder {
	return &boe.NewOrder{
		ClOrdID: boe.MakeClOrdID(id), Side: side, OrderQty: qty, Bitfields: orderBits,
		Optional: boe.Optional{Price: price, Symbol: symbols[0], Capacity: boe.Agency},
	}
}

func modify(orig, id string, qty market.Qty, price market.Price) *boe.ModifyOrder {
	return &boe.ModifyOrder{
		ClOrdID: boe.MakeClOrdID(id), OrigClOrdID: boe.MakeClOrdID(orig), Bitfields: modifyBits, Optional: boe.Optional{OrderQty: qty, Price: price},
	}
}

func pick[Item any](random *rand.Rand, items ...Item) Item { return items[random.IntN(len(items))] }

// trade plays a random day, in which other venues answer late and in part.
func (r *rig) trade(random *rand.Rand, steps int) {
	for i := range steps {
		port, earlier := exchange.Port(random.IntN(2)), fmt.Sprint("o", max(0, i-random.IntN(20)))
		price := ten + market.Price(random.IntN(9)-4)*market.Cent
		switch n := random.IntN(20); {
		case n < 10:
			r.send(port, r.randomOrder(random, fmt.Sprint("o", i), price))
		case n == 10:
			r.send(port, &boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID(earlier)})
		case n < 13:
			r.send(port, modify(earlier, fmt.Sprint("o", i), 300, price))
		case n < 16:
			r.steer(randomNews(random, price))
		default:
			r.answer(random)
		}
	}
}

func (r *rig) randomOrder(random *rand.Rand, id string, price market.Price) *boe.NewOrder {
	m := limit(id, pick(random, boe.Buy, boe.Sell), pick[market.Qty](random, 50, 100, 700), price)
	f := &m.Optional
	f.Symbol = pick(random, symbols...)
	boe.Pad(f.RoutingInst[:], pick(random, "B", "B", "P", "R", "R", "S", "A"))
	switch random.IntN(12) {
	case 0:
		f.TimeInForce, f.ExpireTime = boe.GTD, r.now+random.Int64N(50e6)
	case 1:
		f.MaxFloor = 100
	case 2:
		f.OrdType, f.ExecInst = boe.Pegged, pick[boe.ExecInst](random, 'M', 'R', 'P')
	case 3:
		f.OrdType, f.StopPx = boe.StopLimit, price
	case 4, 5:
		boe.Pad(f.PreventMatch[:], pick(random, "NF", "OF1", "dF", "DF2"))
	case 6:
		f.TimeInForce, f.MinQty = boe.IOC, 100
	case 7:
		f.DiscretionAmount = 2
	}
	return m
}

func randomNews(random *rand.Rand, price market.Price) core.Command {
	c := core.Command{Verb: core.Quote, Symbol: pick(random, symbols...)}
	switch news := &c.Input; random.IntN(12) {
	case 0:
		c.Verb, c.Price = core.Sale, price
	case 1:
		c.Verb, news.On = core.Halt, random.IntN(4) == 0
	case 2:
		c.Verb, news.Low, news.High = core.Bands, price-5*market.Cent, price+5*market.Cent
	case 3:
		c.Verb, news.Venue, news.On = core.Join, market.FirstOtherVenue+1, true
	case 4:
		c.Verb, news.Venue = core.List, pick(random, market.NYSE, market.ARCA)
	default:
		news.Venue = pick(random, market.NYSE, market.BYX, market.FirstOtherVenue+3)
		news.Bid, news.Ask = market.Quote{Price: price - 2*market.Cent, Qty: 200}, market.Quote{Price: price + 2*market.Cent, Qty: 200}
	}
	return c
}

func (r *rig) answer(random *rand.Rand) {
	children := r.store.Unit.Exchange.Core().Children()
	if len(children) == 0 {
		return
	}
	child := pick(random, children...)
	c := core.Command{Verb: core.AwayReturn, ID: child.ID, Qty: child.Qty, Input: core.Input{Venue: child.Venue, More: random.IntN(2) == 0}}
	if random.IntN(3) != 0 {
		c.Verb, c.Price, c.Qty, c.Input.TookQuote = core.AwayFill, child.Price, min(child.Qty, 100), true
		c.Input.Leaves = child.Qty - c.Qty
	}
	r.steer(c)
}
