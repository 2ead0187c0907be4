package desk

import (
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// contraBrokers has the exchanges whose code is not their name.
var contraBrokers = [market.FirstOtherVenue]string{
	market.BZX: "BATS", market.BYX: "BYXX", market.NASDAQ: "INET", market.BX: "BEX", market.PEARL: "PERL", market.TwentyFourX: "TFXE",
}

func (d *Desk) contraBroker(venue market.Venue) string {
	switch {
	case d.dark.Has(venue):
		return "DRT"
	case venue >= market.FirstOtherVenue:
		return "AWAY"
	}
	return cmp.Or(contraBrokers[venue], venue.String())
}

func (d *Desk) filledAway(o *order, e *core.Event) {
	d.outbox.Away(e)
	d.lastExecID++
	m := &d.reply.filled
	m.ExecID, m.ContraBroker, m.SubLiquidityIndicator = routedExecIDs+d.lastExecID, [4]byte{}, 0
	copy(m.ContraBroker[:], d.contraBroker(e.Venue))
	d.execute(o, e, nil)
}

// released tells the member of an order that leaves to be routed.
func (d *Desk) released(o *order, e *core.Event) {
	if e.Reason != core.QuoteReachedIt && e.Reason != core.ForAuction {
		o.leaveBook(0)
		return
	}
	o.leaveBook(boe.LiquidityRouted)
	d.restate(o, boe.RestatedReroute, 0)
}

// continueDeferred does not wait for other venues, whose answers come in later Inputs.
// A Continue can put off more, but only in its own symbol.
func (d *Desk) continueDeferred() {
	owed := len(d.deferred)
	for _, symbol := range d.deferred[:owed] {
		d.resume.Verb, d.resume.Symbol = core.Continue, symbol
		for again := true; again; d.deferred = d.deferred[:owed] {
			d.runOne(&d.resume)
			again = len(d.deferred) > owed
		}
	}
	d.deferred = d.deferred[:0]
}

// orderRefusal names the strategy or the venue of a rejected order, where the core's text does not.
func orderRefusal(e *core.Event, f *boe.Optional) refusal {
	var text string
	switch e.Reason {
	case core.BadVenue:
		var name [8]byte
		copy(name[:], e.Venue.String())
		return badValue(reasonOf(e.Reason), boe.FieldExDestination, "is this exchange, or dark", name[:]...)
	case core.StrategyElsewhere:
		text = "is not offered on this exchange"
	case core.StrategyNeedsPeg:
		text = "is for MidPoint Pegs only"
	case core.BadDelivery:
		text = "does not take RouteDeliveryMethod RTF"
	case core.BadPostTo:
		text = "cannot go with Post to Away"
	case core.DRTNotInForce:
		text = "cannot use DRT without its amendment"
	default:
		return refusalOf(e.Reason)
	}
	return badValue(reasonOf(e.Reason), boe.FieldRoutStrategy, text, f.RoutStrategy[:]...)
}
