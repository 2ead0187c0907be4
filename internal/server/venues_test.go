package server

import (
	"log/slog"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/venues/away"
	"lowlat/router"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
)

const cent = market.Cent

func immediate(m *boe.NewOrder) *boe.NewOrder {
	m.Optional.TimeInForce = boe.IOC
	return m
}

func TestEachProtectsAndRoutesToTheOther(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	for _, s := range []*site{x, a} {
		here, there := s.config.Core.Venue.String(), s.other.config.Core.Venue.String()
		s.awaitQuoted(0)
		s.other.show("there", boe.SellShort, 100, ten)
		s.show("here", boe.Sell, 100, ten+cent)
		s.enter(immediate(order("through", boe.Buy, 100, ten+cent, boe.BookOnly)), "cancelled through T")
		s.enter(immediate(order("routed", boe.Buy, 200, ten+cent, boe.Routable)), "fill routed 100 leaves 100 X "+there)
		if got := s.next() + ", " + s.next(); got != "fill here 100 leaves 0 A "+here+", fill routed 100 leaves 0 R "+here &&
			got != "fill routed 100 leaves 0 R "+here+", fill here 100 leaves 0 A "+here {
			t.Errorf("after the quote was taken: %s", got)
		}
		s.other.want("fill there 100 leaves 0 A " + there)
		s.wantSettled(1, 100, 0)
	}
}

func TestAnOrderWalksTheVenuesBookAheadOfItsFeed(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.show("far", boe.Buy, 100, ten-cent)
	a.show("near", boe.Buy, 100, ten)
	a.feed.spoil.Store(new(func([]byte) []byte { return nil }))
	x.enter(order("s", boe.SellShort, 200, ten-cent, boe.Routable), "fill s 100 leaves 100 X EDGA", "fill s 100 leaves 0 X EDGA")
}

func TestAMidpointChildMeetsAHiddenPeg(t *testing.T) {
	x, a := newSites(t)
	a.config.Setup = []core.Command{{Verb: core.SetTable, Input: core.Input{Strategy: router.RMPT, Table: router.Table{market.EDGX}}}}
	startBoth(x, a)
	x.show("bid", boe.Buy, 100, ten)
	x.show("ask", boe.Sell, 100, ten+cent)
	peg, routed := order("peg", boe.Sell, 100, ten, boe.BookOnly), buy("b", ten+cent, "RMPT")
	peg.Optional.ExecInst, routed.Optional.ExecInst = boe.MidpointPeg, boe.MidpointPeg
	x.enter(peg)
	a.enter(routed, "fill b 100 leaves 0 X EDGX")
	x.want("fill peg 100 leaves 0 A EDGX")
}

func TestAHalfCentChildMayFillUpToItsPegsCap(t *testing.T) {
	_, a := newSites(t)
	a.start()
	r := &a.rig
	r.nyse.sent = make(chan core.Child, 1)
	r.must(r.Steer(core.Command{Verb: core.Quote, Symbol: symbol, Input: core.Input{
		Venue: market.NYSE, Bid: market.Quote{Price: ten, Qty: 100}, Ask: market.Quote{Price: ten + cent, Qty: 100},
	}}))
	r.must(r.Away().Attach(market.FirstOtherVenue, "DARK", true, r.nyse))
	m := buy("a", ten+cent, "RMPT")
	m.Optional.ExecInst = boe.MidpointPeg
	r.must(r.member.Send(m))
	r.want("ack a")
	child := receive(r, r.nyse.sent)
	child.Price += cent/2 + 1
	r.fill(child, 50, 50)
	child.Price--
	r.fill(child, 100, 0)
	if r.want("fill a 100 leaves 0 X DRT"); child.Price != ten+cent {
		t.Errorf("filled at %v", child.Price)
	}
}

func TestAChildThatBOECannotSayComesBack(t *testing.T) {
	x, a := newSites(t)
	x.config.Setup = []core.Command{
		{Verb: core.List, Symbol: symbol, Input: core.Input{Venue: market.EDGA}}, {Verb: core.Halt, Symbol: symbol, Input: core.Input{On: true}},
	}
	startBoth(x, a)
	m := buy("b", ten, "ROOC")
	m.Optional.ExecInst = boe.ListingAuctions
	x.enter(m)
	x.wantSettled(1, 0, 100)
	if link := x.venue().Link; link.Rejects != 0 {
		t.Errorf("it was sent: %+v", link)
	}
}

