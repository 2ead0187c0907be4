package desk

import (
	"lowlat/core"
	"lowlat/wire/boe"
)

// reasonOf gives the wire's code for a reject or a cancel by the core.
func reasonOf(reason core.Reason) boe.Reason {
	switch reason {
	case core.UserAsked, core.ReplacedToNothing:
		return boe.ReasonUser
	case core.NoLiquidity, core.NotFillable, core.MinimumNotMet, core.Collared, core.WouldJumpQueue, core.TooSmallToSweep:
		return boe.ReasonNoLiquidity
	case core.BadSymbol, core.SymbolsFull:
		return boe.ReasonSymbol
	case core.QtyTooLarge:
		return boe.ReasonTooLarge
	case core.DuplicateID:
		return boe.ReasonDuplicate
	case core.UnknownOrder:
		return boe.ReasonUnknownOrder
	case core.OrdersFull, core.SpecialOrdersFull:
		return boe.ReasonTooManyOrders
	case core.NotCancellable, core.TooLate:
		return boe.ReasonTooLate
	case core.AlreadyPending:
		return boe.ReasonPendingFill
	case core.RetiredROUD, core.RetiredROUE, core.RetiredROUQ, core.RetiredSWPB, core.DRTNotInForce, core.StrategyElsewhere, core.BadVenue:
		return boe.ReasonNoRouting
	case core.RefusedInHalt, core.Halted:
		return boe.ReasonHalted
	case core.WouldTradeThrough:
		return boe.ReasonTradeThrough
	case core.WouldRemove:
		return boe.ReasonWouldRemove
	case core.WouldRemoveToMove:
		return boe.ReasonRemoveOnUnslide
	case core.SelfTraded:
		return boe.ReasonSelfTrade
	case core.Expired:
		return boe.ReasonExpired
	case core.AwayQuote, core.OwnQuote, core.NoPriceToShow:
		return boe.ReasonLockOrCross
	case core.PriceBand:
		return boe.ReasonLimitUpLimitDown
	case core.ShortSaleTest:
		return boe.ReasonShortSale
	default:
		return boe.ReasonAdmin
	}
}

// liquidityOf gives the base indicator of a fill. In a swap the resting order is the remover.
func liquidityOf(fill *core.Event) boe.Liquidity {
	switch {
	case fill.Kind == core.FilledAway:
		return boe.LiquidityRouted
	case fill.Flags.Has(core.Removed):
		return boe.LiquidityRemoved
	}
	return boe.LiquidityAdded
}

// heldLiquidity gives the base indicator of an order that is open but cannot trade.
func heldLiquidity(reason core.Reason) boe.Liquidity {
	switch reason {
	case core.AwaitsSession, core.Halted:
		return boe.LiquidityWaiting
	case core.NoReference:
		return boe.LiquidityAdded
	default:
		return 0
	}
}

// subLiquidity gives the finer indicator of an order that rests or trades in a class.
// With no class, the order is not on the book.
func subLiquidity(peg core.Peg, class core.Class, flags core.Flags) boe.SubLiquidity {
	switch improved := flags.Has(core.Improved); {
	case atMidpoint(peg):
		return boe.SubMidpoint
	case class == 0 || flags.Has(core.Removed), class == core.ClassDisplayed && !improved:
		return 0
	case class == core.ClassDisplayed:
		return boe.SubDisplayedImproved
	case improved:
		return boe.SubHiddenImproved
	}
	return boe.SubHidden
}
