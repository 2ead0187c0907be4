package fields

import "lowlat/internal/exchange"

// ResetLevels gives the kinds of lockout that a RiskReset lifts, or none if it has any other character.
func ResetLevels(riskReset [8]byte) exchange.Levels {
	if !resetLetters.holds(riskReset[:]) {
		return 0
	}
	return levelsOf(riskReset)
}

// IsMPID reports whether a ClearingFirm is well formed. One that is not set is.
func IsMPID(clearingFirm [4]byte) bool { return alphanumerics.holds(clearingFirm[:]) }
