package explain

import (
	"fmt"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// RoutingFault words why a routing request was rejected, with its strategy or the venue at fault by name.
// It gives "" for a Reason that is not about routing, or that names them already.
func RoutingFault(reason core.Reason, strategy router.Strategy, venue string) string {
	switch reason {
	case core.BadVenue:
		return Text(venue) + because(reason)
	case core.StrategyElsewhere, core.StrategyNeedsPeg, core.BadDelivery, core.SweepDRT,
		core.AuctionNeedsROOC, core.BadPostTo, core.StrayDestination:
		if strategy == 0 {
			return "the default strategy" + because(reason)
		}
		return strategy.String() + because(reason)
	}
	return ""
}

// Child describes a child that is out at the named venue.
func (name Namer) Child(c *core.Child, venue string) string {
	return fmt.Sprintf("child %d of %s is at %s: %v %s %v %s, %s",
		c.ID, name.of(c.Parent), Text(venue), c.Side, shares(c.Qty), c.Symbol, limit(c.Price), childTerms(c.Child))
}

func childTerms(c router.Child) string {
	terms := [...]string{
		router.IOC: "IOC", router.Day: "Day", router.AtOpen: "for the open", router.AtReopen: "for the re-opening", router.AtClose: "for the close",
	}[c.TimeInForce]
	if c.ISO {
		return terms + " ISO"
	}
	return terms
}

// routing words an event about a child.
func (name Namer) routing(e *core.Event, venue string) string {
	order := name.of(e.Order)
	switch e.Kind {
	case core.Routed:
		return fmt.Sprintf("%s routes %s to %s %s%s, %v%s", order, shares(e.Qty), venue, limit(e.Price), asISO(e), e.Reason, childNumber(e))
	case core.FilledAway:
		return fmt.Sprintf("%s %s %s on %s at %v, and %s", order, tradeVerb(e.Side), shares(e.Qty), venue, e.Price, settlement(e))
	case core.Returned:
		return fmt.Sprintf("%s has %s back from %s, unfilled", order, shares(e.Qty), venue)
	case core.Recalled:
		return fmt.Sprintf("%s asks %s to cancel the %s there%s", order, venue, shares(e.Qty), childNumber(e))
	}
	return fmt.Sprintf("%s is now inaccessible, and its answer for child %d (%s) is set aside%s",
		venue, e.Contra, answered(e.Qty, e.Price), because(e.Reason))
}

func childNumber(e *core.Event) string {
	if e.Contra == 0 {
		return ""
	}
	return fmt.Sprintf(" (child %d)", e.Contra)
}

func asISO(routed *core.Event) string {
	if routed.Flags.Has(core.SentISO) {
		return " as an ISO"
	}
	return ""
}

func answered(qty market.Qty, price market.Price) string {
	if price == 0 {
		return shares(qty) + " returned"
	}
	return fmt.Sprintf("%s filled at %v", shares(qty), price)
}

func (name Namer) pending(e *core.Event) string {
	if e.Reason == 0 {
		return fmt.Sprintf("the replace of %s waits until what was routed is back", name.of(e.Order))
	}
	return fmt.Sprintf("the cancel of %s waits until what was routed is back%s", name.of(e.Order), because(e.Reason))
}
