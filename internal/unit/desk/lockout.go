package desk

import (
	"bytes"
	"slices"
	"sort"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// lockoutsPerFirm keeps one firm from using up the room of the others.
const lockoutsPerFirm = 64

// scope is what purges and lockouts tell orders apart by. As a filter, a zero MPID, Symbol or Group
// is any. It is stored as it is.
type scope struct {
	Firm, MPID [4]byte
	Symbol     market.Symbol
	Group      uint16
}

func (s scope) covers(order scope) bool {
	return s.Firm == order.Firm && (s.MPID == [4]byte{} || s.MPID == order.MPID) &&
		(s.Symbol == 0 || s.Symbol == order.Symbol) && (s.Group == 0 || s.Group == order.Group)
}

// level gives the letter of RiskReset that lifts a lockout, and the refusal of an order under it.
func (s scope) level() (byte, refusal) {
	switch {
	case s.Symbol != 0:
		return 'S', refusal{reason: boe.ReasonSymbolRisk, text: "the symbol is locked out until RiskReset S"}
	case s.Group != 0:
		return 'C', refusal{reason: boe.ReasonFirmRisk, text: "the risk group is locked out until RiskReset C"}
	}
	return 'F', refusal{reason: boe.ReasonFirmRisk, text: "the MPID is locked out until RiskReset F"}
}

func (d *Desk) scopeOf(o *order) scope {
	s := scope{Firm: d.ports[o.port].firm, MPID: o.clearingFirm, Symbol: d.wholeSymbol(o)}
	if o.hasExtras {
		s.Group = d.orders.extras.Items[o.slot].riskGroupID
	}
	return s
}

func (d *Desk) wholeSymbol(o *order) market.Symbol {
	if !o.hasExtras || d.orders.extras.Items[o.slot].symbolSfx == [8]byte{} {
		return o.symbol
	}
	view, _ := d.engine.Order(d.orders.coreID(o))
	return view.Symbol
}

// lockouts are in order of firm, and then oldest first. They never outgrow the room that New made.
type lockouts []scope

// span gives the place of a firm's lockouts.
func (l lockouts) span(firm [4]byte) (from, to int) {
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
	var room [maxRiskGroups]scope
	fresh := room[:0]
	for _, s := range scopes {
		if !slices.Contains((*l)[from:to], s) {
			fresh = append(fresh, s)
		}
	}
	switch {
	case to-from+len(fresh) > lockoutsPerFirm:
		return overLimit(boe.ReasonAdmin, "over the firm's limit on lockouts: ", lockoutsPerFirm)
	case len(*l)+len(fresh) > cap(*l):
		return invalid("the exchange is at its capacity of lockouts")
	}
	*l = slices.Insert(*l, to, fresh...)
	return refusal{}
}

// lift ends the lockouts that cover an order, at the levels that its RiskReset names.
func (l *lockouts) lift(order scope, reset [8]byte) {
	from, to := l.span(order.Firm)
	kept := slices.DeleteFunc((*l)[from:to], func(lockout scope) bool {
		letter, _ := lockout.level()
		return lockout.covers(order) && slices.Contains(reset[:], letter)
	})
	*l = slices.Delete(*l, from+len(kept), to)
}

var resetLetters = newCharset(func(c byte) bool { return c == 'S' || c == 'F' || c == 'C' })

func checkRiskReset(f *boe.Optional) refusal {
	if f.RiskReset != [8]byte{} && !resetLetters.holds(f.RiskReset[:]) {
		return wrong(boe.FieldRiskReset, "is not a mix of S, F and C", f.RiskReset[:]...)
	}
	return refusal{}
}

// checkLockouts is for the order in d.command, whose RiskReset comes first.
func (d *Desk) checkLockouts(p *port, f *boe.Optional) refusal {
	order := scope{Firm: p.firm, MPID: f.ClearingFirm, Symbol: d.command.Symbol, Group: f.RiskGroupID}
	if f.RiskReset != [8]byte{} {
		d.lockouts.lift(order, f.RiskReset)
	}
	return d.lockouts.check(order)
}
