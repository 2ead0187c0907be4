package street

import (
	"fmt"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

const pool = market.FirstOtherVenue

var xyz = market.MustSymbol("XYZ")

func quote(cents market.Price, qty market.Qty) market.Quote {
	return market.Quote{Price: cents * market.Cent, Qty: qty}
}

func order(side market.Side, venue market.Venue, cents market.Price, tif router.TimeInForce) core.Child {
	return core.Child{ID: 1, Symbol: xyz, Side: side, Child: router.Child{Venue: venue, Price: cents * market.Cent, Qty: 150, TimeInForce: tif}}
}

func quoted() *Street {
	s := New()
	s.SetQuote(xyz, market.NYSE, false, quote(1000, 100), quote(1002, 100))
	s.SetQuote(xyz, market.ARCA, false, quote(999, 100), quote(1003, 200))
	s.SetQuote(xyz, pool, true, quote(1001, 200), quote(1001, 200))
	return s
}

func expect(t *testing.T, answers []core.Command, want string) {
	t.Helper()
	var got []string
	for i := range answers {
		a := &answers[i]
		text := fmt.Sprintf("%d back", a.Qty)
		if a.Verb == core.AwayFill {
			text = fmt.Sprintf("%d@%v/%d", a.Qty, a.Price, a.Input.Leaves)
		}
		if a.Input.TookQuote {
			text += " took"
		}
		if a.Input.Added {
			text += " added"
		}
		got = append(got, text)
	}
	if text := strings.Join(got, ", "); text != want {
		t.Errorf("got %q; want %q", text, want)
	}
}

func TestAChildTakesTheQuote(t *testing.T) {
	s := quoted()
	expect(t, s.Send(order(market.Buy, market.NYSE, 1001, router.IOC)), "150 back")
	expect(t, s.Send(order(market.Buy, market.NYSE, 1005, router.IOC)), "100@10.02/50 took, 50 back")
	expect(t, s.Send(order(market.Buy, market.ARCA, 0, router.Day)), "150@10.03/0 took")
	expect(t, s.Send(order(market.Buy, market.ARCA, 0, router.Day)), "50@10.03/100 took, 100 back")
	expect(t, s.Send(order(market.Sell, pool, 1000, router.IOC)), "150@10.01/0")
	if bid, _ := s.Quote(xyz, pool); bid != quote(1001, 50) {
		t.Error(bid)
	}
}

func TestOnlyAnISOTradesThroughAnAccessibleExchange(t *testing.T) {
	s, c := quoted(), order(market.Buy, market.ARCA, 1003, router.IOC)
	expect(t, s.Send(c), "150 back")
	s.SetAccess(market.NYSE, false)
	expect(t, s.Send(c), "150@10.03/0 took")
	c.ISO = true
	expect(t, quoted().Send(c), "150@10.03/0 took")
}

func TestTheTapeStopsFills(t *testing.T) {
	for _, tape := range []Tape{{Halted: true}, {PriceTest: true}, {Low: 1001 * market.Cent, High: 1100 * market.Cent}} {
		s := quoted()
		s.SetTape(xyz, tape)
		expect(t, s.Send(order(market.SellShort, market.NYSE, 1000, router.IOC)), "150 back")
	}
}

func TestADayChildRestsUntilReachedOrCancelled(t *testing.T) {
	s, c := quoted(), order(market.SellShort, market.NYSE, 1001, router.Day)
	s.SetTape(xyz, Tape{PriceTest: true})
	expect(t, s.Send(c), "")
	expect(t, s.SetQuote(xyz, market.ARCA, false, quote(1001, 100), market.Quote{}), "")
	expect(t, s.SetQuote(xyz, market.NYSE, false, quote(1002, 100), market.Quote{}), "100@10.01/50 took added")
	expect(t, s.Cancel(c), "50 back")
	expect(t, s.Cancel(c), "")
}

func TestAnAuctionFillsWithinLimits(t *testing.T) {
	s := quoted()
	for _, cents := range []market.Price{999, 1005, 0, 1005} {
		expect(t, s.Send(order(market.Buy, market.NYSE, cents, router.AtOpen)), "")
	}
	expect(t, s.Auction(xyz, router.AtClose, 10*market.Dollar, 200), "")
	expect(t, s.Auction(xyz, router.AtOpen, 10*market.Dollar, 200), "150 back, 150@10.00/0, 50@10.00/100, 100 back, 150 back")
}
