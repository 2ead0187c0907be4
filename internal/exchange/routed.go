package exchange

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// filledAway reports a child's fill, which has no contra order.
func (x *Exchange) filledAway(o *Order, e *core.Event) {
	x.lastExecID++
	x.event.Dark = x.dark.Has(e.Venue)
	x.execute(o, e, routedExecIDs+x.lastExecID, nil)
}

// released tells the member of an order that leaves to be routed.
func (x *Exchange) released(o *Order, e *core.Event) {
	if e.Reason != core.QuoteReachedIt && e.Reason != core.ForAuction {
		o.leaveBook(0)
		x.note(o, e)
		return
	}
	o.leaveBook(LiquidityRouted)
	x.restate(o, Rerouted, 0, e)
}

// The core defers elected stops and Aggressive orders while children are on their way, so that they meet the
// market as the answers leave it. Only answers that come at once are waited for: those of a scripted venue.
// Whoever gives them hears of the deferral, and gives Continue after the last. A real venue may never answer.

func (x *Exchange) awaitsAnswers(c *core.Command) bool {
	more := c.Verb >= core.List && c.Input.More
	routing := x.engine.Router()
	prompt := x.scripted | ^routing.Joined() // one that has not joined is a script's, or gives its children straight back
	return x.revision >= stopsWaitForAnswers && (x.config.Private || more || x.asked&prompt != 0)
}

// resolveDeferred deals with the symbols that a command has added to the deferred, from a place in the list on.
// A Continue can put off more, but only in its own symbol.
func (x *Exchange) resolveDeferred(c *core.Command, first int) {
	waits, end, kept := x.awaitsAnswers(c), len(x.deferred), first
	for _, symbol := range x.deferred[first:end] {
		owed, waiting := true, waits
		for owed && !waiting {
			x.own = core.Command{Verb: core.Continue, Symbol: symbol}
			x.runOne(&x.own)
			owed, waiting, x.deferred = len(x.deferred) > end, x.awaitsAnswers(&x.own), x.deferred[:end]
		}
		if !owed {
			continue
		}
		x.deferral = core.Event{Kind: core.Deferred, Rule: core.RuleRouting, Symbol: symbol}
		x.note(nil, &x.deferral)
		if !slices.Contains(x.deferred[:kept], symbol) {
			x.deferred[kept] = symbol
			kept++
		}
	}
	x.deferred = x.deferred[:kept]
}

// Deferred lists the symbols that are owed a Continue.
func (x *Exchange) Deferred() []market.Symbol { return slices.Clone(x.deferred) }
