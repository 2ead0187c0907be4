package exchange

import (
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
)

// Code says why a request was rejected or an order cancelled. The letters are Cboe's, which all its protocols share.
type Code byte

// The codes.
const (
	CodeAdmin            Code = 'A'
	CodeCapacity         Code = 'C'
	CodeDuplicate        Code = 'D'
	CodeHalted           Code = 'H'
	CodeTooLate          Code = 'J'
	CodeRate             Code = 'K'
	CodeLockOrCross      Code = 'L'
	CodeTooLarge         Code = 'M'
	CodeNoLiquidity      Code = 'N'
	CodeUnknownOrder     Code = 'O'
	CodePendingFill      Code = 'P'
	CodeNoRouting        Code = 'R'
	CodeShortSale        Code = 'S'
	CodeTradeThrough     Code = 'T'
	CodeUser             Code = 'U'
	CodeSelfTrade        Code = 'V'
	CodeWouldRemove      Code = 'W'
	CodeExpired          Code = 'X'
	CodeSymbol           Code = 'Y'
	CodeFirmRisk         Code = 'f'
	CodeMarketAccessRisk Code = 'm'
	CodeTooManyOrders    Code = 'o'
	CodeSymbolRisk       Code = 's'
	CodeLimitUpLimitDown Code = 'u'
	CodeRemoveOnUnslide  Code = 'w'
	CodeDuringReplay     Code = 'y'
)

// CodeOf gives the code for a reject or a cancel by the core.
func CodeOf(reason core.Reason) Code {
	switch reason {
	case core.UserAsked, core.ReplacedToNothing:
		return CodeUser
	case core.NoLiquidity, core.NotFillable, core.MinimumNotMet, core.Collared, core.WouldJumpQueue, core.TooSmallToSweep:
		return CodeNoLiquidity
	case core.BadSymbol, core.SymbolsFull:
		return CodeSymbol
	case core.QtyTooLarge:
		return CodeTooLarge
	case core.DuplicateID:
		return CodeDuplicate
	case core.UnknownOrder:
		return CodeUnknownOrder
	case core.OrdersFull, core.SpecialOrdersFull:
		return CodeTooManyOrders
	case core.NotCancellable, core.TooLate:
		return CodeTooLate
	case core.AlreadyPending:
		return CodePendingFill
	case core.RetiredROUD, core.RetiredROUE, core.RetiredROUQ, core.RetiredSWPB, core.DRTNotInForce, core.StrategyElsewhere, core.BadVenue:
		return CodeNoRouting
	case core.RefusedInHalt, core.Halted:
		return CodeHalted
	case core.WouldTradeThrough:
		return CodeTradeThrough
	case core.WouldRemove:
		return CodeWouldRemove
	case core.WouldRemoveToMove:
		return CodeRemoveOnUnslide
	case core.SelfTraded:
		return CodeSelfTrade
	case core.Expired:
		return CodeExpired
	case core.AwayQuote, core.OwnQuote, core.NoPriceToShow:
		return CodeLockOrCross
	case core.PriceBand:
		return CodeLimitUpLimitDown
	case core.ShortSaleTest:
		return CodeShortSale
	default:
		return CodeAdmin
	}
}

// Restatement says why the exchange changed an order, in Cboe's letters.
type Restatement byte

// The restatements.
const (
	Reloaded    Restatement = 'L'
	Repriced    Restatement = 'P'
	Rerouted    Restatement = 'R'
	Decremented Restatement = 'W'
)

// Liquidity says what an order did to liquidity, in Cboe's letters. Zero is nothing.
type Liquidity byte

// The kinds of liquidity.
const (
	LiquidityAdded   Liquidity = 'A'
	LiquidityRemoved Liquidity = 'R'
	LiquidityRouted  Liquidity = 'X'
	LiquidityWaiting Liquidity = 'W'
)

// LiquidityOf gives that of a fill. In a swap the resting order is the remover.
func LiquidityOf(fill *core.Event) Liquidity {
	switch {
	case fill.Kind == core.FilledAway:
		return LiquidityRouted
	case fill.Flags.Has(core.Removed):
		return LiquidityRemoved
	}
	return LiquidityAdded
}

// heldLiquidity gives that of an order that is open but cannot trade.
func heldLiquidity(reason core.Reason) Liquidity {
	switch reason {
	case core.AwaitsSession, core.Halted:
		return LiquidityWaiting
	case core.NoReference:
		return LiquidityAdded
	default:
		return 0
	}
}

// SubLiquidity gives the letter that says more of an order that rests or trades in a class, or zero.
// With no class, the order is not on the book.
func SubLiquidity(peg core.Peg, class core.Class, flags core.Flags) byte {
	switch improved := flags.Has(core.Improved); {
	case peg == core.PegMid || peg == core.PegMidAlt || peg == core.PegMidNoLock:
		return 'm'
	case class == 0 || flags.Has(core.Removed), class == core.ClassDisplayed && !improved:
		return 0
	case class == core.ClassDisplayed:
		return 'V' // displayed, and price improved
	case improved:
		return 'I' // hidden, and price improved
	}
	return 'H'
}

// contraBrokers has the exchanges whose code is not their name.
var contraBrokers = [market.FirstOtherVenue]string{
	market.BZX: "BATS", market.BYX: "BYXX", market.NASDAQ: "INET", market.BX: "BEX", market.PEARL: "PERL", market.TwentyFourX: "TFXE",
}

// ContraBroker gives Cboe's code for the venue of a routed fill.
func ContraBroker(venue market.Venue, dark bool) string {
	switch {
	case dark:
		return "DRT"
	case venue >= market.FirstOtherVenue:
		return "AWAY"
	}
	return cmp.Or(contraBrokers[venue], venue.String())
}
