package fields

import (
	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

var selfTradeActions = [256]core.SelfTrade{
	'N': core.CancelNewest, 'O': core.CancelOldest, 'B': core.CancelBoth, 'S': core.CancelSmallest,
	'D': core.Decrement, 'd': core.DecrementOpen,
}

// The levels of PreventMatch.
const (
	levelFirm = 'F'
	levelMPID = 'M'
)

// translatePreventMatch takes the firm or the MPID as its level says.
func translatePreventMatch(t *core.Terms, f *boe.Optional, firm exchange.Firm) refusal {
	action, level, group := selfTradeActions[f.PreventMatch[0]], f.PreventMatch[1], f.PreventMatch[2]
	switch {
	case f.PreventMatch == [3]byte{}:
		return refusal{}
	case action == 0:
		return wrong(boe.FieldPreventMatch, "needs an action: N, O, B, S, D or d", f.PreventMatch[:]...)
	case level != levelFirm && level != levelMPID:
		return wrong(boe.FieldPreventMatch, "needs a supported level: F or M", f.PreventMatch[:]...)
	case group != 0 && !alphanumerics[group]:
		return wrong(boe.FieldPreventMatch, "needs a letter or digit as its group", f.PreventMatch[:]...)
	}
	t.SelfTrade, t.Group, t.Firm = action, group, firm.AsFirm()
	if level == levelMPID {
		t.Firm = exchange.Firm(f.ClearingFirm).AsMPID()
	}
	return refusal{}
}
