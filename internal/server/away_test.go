package server

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/venues/away"
	"lowlat/wire/boe"
)

var patient = Config{Patience: time.Hour}

func TestFillsComeFromDarkAndLitVenues(t *testing.T) {
	r := newRig(t, patient)
	r.must(r.Away().Attach(market.FirstOtherVenue, "Pool", true, r.nyse))
	dark := r.route(ten, "ROUT")
	r.fill(dark, 30, 70)
	r.giveBack(dark, 70)
	r.fill(receive(r, r.nyse.sent), 70, 0)
	r.want("fill a 30 leaves 70 X DRT", "fill a 70 leaves 0 X NYSE")
	want := away.VenueState{Dark: true, Accessible: true, Linked: true, Counts: away.Counts{Children: 1, SharesSent: 100, SharesFilled: 30, SharesReturned: 70}}
	if got := r.state("GET /api/away", ""); got.Venues["Pool"] != want || len(got.Children) != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestRequestsRaceFills(t *testing.T) {
	for filled, want := range map[market.Qty][]string{
		40:  {"fill a 40 leaves 60 X NYSE", "modified b", "cancelled b U"},
		100: {"fill a 100 leaves 0 X NYSE", "modify rejected b J", "cancel rejected a J"},
	} {
		r := newRig(t, patient)
		child := r.route(ten, "ROUX")
		r.must(r.member.Modify(boe.MakeClOrdID("a"), boe.MakeClOrdID("b"), 200, ten-market.Cent))
		r.cancel()
		if r.fill(child, filled, 100-filled); filled < 100 {
			r.giveBack(child, 100-filled)
		}
		r.want(want...)
	}
}

func TestACancelIsForwardedToAnOrderPostedAway(t *testing.T) {
	r := newRig(t, patient)
	child := r.route(ten-market.Cent, "RDOX")
	r.fill(child, 25, 75)
	r.want("fill a 25 leaves 75 X NYSE")
	r.cancel()
	if got := receive(r, r.nyse.recalled); got.ID != child.ID || got.Qty != 75 {
		t.Errorf("recalled %+v", got)
	}
	r.giveBack(child, 75)
	r.want("cancelled a U")
}

// wantFault waits until NYSE has been blamed once, in the log too, and is inaccessible.
func (r *rig) wantFault(cause string) away.State {
	r.Helper()
	if line := receive(r, r.warnings); !strings.Contains(line, cause) || !strings.Contains(line, "NYSE") {
		r.Errorf("logged %q, want %q", line, cause)
	}
	for deadline := time.Now().Add(forever); ; time.Sleep(time.Millisecond) {
		state := r.state("GET /api/away", "")
		if v := state.Venues["NYSE"]; !v.Accessible && v.Faults == 1 && strings.Contains(v.LastFault, cause) {
			return state
		}
		if time.Now().After(deadline) {
			r.Fatalf("got %+v", state)
		}
	}
}

func (r *rig) release(c core.Child) {
	r.Helper()
	if left := r.state(fmt.Sprintf("POST /api/away/children/%d/release", c.ID), "").Children; len(left) != 0 {
		r.Errorf("still out: %+v", left)
	}
}

func TestAVenueThatAnswersTwice(t *testing.T) {
	r := newRig(t, patient)
	child := r.route(ten, "ROUX")
	r.fill(child, 100, 0)
	r.fill(child, 100, 0)
	r.wantFault("no such child")
	if !r.state("PUT /api/away/venues/nyse/access", `{"accessible": true}`).Venues["NYSE"].Accessible {
		t.Error("still inaccessible")
	}
	r.want("fill a 100 leaves 0 X NYSE")
	r.route(ten, "ROUX")
}

func TestAVenueThatOverfills(t *testing.T) {
	r := newRig(t, patient)
	child := r.route(ten, "ROUX")
	r.fill(child, 101, 0)
	if out := r.wantFault("more than was open").Children; len(out) != 1 || out[0].Open != 100 {
		t.Errorf("got %+v", out)
	}
	r.cancel()
	r.release(child)
	r.want("cancelled a U")
}

func TestAVenueThatNeverAnswers(t *testing.T) {
	for _, strategy := range []string{"ROUX", "RDOX"} {
		r := newRig(t, Config{Patience: 5 * time.Millisecond})
		child := r.route(ten, strategy)
		if strategy == "RDOX" {
			time.Sleep(20 * time.Millisecond)
			if state := r.state("GET /api/away", ""); state.Children[0].Stuck {
				t.Error("a resting child is stuck before its recall")
			}
		}
		r.cancel()
		if out := r.wantFault("no answer within 5ms").Children; len(out) != 1 || !out[0].Stuck || out[0].AgeMillis < 5 {
			t.Errorf("got %+v", out)
		}
		r.release(child)
		r.want("cancelled a U")
	}
}

func TestUnlinkedVenuesStrandNothingThoughEveryRingFills(t *testing.T) {
	const orders = 300
	r := newRig(t, Config{Engine: engine.Config{RingSlots: 2, Idle: engine.Park}})
	r.offer(market.ARCA, ten-market.Cent)
	for i := range orders {
		order := buy(fmt.Sprint(i), ten-market.Cent, "ROUX")
		order.Optional.TimeInForce = boe.IOC
		r.must(r.member.Send(order))
	}
	r.want()
	for cancelled := 0; cancelled < orders; {
		if strings.HasPrefix(r.next(), "cancelled") {
			cancelled++
		}
	}
	if got := r.state("GET /api/away", ""); got.Venues["ARCA"].SharesReturned != 100*orders || got.Venues["ARCA"].Faults != 0 || len(got.Children) != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestListenersHearEachLocalTradeOnce(t *testing.T) {
	r, trades := newRig(t, patient), make(chan away.Trade, 10)
	r.Away().OnTrade(func(trade away.Trade) { trades <- trade })
	for _, price := range []market.Price{market.Dollar, 2 * market.Dollar} {
		sell := buy("s", price, "")
		sell.Side = boe.Sell
		r.must(r.member.Send(buy("b", price, "")))
		r.must(r.member.Send(sell))
		r.want()
		if got := receive(r, trades); got != (away.Trade{Symbol: symbol, Price: price, Qty: 100}) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestATableChangesWhereOrdersGo(t *testing.T) {
	r := newRig(t, patient)
	r.must(r.Away().Attach(market.ARCA, "ARCA", false, r.nyse))
	r.offer(market.ARCA, ten)
	tables := r.state("PUT /api/away/tables/roux", `{"venues": ["arca", "NYSE"]}`).Tables
	if !slices.Equal(tables["ROUX"], []string{"ARCA", "NYSE"}) || !slices.Equal(tables["general"], []string{"NYSE", "ARCA"}) {
		t.Errorf("got %v", tables)
	}
	if got := r.route(ten, "ROUX").Venue; got != market.ARCA {
		t.Errorf("routed to %v", got)
	}
	if tables = r.state("PUT /api/away/tables/ROUX", `{"venues": []}`).Tables; len(tables) != 1 {
		t.Errorf("got %v", tables)
	}
}

func TestAttachSaysWhyNot(t *testing.T) {
	r := newRig(t, patient)
	for want, err := range map[string]error{
		"this exchange itself": r.Away().Attach(market.EDGX, "EDGX", false, r.nyse),
		"the name of venue":    r.Away().Attach(market.FirstOtherVenue, "nyse", true, r.nyse),
		"a number from 1":      r.Away().Attach(200, "Far", true, r.nyse),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheOperatorIsToldWhatIsWrong(t *testing.T) {
	r := newRig(t, patient)
	const access, table, off = "PUT /api/away/venues/NYSE/access", "PUT /api/away/tables/general", `{"accessible": false}`
	for _, test := range []struct {
		route, body string
		headers     []string
		status      int
		want        string
	}{
		{"POST /api/away/children/x/release", "", nil, 400, "not a number"},
		{"POST /api/away/children/9/release", "", nil, 404, "child 9"},
		{"PUT /api/away/venues/MOON/access", off, nil, 404, "MOON"},
		{"PUT /api/away/venues/EDGX/access", off, nil, 400, "EDGX"},
		{access, "", nil, 400, "accessible"},
		{access, `{"accessible": null}`, nil, 400, "accessible"},
		{access, off + "x", nil, 400, "invalid character"},
		{access, off + strings.Repeat(" ", 8<<10), nil, 413, "8192"},
		{"PUT /api/away/tables/SLIM", `{"venues": []}`, nil, 404, "SLIM"},
		{table, `{"venues": ["NYSE", "nyse"]}`, nil, 400, "twice"},
		{table, `{"venues": ["IEX"]}`, nil, 400, "has not joined"},
		{table, `{"venues": ["MOON"]}`, nil, 400, "MOON"},
		{access, off, []string{"Host", "example.test"}, 403, "not loopback"},
		{access, off, []string{"Origin", "http://example.test"}, 403, "another site"},
		{"GET /api/away", "", []string{"Sec-Fetch-Site", "cross-site"}, 403, "another site"},
		{"GET /api/away", "", []string{"Host", "[::1]:9480"}, 200, `"accessible":true`},
	} {
		if status, answer := r.ask(test.route, test.body, test.headers...); status != test.status || !strings.Contains(answer, test.want) {
			t.Errorf("%s %v: got %d %s, want %d %q", test.route, test.headers, status, answer, test.status, test.want)
		}
	}
}
