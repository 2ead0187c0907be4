package exchange

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// Cboe's limits.
const (
	MaxRiskGroups      = 10
	maxIdenticalPurges = 20 // a second
)

// Acknowledgment says how a purge is answered, in Cboe's letters.
type Acknowledgment byte

// The ways to answer a purge.
const (
	AckEach   Acknowledgment = 'M' // a cancel for each order
	AckSingle Acknowledgment = 'S' // one count
	AckBoth   Acknowledgment = 'B'
)

// PurgeTerms say which of a firm's orders to cancel. A zero MPID or Symbol is any, and so are no Groups.
type PurgeTerms struct {
	MPID    Firm
	Symbol  market.Symbol
	Groups  []uint16 // up to MaxRiskGroups
	Style   Acknowledgment
	Lockout bool
}

// purge is PurgeTerms in a form that can be compared. It is stored as it is.
type purge struct {
	Scopes  [MaxRiskGroups]scope // one for each risk group, or else just one
	Count   uint8
	Style   Acknowledgment
	Lockout bool
}

func purgeOf(terms *PurgeTerms, firm Firm) purge {
	p, s := purge{Style: terms.Style, Lockout: terms.Lockout}, scope{Firm: firm, MPID: terms.MPID, Symbol: terms.Symbol}
	if len(terms.Groups) == 0 {
		p.include(s)
	}
	for _, group := range terms.Groups {
		s.Group = group
		p.include(s)
	}
	return p
}

func (p *purge) include(s scope) {
	if !slices.Contains(p.scopes(), s) {
		p.Scopes[p.Count] = s
		p.Count++
	}
}

func (p *purge) scopes() []scope { return p.Scopes[:p.Count] }

func (p *purge) covers(order scope) bool {
	return slices.ContainsFunc(p.scopes(), func(s scope) bool { return s.covers(order) })
}

// purging is the purge under way.
type purging struct {
	order     core.OrderID // that it is cancelling now
	silent    bool         // with no report
	cancelled uint32
}

func (x *Exchange) purge(r *Request) refusal {
	p := &x.ports[r.Port]
	switch symbol := r.Purge.Symbol; {
	case !p.MayPurge:
		return invalid("this port may not purge")
	case r.Fault.Code != 0:
		return r.Fault.refusal()
	case symbol != 0 && !symbol.Valid():
		return refusalOf(core.BadSymbol)
	case symbol != 0 && !x.share.own.Has(symbol):
		return x.share.refuse(symbol)
	}
	asked := purgeOf(r.Purge, p.Firm)
	if asked != p.lastPurge {
		p.lastPurge, p.purgeRate = asked, meter{}
	}
	tooMany := p.purgeRate.exceeds(maxIdenticalPurges, r.Time)
	if tooMany {
		return overLimit(CodeRate, "over the limit on identical purges a second: ", maxIdenticalPurges)
	}
	if asked.Lockout {
		cause := x.lockouts.add(asked.scopes())
		if cause.exists() {
			return cause
		}
	}
	x.event.Count = x.cancelCovered(p.Firm, &asked)
	if asked.Style != AckEach {
		x.tell(Purged, r.Port)
	}
	return refusal{}
}

// cancelCovered does not count a routed order, which is cancelled only when it is back.
func (x *Exchange) cancelCovered(firm Firm, asked *purge) (cancelled uint32) {
	x.purging = purging{silent: asked.Style == AckSingle}
	for i := range x.ports {
		if p := &x.ports[i]; p.Firm == firm {
			x.eachOrder(p, func(o *Order) {
				if asked.covers(x.scopeOf(o)) {
					x.purging.order = x.orders.handle(o)
					x.cancelOrder(o, core.Revoke)
				}
			})
		}
	}
	x.purging.order = 0
	return x.purging.cancelled
}
