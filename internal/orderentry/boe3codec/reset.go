package boe3codec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe3"
)

// The refusals of a Reset Risk, in Cboe's letters. The codec's own travel through the exchange as a Fault's Code.
const (
	resetIgnored   = ' '
	resetBadGroup  = 'C'
	resetDisabled  = 'D'
	resetEmpty     = 'E'
	resetBadUnit   = 'M'
	resetBadSymbol = 'U'
	resetBadMPID   = 'c'
)

func (k *Codec) resetRisk(frame []byte, r *exchange.Request) error {
	m := &k.reset
	if err := m.Decode(frame); err != nil {
		return err
	}
	levels := fields.ResetLevels(m.RiskReset)
	k.resetTerms = exchange.ResetTerms{Levels: levels, MPID: m.ClearingFirm, Symbol: m.Symbol, Group: m.RiskGroupID}
	r.Action, r.Reset = exchange.ResetRisk, &k.resetTerms
	switch {
	case levels == 0:
		k.blame(r, resetEmpty, exchange.WrongTerms, "RiskReset is not a mix of S, F and C")
	case m.TargetMatchingUnit != 0 && m.TargetMatchingUnit != k.unit:
		k.blame(r, resetBadUnit, exchange.WrongTerms, "TargetMatchingUnit is not known")
	case !fields.IsMPID(m.ClearingFirm):
		k.blame(r, resetBadMPID, exchange.WrongTerms, "ClearingFirm must be letters and digits")
	case levels&exchange.SymbolLevel != 0 && m.Symbol == 0:
		k.blame(r, resetBadSymbol, exchange.WrongTerms, "RiskReset S needs a Symbol")
	case levels&exchange.GroupLevel != 0 && m.RiskGroupID == 0:
		k.blame(r, resetBadGroup, exchange.WrongTerms, "RiskReset C needs a RiskGroupID")
	}
	return nil
}

func resetResult(code exchange.Code) boe3.ResetResult {
	switch code {
	case 0:
		return boe3.ResetDone
	case exchange.CodeAdmin:
		return resetDisabled
	case exchange.CodeSymbol:
		return resetBadSymbol
	case exchange.CodeRate:
		return resetIgnored
	default:
		return boe3.ResetResult(code)
	}
}
