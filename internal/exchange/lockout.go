package exchange

import (
	"bytes"
	"slices"
	"sort"

	"lowlat/core/market"
)

// lockoutsPerFirm keeps one firm from using up the room of the others.
const lockoutsPerFirm = 64

// scope is what purges and lockouts tell orders apart by. As a filter, a zero MPID, Symbol or Group
// is any. It is stored as it is.
type scope struct {
	Firm, MPID Firm
	Symbol     market.Symbol
	Group      uint16
}

func (s scope) covers(order scope) bool {
	return s.Firm == order.Firm && (s.MPID == Firm{} || s.MPID == order.MPID) &&
		(s.Symbol == 0 || s.Symbol == order.Symbol) && (s.Group == 0 || s.Group == order.Group)
}

// Levels is a set of the kinds of lockout.
type Levels uint8

// The kinds of lockout.
const (
	SymbolLevel Levels = 1 << iota
	GroupLevel
	MPIDLevel
)

// level gives a lockout's kind, and the refusal of an order under it.
func (s scope) level() (Levels, refusal) {
	switch {
	case s.Symbol != 0:
		return SymbolLevel, refusal{code: CodeSymbolRisk, text: "the symbol is locked out until RiskReset S"}
	case s.Group != 0:
		return GroupLevel, refusal{code: CodeFirmRisk, text: "the risk group is locked out until RiskReset C"}
	}
	return MPIDLevel, refusal{code: CodeFirmRisk, text: "the MPID is locked out until RiskReset F"}
}

func (x *Exchange) scopeOf(o *Order) scope {
	s := scope{Firm: x.ports[o.Port].Firm, MPID: o.MPID, Symbol: o.Symbol}
	if o.is(withExtras) {
		s.Group = x.orders.extrasOf(o).RiskGroupID
	}
	return s
}

// lockouts are in order of firm, and then oldest first. They never outgrow the room that New made.
type lockouts []scope

// span gives the place of a firm's lockouts.
func (l lockouts) span(firm Firm) (from, to int) {
	from = sort.Search(len(l), func(i int) bool { return bytes.Compare(l[i].Firm[:], firm[:]) >= 0 })
	for to = from; to < len(l) && l[to].Firm == firm; {
		to++
	}
	return from, to
}

func (l lockouts) check(order scope) refusal {
	from, to := l.span(order.Firm)
	for _, lockout := range l[from:to] {
		if lockout.covers(order) {
			_, cause := lockout.level()
			return cause
		}
	}
	return refusal{}
}

// add takes all of one firm's distinct scopes, or none.
func (l *lockouts) add(scopes []scope) refusal {
	from, to := l.span(scopes[0].Firm)
	var room [MaxRiskGroups]scope
	fresh := room[:0]
	for _, s := range scopes {
		if !slices.Contains((*l)[from:to], s) {
			fresh = append(fresh, s)
		}
	}
	switch {
	case to-from+len(fresh) > lockoutsPerFirm:
		return overLimit(CodeAdmin, "over the firm's limit on lockouts: ", lockoutsPerFirm)
	case len(*l)+len(fresh) > cap(*l):
		return invalid("the exchange is at its capacity of lockouts")
	}
	*l = slices.Insert(*l, to, fresh...)
	return refusal{}
}

// lift ends the lockouts that cover an order, at the given levels.
func (l *lockouts) lift(order scope, levels Levels) {
	from, to := l.span(order.Firm)
	kept := slices.DeleteFunc((*l)[from:to], func(lockout scope) bool {
		level, _ := lockout.level()
		return lockout.covers(order) && levels&level != 0
	})
	*l = slices.Delete(*l, from+len(kept), to)
}

// checkLockouts is for a new order, which lifts what it may first.
func (x *Exchange) checkLockouts(p *Session, r *Request) refusal {
	order := scope{Firm: p.Firm, MPID: r.MPID, Symbol: r.Command.Symbol}
	if r.Extras != nil {
		order.Group = r.Extras.RiskGroupID
	}
	if r.Lift != 0 {
		x.lockouts.lift(order, r.Lift)
	}
	return x.lockouts.check(order)
}
