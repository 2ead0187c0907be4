package fields

import "lowlat/wire/boe"

// Letter gives the value of an optional one-character field. Real clients send a space for one that is not set.
func Letter[Value ~byte](sent Value) Value {
	if sent == ' ' {
		return 0
	}
	return sent
}

// ClearSpaces applies Letter to each such field that a member can send. MaxRemovePct and MatchingUnit are numbers.
func ClearSpaces(f *boe.Optional) {
	f.Side, f.OrdType, f.TimeInForce, f.Capacity = Letter(f.Side), Letter(f.OrdType), Letter(f.TimeInForce), Letter(f.Capacity)
	f.ExecInst, f.ExtExecInst, f.DisplayIndicator = Letter(f.ExecInst), Letter(f.ExtExecInst), Letter(f.DisplayIndicator)
	f.AttributedQuote, f.CrossTradeFlag, f.ExDestination = Letter(f.AttributedQuote), Letter(f.CrossTradeFlag), Letter(f.ExDestination)
	f.LocateReqd, f.CancelOrigOnReject = Letter(f.LocateReqd), Letter(f.CancelOrigOnReject)
}
