package store

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

// The fixture is a data folder as a crash left it, and beside its files, what each member had been sent.
const (
	fixtureDir  = "testdata/v2" // of the latest format
	fixtureSent = "sent-%d.boe"
	fixtureTime = 1_800_000_000e9
	fixtureFill = 100 // orders entered and cancelled, so that a stream has a block on disk
)

var writeFixture = flag.Bool("write-fixture", false, "write "+fixtureDir+", which must not exist")

// TestFoldersOfEveryVersionOpen holds the stored formats still. Once a release has a format, its folder never changes.
// Until then, this makes it again, from the repository's root:
//
//	rm -r internal/storage/store/testdata/v2 && go test ./internal/storage/store -run EveryVersion -write-fixture
func TestFoldersOfEveryVersionOpen(t *testing.T) {
	if *writeFixture {
		makeFixture(t)
	}
	for _, dir := range []string{"testdata/v1", fixtureDir} {
		t.Run(dir, func(t *testing.T) { openFixture(t, dir).wantAll() })
	}
}

func (f *fixture) wantAll() {
	t := f.T
	f.wantBooks(
		"0 shown: 300 open, 300 shown, ranked 10.00",
		"0 late: 100 open, 100 shown, ranked 9.99",
		"0 reserve: 1400 open, 200 shown, ranked 10.03",
		"1 peg: 400 open, 0 shown, ranked 10.015",
		"1 stop: 200 open, stop 9.90",
		"2 routed: 100 open, 100 at NYSE for 20.04",
	)
	for port, sent := range f.sent.streams {
		if got := replay(t, f.store.Streams, port); len(sent) == 0 || !bytes.Equal(got, sent) {
			t.Errorf("port %d: the replay of %d bytes is not the %d that were sent", port, len(got), len(sent))
		}
	}
	f.wantToGoOn()
	must(t, errors.Join(f.store.Close(), f.open()))
	f.wantOpen(4)
	must(t, f.store.Close())
}

// wantToGoOn shows that IDs and sequence numbers count on, and that the orders still have their owners.
func (f *fixture) wantToGoOn() {
	const orderID, execID = 1<<52 + fixtureFill + 9, 1<<33 + 2
	f.wantIDs(orderID, execID)
	f.order(2, "next", boe.Sell, 400, boe.Optional{Price: 1000 * market.Cent})
	f.wantIDs(orderID+1, execID+1)
	if peg := f.lastExecution(1); peg != "#4 peg: 400 at 10.015, 0 left" {
		f.Errorf("the peg's member got %q", peg)
	}
	child := f.store.Unit.Exchange.Core().Children()[0]
	f.do(steerInput(core.Command{
		Verb: core.AwayFill, Symbol: child.Symbol, ID: child.ID, Qty: 100, Price: child.Price, Input: core.Input{Venue: market.NYSE},
	}))
	if routed := f.lastExecution(2); routed != "#208 routed: 100 at 20.04, 0 left" {
		f.Errorf("the routed order's member got %q", routed)
	}
}

func makeFixture(t *testing.T) {
	must(t, os.MkdirAll(filepath.Dir(fixtureDir), 0o750))
	must(t, os.Mkdir(fixtureDir, 0o750))
	f := newFixture(t, disk.NewMemory(), fixtureTime)
	must(t, f.open())
	f.beforeSnapshot()
	must(t, errors.Join(f.store.Close(), f.open()))
	f.afterSnapshot()
	f.kill()
	for name, data := range f.files() {
		must(t, os.WriteFile(filepath.Join(fixtureDir, name), []byte(data), 0o600))
	}
	for port, sent := range f.sent.streams {
		must(t, os.WriteFile(filepath.Join(fixtureDir, fmt.Sprintf(fixtureSent, port)), sent, 0o600))
	}
}

func (f *fixture) beforeSnapshot() {
	for port := range exchange.Port(members) {
		f.do(loginInput(port, exchange.Settings{}, boe.FieldsOf(boe.TypeOrderExecution)...))
	}
	f.quote(crowdSymbols[0], 10*market.Dollar)
	f.quote(crowdSymbols[1], 20*market.Dollar)
	for id := range fixtureFill {
		f.order(2, fmt.Sprint(id), boe.Buy, 100, boe.Optional{Price: market.Dollar})
		f.cancel(2, fmt.Sprint(id))
	}
	if len(f.sent.streams[2]) <= stream.BlockBytes {
		f.Fatal("no stream has a full block")
	}
	f.order(0, "shown", boe.Buy, 300, boe.Optional{Price: 1000 * market.Cent})
	f.order(0, "reserve", boe.Sell, 1500, boe.Optional{Price: 1003 * market.Cent, MaxFloor: 300})
	f.order(2, "lift", boe.Buy, 100, boe.Optional{Price: 1003 * market.Cent})
	f.order(0, "gone", boe.Buy, 100, boe.Optional{Price: 998 * market.Cent})
	f.order(1, "peg", boe.Buy, 500, boe.Optional{OrdType: boe.Pegged, ExecInst: boe.MidpointPeg})
	f.order(1, "stop", boe.Sell, 200, boe.Optional{OrdType: boe.StopLimit, StopPx: 990 * market.Cent, Price: 985 * market.Cent})
	routed := boe.Optional{Symbol: crowdSymbols[1], Price: 2004 * market.Cent}
	routed.RoutingInst[0] = boe.Routable
	f.order(2, "routed", boe.Buy, 100, routed)
}

