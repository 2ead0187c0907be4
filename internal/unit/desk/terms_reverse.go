package desk

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
	"lowlat/wire/boe"
)

// This file reads the tables of the terms files backwards. Its errors name terms as a script does.

// OrderFor makes the New Order that means a command, all but its ClOrdID. Firm is the name behind Terms.Firm.
// An order with core.MinEach must go by a port that has TrueMinQty.
func OrderFor(c *core.Command, firm string) (*boe.NewOrder, error) {
	t := &c.Terms
	m := &boe.NewOrder{Side: boe.SideOf(c.Side), OrderQty: c.Qty, Optional: boe.Optional{
		Symbol: c.Symbol, Capacity: boe.Principal, Price: c.Price, OrdType: ordTypeFor(c.Instructions, t),
		TimeInForce: boe.TimeInForce(slices.Index(timesInForce[:], lives(c.TimeInForce))), ExpireTime: int64(t.Expire),
		StopPx: t.Stop, PegDifference: t.Offset, MinQty: t.MinQty, MaxFloor: t.MaxFloor, DisplayRange: t.Range,
	}}
	f := &m.Optional
	err := cmp.Or(
		fillDisplay(f, c), fillPosting(f, c.Instructions), fillExecInst(f, c),
		fillRoute(f, &t.Route), fillDiscretion(f, t.Discretion), fillPreventMatch(f, t, firm),
	)
	m.Bitfields = boe.MustSelect(boe.TypeNewOrder, orderFields...)
	return m, err
}

var orderFields = []boe.Field{
	boe.FieldSymbol, boe.FieldCapacity, boe.FieldPrice, boe.FieldOrdType, boe.FieldTimeInForce, boe.FieldExpireTime,
	boe.FieldStopPx, boe.FieldPegDifference, boe.FieldMinQty, boe.FieldMaxFloor, boe.FieldDisplayRange, boe.FieldDisplayIndicator,
	boe.FieldRoutingInst, boe.FieldExecInst, boe.FieldRoutStrategy, boe.FieldRouteDeliveryMethod, boe.FieldExDestination,
	boe.FieldDiscretionAmount, boe.FieldPreventMatch, boe.FieldClearingFirm,
}

// ModifyFor makes the Modify Order that means a Replace of an open order, all but its ClOrdIDs.
func ModifyFor(c *core.Command, open *core.Order) *boe.ModifyOrder {
	return &boe.ModifyOrder{
		Bitfields: boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice, boe.FieldOrdType, boe.FieldSide, boe.FieldStopPx, boe.FieldMaxFloor),
		Optional: boe.Optional{
			OrderQty: c.Qty, Price: c.Price, OrdType: ordTypeFor(c.Instructions, &open.Terms), Side: boe.SideOf(c.Side),
			StopPx: c.Terms.Stop, MaxFloor: c.Terms.MaxFloor,
		},
	}
}

func ordTypeFor(set core.Instructions, t *core.Terms) boe.OrdType {
	switch {
	case t.Stop != 0 && set.Has(core.Market):
		return boe.Stop
	case t.Stop != 0:
		return boe.StopLimit
	case t.Peg != 0:
		return boe.Pegged
	case set.Has(core.Market):
		return boe.Market
	}
	return boe.Limit
}

func notCarried(what string) error { return errors.New("BOE cannot carry " + what) }

func fillDisplay(f *boe.Optional, c *core.Command) error {
	want, peg := shows(c.Reprice), c.Terms.Peg
	if c.Instructions.Has(core.Hidden) {
		want = hides(c.Reprice)
	} else if peg == core.PegPrimary {
		if f.DisplayIndicator = boe.DisplayVisiblePeg; c.Reprice != core.Slide {
			return notCarried("reprice= with a displayed peg=primary")
		}
		return nil
	}
	for i := range displayIndicators {
		if f.DisplayIndicator = boe.Display(i); displayIndicators[i] == want && f.DisplayIndicator != boe.DisplayVisiblePeg {
			return nil
		}
	}
	return notCarried("hidden with a reprice= other than slide or cancel")
}

