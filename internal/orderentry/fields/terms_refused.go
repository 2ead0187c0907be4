package fields

import "lowlat/wire/boe"

// checkUnsupported refuses all but the default of the fields that lowlat does not act on.
func checkUnsupported(f *boe.Optional) refusal {
	switch {
	case f.ExtExecInst != boe.NotRetail:
		return unsupported(boe.FieldExtExecInst, byte(f.ExtExecInst))
	case f.AttributedQuote != boe.Anonymous:
		return unsupported(boe.FieldAttributedQuote, byte(f.AttributedQuote))
	case f.CrossTradeFlag != 0 && f.CrossTradeFlag != '0':
		return unsupported(boe.FieldCrossTradeFlag, f.CrossTradeFlag)
	case f.MaxRemovePct != 0:
		return unsupported(boe.FieldMaxRemovePct)
	case f.StepUpAmount != 0:
		return unsupported(boe.FieldStepUpAmount)
	case f.CmcSessions != [2]byte{}:
		return unsupported(boe.FieldCmcSessions)
	}
	return refusal{}
}

func checkLocate(side boe.Side, f *boe.Optional) refusal {
	if f.LocateReqd == boe.Yes && (side == boe.SellShort || side == boe.SellShortExempt) {
		return invalid("LocateReqd is Y: a short sale needs its locate first")
	}
	return checkYesNo(boe.FieldLocateReqd, f.LocateReqd)
}

func checkYesNo(field boe.Field, value boe.YesNo) refusal {
	if value != 0 && value != boe.Yes && value != boe.No {
		return wrong(field, "is not Y or N", byte(value))
	}
	return refusal{}
}

var resetLetters = newCharset(func(c byte) bool { return resetLevels[c] != 0 })

func checkRiskReset(f *boe.Optional) refusal {
	if f.RiskReset != [8]byte{} && !resetLetters.holds(f.RiskReset[:]) {
		return wrong(boe.FieldRiskReset, "is not a mix of S, F and C", f.RiskReset[:]...)
	}
	return refusal{}
}
