package fields

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

var pegs = [256]core.Peg{
	boe.MidpointPeg:             core.PegMid,
	boe.AlternateMidpointPeg:    core.PegMidAlt,
	boe.MidpointPegUnlessLocked: core.PegMidNoLock,
	boe.PrimaryPeg:              core.PegPrimary,
	boe.MarketPeg:               core.PegMarket,
	boe.MidpointDiscretionary:   core.PegMDO,
	boe.SupplementalPeg:         core.PegSupplemental,
	boe.MarketMakerPeg:          core.PegMaker,
}

func atMidpoint(peg core.Peg) bool {
	return peg == core.PegMid || peg == core.PegMidAlt || peg == core.PegMidNoLock
}

func shownByDefault(peg core.Peg) bool { return peg == core.PegMaker || peg == core.PegMDO }

func mayShow(peg core.Peg) bool { return peg == core.PegPrimary || shownByDefault(peg) }

// translatePeg takes a peg as OrdType P, or as a limit order, whose Price is then its cap.
func translatePeg(c *core.Command, f *boe.Optional) refusal {
	peg := pegs[f.ExecInst]
	c.Terms.Peg, c.Terms.Offset = peg, f.PegDifference
	switch {
	case peg == 0 && f.OrdType == boe.Pegged:
		return wrong(boe.FieldOrdType, "needs ExecInst P, R, Q, U, M, m, L or d", byte(f.OrdType))
	case peg == 0:
	case f.OrdType == boe.Market:
		return wrong(boe.FieldExecInst, "is a peg, and cannot go with OrdType 1", byte(f.ExecInst))
	case f.DisplayIndicator != boe.DisplayVisiblePeg && !shownByDefault(peg):
		c.Instructions |= core.Hidden
	case peg == core.PegPrimary && passiveOffset(c) && c.TimeInForce != core.Day && c.TimeInForce != core.RHO:
		return invalid("a displayed peg's passive offset needs TimeInForce 0 or R")
	}
	return refusal{}
}

func passiveOffset(c *core.Command) bool {
	if c.Side == market.Buy {
		return c.Terms.Offset < 0
	}
	return c.Terms.Offset > 0
}