func fillPosting(f *boe.Optional, set core.Instructions) error {
	if set &= staysLocal | core.Aggressive | core.SuperAggressive; set.Has(core.PostOnly | core.NDS) {
		set &^= core.BookOnly // which they imply
	}
	switch bits.OnesCount16(uint16(set)) {
	case 0:
		f.RoutingInst[0] = boe.Routable
	case 1:
		f.RoutingInst[0] = byte(slices.Index(routingInsts[:], asks(set)))
	default:
		return notCarried("more than one of book-only, post-only, nds, aggressive and super-aggressive")
	}
	return nil
}

func fillExecInst(f *boe.Optional, c *core.Command) error {
	var wanted []int
	if c.Terms.Peg != 0 {
		wanted = append(wanted, slices.Index(pegs[:], c.Terms.Peg))
	}
	if c.Instructions.Has(core.ISO) {
		wanted = append(wanted, int(boe.IntermarketSweep))
	}
	if set := c.Terms.Route.Options & auctions[boe.ListingAuctions]; set != 0 {
		wanted = append(wanted, slices.Index(auctions[:], set))
	}
	switch {
	case len(wanted) == 0:
	case len(wanted) > 1:
		return notCarried("more than one of peg=, iso and auctions=")
	case wanted[0] < 0:
		return notCarried("auctions= other than open, close or all three")
	default:
		f.ExecInst = boe.ExecInst(wanted[0])
	}
	return nil
}

func fillRoute(f *boe.Optional, route *router.Request) error {
	directed, dark := route.Strategy == router.DIRC, route.Options.Has(router.DRT)
	switch copy(f.RoutStrategy[:], route.Strategy.String()); {
	case route.Options.Has(router.RTI) && route.Options.Has(router.RTF):
		return notCarried("both rti and rtf")
	case route.Options.Has(router.RTF):
		f.RouteDeliveryMethod = routeToFill
	}
	switch {
	case !directed && (dark || route.To[0] != 0):
		return notCarried("drt or to= without route=DIRC")
	case dark:
		f.RoutingInst[1] = boe.DarkToo
	case directed:
		f.RoutingInst[1] = boe.LitOnly
	}
	return fillDestination(f, route)
}

func fillDestination(f *boe.Optional, route *router.Request) error {
	venue := cmp.Or(route.To[0], route.PostTo)
	switch code := slices.Index(destinations[:], venue); {
	case route.To[1] != 0 || route.PostTo != 0 && route.PostTo != venue:
		return notCarried("more than one venue in to= and post-to=")
	case code < 0:
		return notCarried("a venue that is no exchange in to= or post-to=")
	case route.PostTo != 0 && f.RoutingInst[0] != boe.Routable:
		return notCarried("post-to= with book-only, post-only, nds, aggressive or super-aggressive")
	default:
		f.ExDestination = byte(code)
	}
	if route.PostTo != 0 {
		f.RoutingInst[0] = boe.PostAway
	}
	return nil
}

func fillDiscretion(f *boe.Optional, amount market.Price) error {
	if amount < 0 || amount%market.Cent != 0 || amount > maxDiscretionCents*market.Cent {
		return notCarried(fmt.Sprintf("discretion=%v: it takes whole cents up to 99.99", amount))
	}
	f.DiscretionAmount = int16(amount / market.Cent)
	return nil
}

// fillPreventMatch names the firm as an MPID, so that the order is kept apart from a member's that does the same.
func fillPreventMatch(f *boe.Optional, t *core.Terms, firm string) error {
	switch {
	case !boe.Pad(f.ClearingFirm[:], firm) || !alphanumerics.holds(f.ClearingFirm[:]):
		return notCarried(fmt.Sprintf("firm=%.40q: it takes up to 4 letters and digits", firm))
	case t.SelfTrade != 0 && firm == "":
		return errors.New("stp= needs a firm=")
	case t.SelfTrade != 0:
		f.PreventMatch = [3]byte{byte(slices.Index(selfTradeActions[:], t.SelfTrade)), levelMPID, t.Group}
	case t.Group != 0:
		return notCarried("group= without stp=")
	}
	return nil
}