// afterSnapshot is what a start has to replay.
func (f *fixture) afterSnapshot() {
	f.cancel(0, "gone")
	f.order(0, "late", boe.Buy, 100, boe.Optional{Price: 999 * market.Cent})
	f.order(2, "hit", boe.Sell, 100, boe.Optional{Price: 1000 * market.Cent})
}

// openFixture opens a copy, with the stored transcript as what has been sent.
func openFixture(t *testing.T, stored string) *fixture {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(stored)))
	f := newFixture(t, disk.OS(dir), fixtureTime+int64(time.Minute))
	for port := range members {
		name := filepath.Join(dir, fmt.Sprintf(fixtureSent, port))
		sent, err := os.ReadFile(name)
		must(t, errors.Join(err, os.Remove(name)))
		f.sent.streams[port] = sent
	}
	snapshots, err := Snapshots(f.folder)
	must(t, errors.Join(err, f.open()))
	if newest := snapshots[len(snapshots)-1]; newest.Input != 2*fixtureFill+12 || f.store.Next != newest.Input+3 {
		t.Fatalf("it went from %+v to input %d", newest, f.store.Next)
	}
	return f
}

// fixture is a rig with a clock.
type fixture struct {
	rig
	now int64
}

func newFixture(t *testing.T, folder disk.Folder, now int64) *fixture {
	return &fixture{now: now, rig: rig{
		T: t, folder: folder,
		config: exchange.Config{Ports: members, Core: core.Config{Orders: 100, SpecialOrders: 100, Symbols: 4}},
		options: Options{
			SegmentBytes: 32 << 10, Manual: true, Salt: func() uint32 { return 0x5a17 },
			Log: slog.New(slog.DiscardHandler), Fail: func(err error) { t.Fatal(err) },
		},
	}}
}

func (f *fixture) do(in engine.Input) {
	f.now += int64(time.Millisecond)
	in.Time = f.now
	if refused := f.store.Apply(&in); refused != 0 {
		f.Fatal(refused)
	}
	f.store.Commit()
	f.sent.deliver(f.store.Streams)
}

func (f *fixture) quote(symbol market.Symbol, middle market.Price) {
	bid, ask := market.Quote{Price: middle - 4*market.Cent, Qty: 100}, market.Quote{Price: middle + 4*market.Cent, Qty: 100}
	f.do(steerInput(core.Command{Verb: core.Quote, Symbol: symbol, Input: core.Input{Venue: market.NYSE, Bid: bid, Ask: ask}}))
}

// order is Book Only and in the first symbol, unless it names a symbol.
func (f *fixture) order(port exchange.Port, id string, side boe.Side, qty market.Qty, terms boe.Optional) {
	if terms.Capacity = boe.Agency; terms.Symbol == 0 {
		terms.Symbol, terms.RoutingInst[0] = crowdSymbols[0], boe.BookOnly
	}
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: side, OrderQty: qty, Bitfields: orderBits}
	m.Optional = terms
	f.do(orderInput(port, m))
}

func (f *fixture) cancel(port exchange.Port, id string) {
	f.do(orderInput(port, &boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID(id)}))
}

// wantBooks takes every open order, in any order.
func (f *fixture) wantBooks(want ...string) {
	f.Helper()
	var got []string
	engine := f.store.Unit.Exchange.Core()
	for _, symbol := range crowdSymbols {
		orders := slices.Collect(engine.Orders(symbol, market.Buy))
		for _, o := range slices.AppendSeq(slices.AppendSeq(orders, engine.Orders(symbol, market.Sell)), engine.Waiting(symbol)) {
			got = append(got, f.describe(o))
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		f.Fatalf("the books have\n%q, want\n%q", got, want)
	}
}

func (f *fixture) describe(o core.Order) string {
	record := f.store.Unit.Exchange.Order(o.ID)
	text := fmt.Sprintf("%d %v: %d open", record.Port, record.ClOrdID, o.Open)
	if o.Held == 0 {
		text += fmt.Sprintf(", %d shown, ranked %v", o.ShownQty, o.Ranked)
	}
	if o.Terms.Stop != 0 {
		text += fmt.Sprintf(", stop %v", o.Terms.Stop)
	}
	for _, child := range f.store.Unit.Exchange.Core().Children() {
		if child.Parent == o.ID {
			text += fmt.Sprintf(", %d at %v for %v", child.Qty, child.Venue, child.Price)
		}
	}
	return text
}

func (f *fixture) wantIDs(orderID, execID uint64) {
	f.Helper()
	if order, exec := f.store.Unit.Exchange.LastIDs(); order != orderID || exec != execID {
		f.Errorf("the last OrderID is %d and ExecID %d, want %d and %d", order, exec, orderID, execID)
	}
}

// lastExecution describes the last message of a port's replay.
func (f *fixture) lastExecution(port int) string {
	var frame []byte
	for rest := replay(f, f.store.Streams, port); len(rest) != 0; {
		var err error
		frame, rest, err = boe.Split(rest)
		must(f, err)
	}
	var m boe.OrderExecution
	must(f, m.Decode(frame))
	return fmt.Sprintf("#%d %s: %d at %v, %d left", boe.HeaderOf(frame).SequenceNumber, boe.Trim(m.ClOrdID[:]), m.LastShares, m.LastPx, m.LeavesQty)
}
