package desk

import (
	"cmp"
	"slices"

	"lowlat/core"
	"lowlat/wire/boe"
)

// Cboe's limits.
const (
	maxRiskGroups      = 10
	maxIdenticalPurges = 20 // a second
)

// The characters of MassCancelInst.
const (
	anyMPID, oneMPID            = 'A', 'F'
	ackEach, ackSingle, ackBoth = 'M', 'S', 'B'
	noLockout, withLockout      = 'N', 'L'
)

// purge is what a Purge Orders asks for. It is stored as it is.
type purge struct {
	Scopes  [maxRiskGroups]scope // one for each risk group, or else just one
	Count   uint8
	Style   byte
	Lockout bool
}

func (p *purge) scopes() []scope { return p.Scopes[:p.Count] }

func (p *purge) covers(order scope) bool {
	return slices.ContainsFunc(p.scopes(), func(s scope) bool { return s.covers(order) })
}

// purging is the purge under way.
type purging struct {
	order     core.OrderID // that it is cancelling now
	silent    bool         // with no Order Cancelled
	cancelled uint32
}

func (d *Desk) purge(number Port, cause refusal) {
	if !cause.exists() {
		cause = d.tryPurge(number, &d.request.purge)
	}
	if cause.exists() {
		d.rejectPurge(number, cause)
	}
}

func (d *Desk) tryPurge(number Port, m *boe.PurgeOrders) refusal {
	p := &d.ports[number]
	if !p.profile.MayPurge {
		return invalid("this port may not purge")
	}
	var asked purge
	if cause := cmp.Or(asked.readInst(&m.Optional), asked.readScopes(m, p.firm, d.unit), d.share.checkPurge(&asked)); cause.exists() {
		return cause
	}
	if asked != p.lastPurge {
		p.lastPurge, p.purgeRate = asked, meter{}
	}
	if p.purgeRate.exceeds(maxIdenticalPurges, d.now) {
		return overLimit(boe.ReasonRate, "over the limit on identical purges a second: ", maxIdenticalPurges)
	}
	if asked.Lockout {
		if cause := d.lockouts.add(asked.scopes()); cause.exists() {
			return cause
		}
	}
	if cancelled := d.cancelCovered(p.firm, &asked); asked.Style != ackEach {
		d.acknowledgePurge(number, cancelled)
	}
	return refusal{}
}

// cancelCovered does not count a routed order, which is cancelled only when it is back.
func (d *Desk) cancelCovered(firm [4]byte, asked *purge) (cancelled uint32) {
	d.purging = purging{silent: asked.Style == ackSingle}
	for i := range d.ports {
		if p := &d.ports[i]; p.firm == firm {
			d.eachOrder(p, func(o *order) {
				if asked.covers(d.scopeOf(o)) {
					d.purging.order = d.orders.coreID(o)
					d.cancelOrder(o, core.Revoke)
				}
			})
		}
	}
	d.purging.order = 0
	return d.purging.cancelled
}

func (p *purge) readInst(f *boe.Optional) refusal {
	inst := f.MassCancelInst[:3]
	filter, lockout := inst[0], cmp.Or(inst[2], noLockout)
	p.Style, p.Lockout = cmp.Or(inst[1], ackEach), lockout == withLockout
	switch {
	case f.MassCancelInst == [16]byte{}:
		return wrong(boe.FieldMassCancelInst, "is missing")
	case filter != anyMPID && filter != oneMPID:
		return wrong(boe.FieldMassCancelInst, "needs A or F first", inst...)
	case p.Style != ackEach && p.Style != ackSingle && p.Style != ackBoth:
		return wrong(boe.FieldMassCancelInst, "needs M, S or B second", inst...)
	case !p.Lockout && lockout != noLockout:
		return wrong(boe.FieldMassCancelInst, "needs N or L third", inst...)
	case [13]byte(f.MassCancelInst[3:]) != [13]byte{}:
		return wrong(boe.FieldMassCancelInst, "has more than three characters")
	case filter == oneMPID && !f.Present.Has(boe.FieldClearingFirm):
		return wrong(boe.FieldMassCancelInst, "needs a ClearingFirm", inst...)
	case p.Lockout && (filter != oneMPID || f.ClearingFirm == [4]byte{}):
		return invalid("a lockout needs MassCancelInst F and a ClearingFirm")
	case p.Style != ackEach && f.MassCancelID == [20]byte{}:
		return wrong(boe.FieldMassCancelInst, "needs a MassCancelID", inst...)
	case !printable.holds(f.MassCancelID[:]):
		return invalid("MassCancelID must be printable ASCII")
	}
	return checkEchoes(f)
}

func (p *purge) readScopes(m *boe.PurgeOrders, firm [4]byte, unit uint8) refusal {
	f, s := &m.Optional, scope{Firm: firm}
	if f.MassCancelInst[0] == oneMPID {
		s.MPID = f.ClearingFirm
	}
	switch bySymbol := f.Symbol != 0 || f.SymbolSfx != [8]byte{}; {
	case len(m.RiskGroupIDs) > maxRiskGroups:
		return overLimit(boe.ReasonAdmin, "over the limit on risk groups in a purge: ", maxRiskGroups)
	case slices.Contains(m.RiskGroupIDs, 0):
		return wrong(boe.FieldRiskGroupID, "0 is no group")
	case f.MatchingUnit != 0 && f.MatchingUnit != unit:
		return wrong(boe.FieldMatchingUnit, "is not known")
	case bySymbol && (len(m.RiskGroupIDs) != 0 || f.MatchingUnit != 0):
		return wrong(boe.FieldSymbol, "cannot go with risk groups or MatchingUnit")
	case bySymbol:
		return p.readSymbol(s, f)
	case len(m.RiskGroupIDs) == 0:
		p.include(s)
	}
	for _, s.Group = range m.RiskGroupIDs {
		p.include(s)
	}
	return refusal{}
}

func (p *purge) readSymbol(s scope, f *boe.Optional) refusal {
	var c core.Command
	cause := translateSymbol(&c, f)
	if !cause.exists() && !c.Symbol.Valid() {
		return refusalOf(core.BadSymbol)
	}
	s.Symbol = c.Symbol
	p.include(s)
	return cause
}

func (p *purge) include(s scope) {
	if !slices.Contains(p.scopes(), s) {
		p.Scopes[p.Count] = s
		p.Count++
	}
}