func TestQuotesFollowTheListings(t *testing.T) {
	x, a := newSites(t)
	x.config.Setup, x.config.Venues[0].ListedOnly = []core.Command{{Verb: core.List, Symbol: symbol, Input: core.Input{Lot: 10}}}, true
	startBoth(x, a)
	unlisted := order("unlisted", boe.Sell, 100, ten, boe.BookOnly)
	unlisted.Optional.Symbol = market.MustSymbol("OTHER")
	a.enter(unlisted)
	a.show("s", boe.Sell, 25, ten)
	if x.enter(buy("b", ten, ""), "fill b 20 leaves 80 X EDGA"); x.venue().Link.Feed.Quoted != 0 {
		t.Errorf("got %+v", x.venue().Link.Feed)
	}
}

func TestAWrongPasswordIsExplainedAndNotLogged(t *testing.T) {
	x, a := newSites(t)
	lines := make(logLines, 100)
	x.config.Venues[0].Password, x.config.Log = "s3cr3t", slog.New(slog.NewTextHandler(lines, nil))
	a.start()
	x.start()
	for line := ""; !strings.Contains(line, "wrong Username or Password"); {
		if line = receive(&x.rig, lines); strings.Contains(line, "s3cr3t") {
			t.Fatal(line)
		}
	}
	if _, page := x.ask("GET /api/away", ""); strings.Contains(page, "s3cr3t") || !strings.Contains(page, "login refused") || x.venue().Accessible {
		t.Error(page)
	}
}

func TestAPostedChildFillsAndIsRecalled(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	x.post("p", 300)
	a.enter(order("s", boe.Sell, 100, ten, boe.BookOnly), "fill s 100 leaves 0 R EDGA")
	x.want("fill p 100 leaves 200 X EDGA")
	x.cancelOrder("p")
	x.wantSettled(1, 100, 200)
	x.awaitQuoted(0)
}

func TestARejectedChildComesBack(t *testing.T) {
	x, a := newSites(t)
	a.config.Sandbox.MaxOrderQty = 100
	startBoth(x, a)
	a.show("1", boe.Sell, 100, ten)
	a.show("2", boe.Sell, 100, ten)
	x.enter(immediate(order("b", boe.Buy, 200, ten, boe.Routable)))
	x.wantSettled(1, 0, 200)
	if link := x.venue().Link; link.Rejects != 1 || link.LastReject[0] != 'M' {
		t.Errorf("got %+v", link)
	}
}

func TestStartOrderDoesNotMatter(t *testing.T) {
	x, a := newSites(t)
	a.start()
	a.awaitDown()
	a.enter(order("s", boe.Sell, 100, ten, boe.Routable))
	x.start()
	x.awaitLinked()
	x.awaitQuoted(1)
	x.enter(buy("b", ten, ""), "fill b 100 leaves 0 X EDGA")
}

func TestAFillLostWithTheLinkComesFromTheReplay(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.show("s", boe.Sell, 300, ten)
	x.enter(buy("first", ten, ""), "fill first 100 leaves 0 X EDGA")
	a.boe.loseAnswers.Store(true)
	x.enter(buy("b", ten, ""))
	a.want("fill s 100 leaves 200 A EDGA", "fill s 100 leaves 100 A EDGA")
	a.boe.plug("")
	x.awaitDown()
	x.enter(order("unprotected", boe.Sell, 100, ten+cent, boe.BookOnly))
	x.enter(order("through", boe.Buy, 100, ten+cent, boe.Routable))
	x.next()
	x.next()

	a.boe.plug(a.BOEAddr())
	x.want("fill b 100 leaves 0 X EDGA")
	x.awaitLinked()
	x.wantSettled(2, 200, 0)
	a.cancelOrder("s")
}

func TestAChildThatNeverArrivedIsReturnedAndNotSentAgain(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.show("s", boe.Sell, 100, ten)
	a.boe.loseSent.Store(true)
	x.enter(immediate(buy("b", ten, "")))
	x.awaitLoss()
	a.boe.plug(a.BOEAddr())
	x.want("cancelled b N")
	x.awaitLinked()
	x.wantSettled(1, 0, 100)
	if link := x.venue().Link; link.Unconfirmed != 1 || link.Drops != 1 || link.Logins != 2 {
		t.Errorf("got %+v", link)
	}
	a.cancelOrder("s")
}

