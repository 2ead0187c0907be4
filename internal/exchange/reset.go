package exchange

import (
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
)

// ResetTerms say which of a firm's lockouts to lift: those at the Levels that would stop an order with the other terms.
type ResetTerms struct {
	Levels Levels
	MPID   Firm // the firm if zero, as on an order
	Symbol market.Symbol
	Group  uint16
}

// resetRisk lifts lockouts as an order's Lift does, with no order.
func (x *Exchange) resetRisk(r *Request, cause refusal) {
	p, terms := &x.ports[r.Port], r.Reset
	if !cause.exists() {
		cause = x.checkReset(p, r)
	}
	if cause.exists() {
		x.reject(RiskReset, r.Port, nil, cause, nil)
		return
	}
	x.lockouts.lift(scope{Firm: p.Firm, MPID: cmp.Or(terms.MPID, p.Firm), Symbol: terms.Symbol, Group: terms.Group}, terms.Levels)
	x.event.Code, x.event.Text = 0, nil
	x.tell(RiskReset, r.Port)
}

func (x *Exchange) checkReset(p *Session, r *Request) refusal {
	switch symbol := r.Reset.Symbol; {
	case p.Killed:
		return firmKilled
	case r.Fault.Code != 0:
		return r.Fault.refusal()
	case symbol != 0 && !symbol.Valid():
		return refusalOf(core.BadSymbol)
	case symbol != 0 && !x.share.own.Has(symbol):
		return x.share.refuse(symbol)
	}
	return refusal{}
}
