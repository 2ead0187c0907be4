package fields

import (
	"cmp"
	"slices"

	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// The first and third characters of MassCancelInst. The second is an exchange.Acknowledgment.
const (
	anyMPID, oneMPID       = 'A', 'F'
	noLockout, withLockout = 'N', 'L'
)

func (k *Reader) purgeOrders(r *exchange.Request) refusal {
	r.Action, r.Purge, k.terms = exchange.Purge, &k.terms, exchange.PurgeTerms{}
	return cmp.Or(readInst(&k.terms, &k.Purge.Optional), readScope(&k.terms, &k.Purge, k.unit))
}

func readInst(p *exchange.PurgeTerms, f *boe.Optional) refusal {
	inst := f.MassCancelInst[:3]
	filter, lockout := inst[0], cmp.Or(inst[2], noLockout)
	p.Style, p.Lockout = cmp.Or(exchange.Acknowledgment(inst[1]), exchange.AckEach), lockout == withLockout
	switch {
	case f.MassCancelInst == [16]byte{}:
		return wrong(boe.FieldMassCancelInst, "is missing")
	case filter != anyMPID && filter != oneMPID:
		return wrong(boe.FieldMassCancelInst, "needs A or F first", inst...)
	case p.Style != exchange.AckEach && p.Style != exchange.AckSingle && p.Style != exchange.AckBoth:
		return wrong(boe.FieldMassCancelInst, "needs M, S or B second", inst...)
	case !p.Lockout && lockout != noLockout:
		return wrong(boe.FieldMassCancelInst, "needs N or L third", inst...)
	case [13]byte(f.MassCancelInst[3:]) != [13]byte{}:
		return wrong(boe.FieldMassCancelInst, "has more than three characters")
	case filter == oneMPID && !f.Present.Has(boe.FieldClearingFirm):
		return wrong(boe.FieldMassCancelInst, "needs a ClearingFirm", inst...)
	case p.Lockout && (filter != oneMPID || f.ClearingFirm == [4]byte{}):
		return invalid("a lockout needs MassCancelInst F and a ClearingFirm")
	case p.Style != exchange.AckEach && f.MassCancelID == [20]byte{}:
		return wrong(boe.FieldMassCancelInst, "needs a MassCancelID", inst...)
	case !printable.holds(f.MassCancelID[:]):
		return invalid("MassCancelID must be printable ASCII")
	}
	return checkEchoes(f)
}

func readScope(p *exchange.PurgeTerms, m *boe.PurgeOrders, unit uint8) refusal {
	f := &m.Optional
	if f.MassCancelInst[0] == oneMPID {
		p.MPID = f.ClearingFirm
	}
	switch bySymbol := f.Symbol != 0 || f.SymbolSfx != [8]byte{}; {
	case len(m.RiskGroupIDs) > exchange.MaxRiskGroups:
		return invalid("over the limit on risk groups in a purge: 10")
	case slices.Contains(m.RiskGroupIDs, 0):
		return wrong(boe.FieldRiskGroupID, "0 is no group")
	case f.MatchingUnit != 0 && f.MatchingUnit != unit:
		return wrong(boe.FieldMatchingUnit, "is not known")
	case bySymbol && (len(m.RiskGroupIDs) != 0 || f.MatchingUnit != 0):
		return wrong(boe.FieldSymbol, "cannot go with risk groups or MatchingUnit")
	case bySymbol:
		return translateSymbol(&p.Symbol, f)
	}
	p.Groups = m.RiskGroupIDs
	return refusal{}
}