func TestARecallLostWithTheLinkIsRepeated(t *testing.T) {
	x, a := newSites(t)
	a.keepOrders()
	startBoth(x, a)
	x.post("a", 100)
	a.boe.loseSent.Store(true)
	x.cancel()
	x.awaitLoss()
	a.boe.plug(a.BOEAddr())
	x.want("cancelled a U")
	x.wantSettled(1, 0, 100)
}

func TestALoginLiftsASilenceButNotTheOperatorsWord(t *testing.T) {
	x, a := newSites(t)
	x.config.Patience = 20 * time.Millisecond
	startBoth(x, a)
	a.show("s", boe.Sell, 100, ten)
	a.boe.loseAnswers.Store(true)
	x.enter(buy("b", ten, ""))
	a.want("fill s 100 leaves 0 A EDGA")
	x.await("given up", func(v away.VenueState) bool { return !v.Accessible && v.Faults == 1 })
	a.boe.plug(a.BOEAddr())
	x.want("fill b 100 leaves 0 X EDGA")
	x.awaitLinked()

	const access = "PUT /api/away/venues/EDGA/access"
	a.boe.plug("")
	x.awaitDown()
	if x.state(access, `{"accessible": true}`).Venues["EDGA"].Accessible {
		t.Error("accessible without a link")
	}
	x.state(access, `{"accessible": false}`)
	a.boe.plug(a.BOEAddr())
	x.await("up", func(v away.VenueState) bool { return v.Link.Up })
	if x.venue().Accessible || !x.state(access, `{"accessible": true}`).Venues["EDGA"].Accessible {
		t.Error("the operator's word did not stand")
	}
}

func TestAVenueRestartsWithItsData(t *testing.T) {
	x, a := newSites(t)
	a.keepOrders()
	startBoth(x, a)
	x.post("p", 200)
	a.crash()
	x.awaitDown()
	a.start()
	x.awaitLinked()
	a.enter(order("s", boe.Sell, 200, ten, boe.BookOnly), "fill s 200 leaves 0 R EDGA")
	x.want("fill p 200 leaves 0 X EDGA")
	x.wantSettled(1, 200, 0)
}

func TestAVenueRestartsWithoutData(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	x.post("p", 200)
	a.boe.plug("")
	a.must(a.Close())
	a.start()
	x.wantSettled(1, 0, 200)
	x.cancelOrder("p")
	x.awaitLinked()
	x.awaitQuoted(0)
	a.show("s", boe.Sell, 100, ten+cent)
	x.enter(buy("b", ten+cent, ""), "fill b 100 leaves 0 X EDGA")
}

func TestAVenueRollsItsDay(t *testing.T) {
	x, a := newSites(t)
	a.keepOrders()
	startBoth(x, a)
	x.post("p", 200)
	a.crash()
	var days atomic.Int32
	a.config.NextDayEnd = func(after time.Time) time.Time { return after.Add(time.Duration(days.Add(1)-1) * time.Hour) }
	a.start()
	x.wantSettled(1, 0, 200)
	x.awaitLinked()
	x.awaitQuoted(0)
	x.cancelOrder("p")
	a.show("s", boe.Sell, 100, ten+cent)
	x.enter(buy("b", ten+cent, ""), "fill b 100 leaves 0 X EDGA")
}

func TestOurRestartCountsEachFillOnce(t *testing.T) {
	x, a := newSites(t)
	x.keepOrders()
	a.keepOrders()
	startBoth(x, a)
	x.post("p", 600)
	a.enter(order("before", boe.Sell, 100, ten, boe.BookOnly), "fill before 100 leaves 0 R EDGA")
	x.want("fill p 100 leaves 500 X EDGA")
	x.crash()
	a.enter(order("meanwhile", boe.Sell, 200, ten, boe.BookOnly), "fill meanwhile 200 leaves 0 R EDGA")
	x.start()
	x.must(x.Close()) // a run that never reaches the venue must pass the child on
	x.start()
	if out := x.state("GET /api/away", "").Children; len(out) != 1 || out[0].Open != 500 || x.venue().Accessible {
		t.Fatalf("before the login: %+v", out)
	}
	a.boe.plug(a.BOEAddr())
	x.want("fill p 200 leaves 300 X EDGA")
	x.awaitLinked()
	x.cancelOrder("p")
	x.wantSettled(0, 200, 300)
}

