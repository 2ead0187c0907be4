package exchange

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// takeNews keeps out the verbs about orders, whose handles are the exchange's own.
func (x *Exchange) takeNews(r *Request) core.Reason {
	c := &r.Command
	x.refused = 0
	switch foreign := x.share.foreign(c); {
	case c.Verb < core.List || c.Verb > core.Reset:
		return core.BadVerb
	case foreign && c.Verb == core.Quote: // a venue's feed quotes every unit's symbols, through no fault
		return 0
	case foreign:
		return core.BadSymbol
	case c.Verb == core.Sessions && c.Input.On && !x.config.Private:
		x.standClock(c.Input.Time)
		return x.refused
	case c.Verb == core.Continue:
		x.deferred = slices.DeleteFunc(x.deferred, func(symbol market.Symbol) bool { return symbol == c.Symbol })
	}
	x.run(c)
	switch venue := c.Input.Venue; {
	case c.Verb == core.Join && x.refused == 0:
		x.dark, x.scripted = x.dark.With(venue, c.Input.On), x.scripted.With(venue, r.Scripted)
	case c.Verb == core.Reset:
		x.afterReset()
	}
	return x.refused
}

// afterReset clears what the core does not know of, and tells the feed that every symbol trades again.
func (x *Exchange) afterReset() {
	routing := x.engine.Router()
	x.dark, x.scripted, x.deferred = routing.Dark(), 0, x.deferred[:0]
	x.killed, x.lockouts = x.killed[:0], x.lockouts[:0]
	for i := range x.ports {
		p := &x.ports[i]
		p.Killed, p.newSymbols, p.purgeRate, p.lastPurge = false, 0, meter{}, purge{}
	}
	x.announce(Reset)
	if x.config.Feed {
		x.display.symbols = 0
		x.showNewSymbols()
	}
}
