package desk

import (
	"encoding/binary"

	"lowlat/core"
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

// translatePreventMatch makes the level part of the Firm, so that orders of different levels trade.
func translatePreventMatch(t *core.Terms, f *boe.Optional, firm [4]byte) refusal {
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
	name := firm
	if level == levelMPID {
		name = f.ClearingFirm
	}
	t.SelfTrade, t.Group, t.Firm = action, group, core.Firm(level)<<32|core.Firm(binary.LittleEndian.Uint32(name[:]))
	return refusal{}
}
