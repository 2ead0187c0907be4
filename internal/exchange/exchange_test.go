package exchange

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
)

const ten = 10 * market.Dollar

var symbol = market.MustSymbol("XYZ")

// rig is an Exchange with one member, on port 0, and the events of its last request.
type rig struct {
	*testing.T
	*Exchange
	kinds  map[Kind]int
	said   []core.Event
	lastID int
}

func newRig(t *testing.T, orders int, profile Profile) *rig {
	r := &rig{T: t}
	var err error
	if r.Exchange, err = New(Config{Core: core.Config{Orders: orders, Symbols: 4}, Ports: 2}, r); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	r.do(Request{Action: Login, Port: AnyPort, Member: &Member{Name: Name{Username: [4]byte{'A'}}, Profile: profile}})
	return r
}

func (r *rig) Hear(e *Event) {
	r.kinds[e.Kind]++
	if happened := e.Happened(); happened != nil {
		r.said = append(r.said, *happened)
	}
}

func (r *rig) do(request Request) *rig {
	r.Helper()
	r.kinds, r.said = map[Kind]int{}, nil
	if refused := r.Apply(&request); refused != 0 {
		r.Fatal(refused)
	}
	return r
}

func (r *rig) enter(c core.Command) *rig {
	request := Request{Action: Enter, Command: c}
	r.lastID++
	copy(request.ClOrdID[:], strconv.Itoa(r.lastID))
	request.Command.Verb, request.Command.Symbol = core.Enter, symbol
	return r.do(request)
}

func (r *rig) quote(bid, ask market.Price) *rig {
	in := core.Input{Venue: market.NYSE, Bid: market.Quote{Price: bid, Qty: 100}, Ask: market.Quote{Price: ask, Qty: 100}}
	return r.do(Request{Action: News, Command: core.Command{Verb: core.Quote, Symbol: symbol, Input: in}})
}

func (r *rig) count(kind core.Kind) (n int) {
	for _, e := range r.said {
		if e.Kind == kind {
			n++
		}
	}
	return n
}

func (r *rig) check() {
	r.Helper()
	if err := r.Check(); err != nil {
		r.Fatal(err)
	}
}

func TestMoreEventsThanAreHeld(t *testing.T) {
	const orders = 3000
	r := newRig(t, orders+1, Profile{Settings: Settings{RestateRepricing: true}})
	r.held.Items = r.held.Items[:1100]
	r.quote(ten-10*market.Cent, ten+10*market.Cent)
	for i := range orders {
		r.enter(core.Command{Side: market.Buy, Qty: 1, Instructions: core.Market | core.Hidden, Terms: core.Terms{Peg: []core.Peg{core.PegMid, core.PegPrimary, core.PegPrimary}[i%3]}})
	}
	r.quote(ten-8*market.Cent, ten+10*market.Cent).check()
	if r.kinds[Restated] != orders {
		t.Errorf("%d restatements", r.kinds[Restated])
	}
	r.enter(core.Command{Side: market.Sell, Qty: orders, Price: market.Cent, TimeInForce: core.IOC}).check()
	if r.kinds[Filled] != 2*orders || r.Core().Len() != 0 {
		t.Errorf("%d fills, and %d orders left", r.kinds[Filled], r.Core().Len())
	}
}

// electTwoStops has a sale elect two stops that can both reach one away offer.
func electTwoStops(t *testing.T, revision Revision, scripted bool) *rig {
	r := newRig(t, 8, Profile{})
	if err := r.Follow(revision); err != nil {
		t.Fatal(err)
	}
	r.do(Request{Action: News, Scripted: scripted, Command: core.Command{Verb: core.Join, Input: core.Input{Venue: market.NYSE}}})
	r.quote(ten-market.Cent, ten)
	for range 2 {
		r.enter(core.Command{Side: market.Buy, Qty: 100, Price: ten, Terms: core.Terms{Stop: ten}})
	}
	return r.do(Request{Action: News, Command: core.Command{Verb: core.Sale, Symbol: symbol, Price: ten}})
}

func TestStopsWaitOnlyForScriptedVenuesAndNotInOldLogs(t *testing.T) {
	for _, test := range []struct {
		revision          Revision
		scripted          bool
		routed, deferrals int
	}{{Latest, true, 1, 1}, {Latest, false, 2, 0}, {First, true, 2, 0}} {
		r := electTwoStops(t, test.revision, test.scripted)
		if r.count(core.Routed) != test.routed || r.count(core.Deferred) != test.deferrals || len(r.Deferred()) != test.deferrals {
			t.Errorf("%+v gave %+v", test, r.said)
		}
	}
}

func TestASnapshotKeepsTheRevisionAndWhatIsOwed(t *testing.T) {
	for _, revision := range []Revision{First, Latest} {
		was := electTwoStops(t, revision, true)
		r, stored := &rig{T: t}, new(bytes.Buffer)
		r.Exchange, _ = New(*was.Config(), r)
		err := was.Snapshot(stored, Bookmark{Digest: 7})
		at, restoreErr := r.Restore(stored)
		if err != nil || restoreErr != nil || at.Digest != 7 || r.Revision() != revision || r.scripted != was.scripted || !slices.Equal(r.Deferred(), was.Deferred()) {
			t.Errorf("revision %d came back as %d, owing %v: %v, %v", revision, r.Revision(), r.Deferred(), err, restoreErr)
		}
		r.do(Request{Action: News, Command: core.Command{Verb: core.Continue, Symbol: symbol}}).check()
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestALaterRevisionIsRefused(t *testing.T) {
	if err := newRig(t, 1, Profile{}).Follow(Latest + 1); err == nil || !strings.Contains(err.Error(), fmt.Sprint("revision ", Latest+1)) {
		t.Errorf("got %v", err)
	}
}

func TestSessionsTakeTheFreePortsAndNoMore(t *testing.T) {
	r := newRig(t, 4, Profile{})
	order := &core.Command{Verb: core.Enter, Side: market.Buy, Qty: 100, Symbol: symbol, Price: ten}
	if r.do(OperatorRequest(ClOrdID{'a'}, order)).kinds[Accepted] != 1 || r.Session(1).Name != operatorMain {
		t.Errorf("a script's order gave %v", r.kinds)
	}
	order.Instructions = core.MinEach
	if r.do(OperatorRequest(ClOrdID{'b'}, order)).kinds[Rejected] != 1 {
		t.Errorf("one that needs another session gave %v", r.kinds)
	}
	if r.do(Request{Action: Login, Port: AnyPort, Member: new(Member)}).kinds[LoggedIn] != 0 {
		t.Error("a third session has one of two ports")
	}
}

func TestSizes(t *testing.T) {
	if size := reflect.TypeFor[Order]().Size(); size != 128 {
		t.Errorf("a record is %d bytes, not two cache lines", size)
	}
	const nineCharacters = 2_821_109_907_456 // 36⁸, from where the first of nine is not 0
	if (math.MaxUint8+1)*orderIDsPerUnit > disguisedIDs || (math.MaxUint8+1)*execIDsPerUnit > nineCharacters {
		t.Error("the last unit's IDs run into those that mean something else")
	}
	if got := string(appendDollars(nil, 100*ten)); got != "1000" {
		t.Errorf("$1,000 is written %q", got)
	}
}
