package fields

import (
	"bytes"
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
	"lowlat/wire/boe"
)

var (
	defaultStrategy = [6]byte{'R', 'O', 'U', 'T'}
	routeToImprove  = [3]byte{'R', 'T', 'I'}
	routeToFill     = [3]byte{'R', 'T', 'F'}

	destinations = [256]market.Venue{
		'A': market.AMEX, 'B': market.BX, 'C': market.NSX, 'F': market.TXSE, 'G': market.TwentyFourX, 'H': market.PEARL,
		'I': market.IEX, 'J': market.EDGA, 'K': market.EDGX, 'L': market.LTSE, 'M': market.CHX, 'N': market.NYSE,
		'P': market.ARCA, 'Q': market.NASDAQ, 'U': market.MEMX, 'X': market.PSX, 'Y': market.BYX, 'Z': market.BZX,
	}
)

const staysLocal = core.BookOnly | core.PostOnly | core.NDS

func fillRoutingDefaults(f *boe.Optional) {
	if routingInsts[f.RoutingInst[0]].instructions.Has(staysLocal) {
		return
	}
	f.RoutStrategy, f.RouteDeliveryMethod = cmp.Or(f.RoutStrategy, defaultStrategy), cmp.Or(f.RouteDeliveryMethod, routeToImprove)
}

// needsDestination reports whether RoutingInst means nothing without an ExDestination.
func needsDestination(f *boe.Optional) bool {
	return f.RoutingInst[0] == boe.PostAway || f.RoutingInst[1] != 0
}

// translateRoute leaves the Request zero for the port's defaults, so that such an order stays plain.
// Which options a strategy takes is for the router to say.
func translateRoute(c *core.Command, f *boe.Optional) refusal {
	route := &c.Terms.Route
	return cmp.Or(
		translateStrategy(route, &f.RoutStrategy), translateDelivery(route, &f.RouteDeliveryMethod),
		translateDestination(route, f), translateDark(route, f), translateExecInst(c, f.ExecInst),
	)
}

func translateStrategy(route *router.Request, field *[6]byte) refusal {
	name := bytes.TrimRight(field[:], "\x00")
	if len(name) == 0 || *field == defaultStrategy {
		return refusal{}
	}
	for strategy := router.ROUT; strategy <= router.LastStrategy; strategy++ {
		if string(name) == strategy.String() {
			route.Strategy = strategy
			return refusal{}
		}
	}
	return unsupported(boe.FieldRoutStrategy, name...)
}

func translateDelivery(route *router.Request, field *[3]byte) refusal {
	switch *field {
	case [3]byte{}, routeToImprove:
	case routeToFill:
		route.Options |= router.RTF
	default:
		return unsupported(boe.FieldRouteDeliveryMethod, field[:]...)
	}
	return refusal{}
}

func translateDestination(route *router.Request, f *boe.Optional) refusal {
	venue, postsAway, directed := destinations[f.ExDestination], f.RoutingInst[0] == boe.PostAway, route.Strategy == router.DIRC
	switch {
	case f.ExDestination == 0 && postsAway:
		return wrong(boe.FieldRoutingInst, "needs an ExDestination", boe.PostAway)
	case f.ExDestination == 0 && directed:
		return wrong(boe.FieldRoutStrategy, "needs an ExDestination", f.RoutStrategy[:]...)
	case f.ExDestination == 0:
	case venue == 0:
		return unsupported(boe.FieldExDestination, f.ExDestination)
	case !postsAway && !directed:
		return wrong(boe.FieldExDestination, "needs RoutingInst A or RoutStrategy DIRC")
	}
	if postsAway {
		route.PostTo = venue
	}
	if directed {
		route.To[0] = venue
	}
	return refusal{}
}

// translateDark reads the second character of RoutingInst. A directed order tries the dark venues unless it says not to.
func translateDark(route *router.Request, f *boe.Optional) refusal {
	switch choice, directed := f.RoutingInst[1], route.Strategy == router.DIRC; {
	case choice != 0 && choice != boe.DarkToo && choice != boe.LitOnly:
		return unsupported(boe.FieldRoutingInst, f.RoutingInst[:]...)
	case choice != 0 && !directed:
		return wrong(boe.FieldRoutingInst, "needs RoutStrategy DIRC", f.RoutingInst[:]...)
	case directed && choice != boe.LitOnly:
		route.Options |= router.DRT
	}
	return refusal{}
}

var auctions = [256]router.Options{
	boe.ListingOpen:     router.Open,
	boe.ListingClose:    router.Close,
	boe.ListingAuctions: router.Open | router.Reopen | router.Close,
}

// translateExecInst reads the values that are not pegs.
func translateExecInst(c *core.Command, inst boe.ExecInst) refusal {
	switch route := &c.Terms.Route; {
	case inst == 0 || pegs[inst] != 0:
	case inst == boe.IntermarketSweep:
		c.Instructions |= core.ISO
	case auctions[inst] == 0:
		return unsupported(boe.FieldExecInst, byte(inst))
	case route.Strategy != router.ROOC:
		return wrong(boe.FieldExecInst, "needs RoutStrategy ROOC", byte(inst))
	default:
		route.Options |= auctions[inst]
	}
	return refusal{}
}

// mayRoute reports whether an order's terms let it leave the local book.
func mayRoute(c *core.Command) bool {
	strategy := c.Terms.Route.Strategy
	switch {
	case c.Instructions.Has(staysLocal) || c.TimeInForce == core.FOK:
		return false
	case c.Terms.Peg != 0:
		return atMidpoint(c.Terms.Peg) && (strategy == router.RMPT || strategy == router.RMPL || strategy == router.DIRC)
	}
	return !c.Instructions.Has(core.ISO) || strategy == router.DIRC
}