func TestOurRestartRepeatsARecall(t *testing.T) {
	x, a := newSites(t)
	x.keepOrders()
	a.keepOrders()
	startBoth(x, a)
	x.post("a", 100)
	a.boe.loseSent.Store(true)
	x.cancel()
	x.crash()
	x.start()
	a.boe.plug(a.BOEAddr())
	x.want("cancelled a U")
}

func TestOurRestartWithdrawsRecoveredQuotes(t *testing.T) {
	for name, linked := range map[string]bool{"still linked": true, "no longer linked": false} {
		t.Run(name, func(t *testing.T) {
			x, a := newSites(t)
			x.keepOrders()
			startBoth(x, a)
			a.show("s", boe.Sell, 100, ten)
			x.crash()
			a.cancelOrder("s")
			if !linked {
				x.config.Venues = nil
			}
			x.start()
			a.boe.plug(a.BOEAddr())
			x.await("accessible", func(v away.VenueState) bool { return v.Accessible })
			x.enter(immediate(buy("b", ten, "")), "cancelled b N")
			x.wantSettled(0, 0, 0)
		})
	}
}

func TestAnEarlierRunsChildIsCancelledAndItsFillsAreNotOurs(t *testing.T) {
	x, a := newSites(t)
	a.keepOrders()
	startBoth(x, a)
	x.post("old", 200)
	a.enter(order("s", boe.Sell, 100, ten, boe.BookOnly), "fill s 100 leaves 0 R EDGA")
	a.boe.plug("")
	x.must(x.Close())
	x.start()
	x.awaitQuoted(1)
	a.boe.plug(a.BOEAddr())
	x.awaitLinked()
	x.awaitQuoted(0)
	x.post("new", 200) // whose child has the old one's ID
	x.cancelOrder("new")
	if x.wantSettled(1, 0, 200); x.venue().Link.Strays != 1 {
		t.Errorf("got %+v", x.venue().Link)
	}
}

func TestAHaltedSymbolHasNoQuote(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.show("s", boe.Sell, 100, ten)
	a.must(a.Steer(core.Command{Verb: core.Halt, Symbol: symbol, Input: core.Input{On: true}}))
	x.awaitQuoted(0)
	a.must(a.Steer(core.Command{Verb: core.Halt, Symbol: symbol}))
	x.awaitQuoted(1)
}

// truncate cuts the last byte off the next datagrams that carry messages.
func truncate(datagrams int32) *func([]byte) []byte {
	var cut atomic.Int32
	return new(func(datagram []byte) []byte {
		if block, _ := pitch.ParseBlock(datagram); block.Count != 0 && cut.Add(1) <= datagrams {
			return datagram[:len(datagram)-1]
		}
		return datagram
	})
}

func TestAMalformedDatagramIsCountedAndItsGapRecovered(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.feed.spoil.Store(truncate(1))
	a.show("s", boe.Sell, 100, ten)
	x.await("counted", func(v away.VenueState) bool { return v.Link.Feed.Malformed == 1 && v.Link.Feed.Recovered != 0 })
	x.enter(buy("b", ten, ""), "fill b 100 leaves 0 X EDGA")
}

func TestAGapThatCannotBeRecoveredWithdrawsTheQuote(t *testing.T) {
	x, a := newSites(t)
	startBoth(x, a)
	a.show("s", boe.Sell, 100, ten)
	a.grp.plug("")
	a.spin.plug("")
	a.feed.spoil.Store(truncate(1))
	a.enter(order("better", boe.Sell, 100, ten-cent, boe.BookOnly))
	x.await("stale", func(v away.VenueState) bool { return v.Link.Feed.State == "stale" && v.Link.Feed.Quoted == 0 })
	x.enter(immediate(buy("unprotected", ten, "")), "cancelled unprotected N")
	a.spin.plug(a.Addr("spin"))
	x.awaitQuoted(1)
	x.enter(buy("b", ten-cent, ""), "fill b 100 leaves 0 X EDGA")
}

func TestASilentFeedWithdrawsTheQuote(t *testing.T) {
	x, a := newSites(t)
	x.config.Venues[0].Feed.Silence = 300 * time.Millisecond
	startBoth(x, a)
	a.show("s", boe.Sell, 100, ten)
	a.feed.spoil.Store(new(func([]byte) []byte { return []byte("not PITCH") }))
	x.awaitQuoted(0)
	a.feed.spoil.Store(nil)
	x.awaitQuoted(1)
}
