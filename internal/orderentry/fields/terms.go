package fields

import (
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// The terms files say what the values of an order's fields mean to the core. They know nothing
// of frames or records, and what they do not map they refuse by name. The core checks sizes,
// prices and the combinations that the rulebook forbids.

// FillDefaults gives the port's values to the fields that a New Order left out or zero.
func FillDefaults(f *boe.Optional, p *exchange.Profile) {
	f.OrdType, f.TimeInForce = cmp.Or(f.OrdType, boe.Limit), cmp.Or(f.TimeInForce, boe.Day)
	f.AttributedQuote, f.ExtExecInst = cmp.Or(f.AttributedQuote, boe.Anonymous), cmp.Or(f.ExtExecInst, boe.NotRetail)
	f.DisplayIndicator = displayOr(f.DisplayIndicator, displayOr(boe.Display(p.DefaultDisplay), boe.DisplaySlide))
	if f.ClearingFirm == [4]byte{} {
		f.ClearingFirm = p.Firm
	}
	if f.RoutingInst == [4]byte{} {
		f.RoutingInst[0] = cmp.Or(p.DefaultRouting, boe.Routable)
	}
	fillRoutingDefaults(f)
}

func displayOr(asked, otherwise boe.Display) boe.Display {
	if asked == 0 || asked == boe.DisplayPortDefault {
		return otherwise
	}
	return asked
}

// plainFields are all that most orders carry. Only an order with others pays for looking at them.
const plainFields boe.FieldSet = 1<<boe.FieldSymbol | 1<<boe.FieldCapacity | 1<<boe.FieldPrice |
	1<<boe.FieldOrdType | 1<<boe.FieldTimeInForce | 1<<boe.FieldDisplayIndicator | 1<<boe.FieldRoutingInst

// translateOrder makes the command for a New Order whose defaults are filled in, all but its ID.
func translateOrder(c *core.Command, m *boe.NewOrder, profile *exchange.Profile) refusal {
	f := &m.Optional
	*c = core.Command{Verb: core.Enter, Qty: m.OrderQty, Price: f.Price}
	sideAndType, symbol, handling := translateSideAndType(c, m.Side, f), translateSymbol(&c.Symbol, f), translateHandling(c, f)
	switch {
	case sideAndType.exists() || symbol.exists() || handling.exists():
		return cmp.Or(sideAndType, symbol, handling)
	case f.Capacity == 0:
		return badValue(boe.ReasonCapacity, boe.FieldCapacity, "is missing")
	case !capacities[f.Capacity]:
		return badValue(boe.ReasonCapacity, boe.FieldCapacity, "is not A, P or R", byte(f.Capacity))
	case f.Present&^plainFields == 0 && f.OrdType <= boe.Limit && !needsDestination(f):
		return refusal{}
	}
	return cmp.Or(
		checkUnsupported(f), checkLocate(m.Side, f), checkAccount(f, profile.WideAccounts), checkEchoes(f), checkRiskReset(f),
		translateStop(c, f), translateAmounts(c, f), translatePeg(c, f), translateRoute(c, f),
		translatePreventMatch(&c.Terms, f, profile.Firm), translateMinQty(c, f.MinQty, profile.TrueMinQty),
	)
}

func translateSideAndType(c *core.Command, side boe.Side, f *boe.Optional) refusal {
	c.Side = side.Market()
	if !c.Side.Valid() {
		return wrong(boe.FieldSide, "is not 1, 2, 5 or 6", byte(side))
	}
	switch f.OrdType {
	case boe.Limit, boe.StopLimit:
	case boe.Market, boe.Stop:
		c.Instructions |= core.Market
	case boe.Pegged:
		if f.Price == 0 {
			c.Instructions |= core.Market
		}
	default:
		return unsupported(boe.FieldOrdType, byte(f.OrdType))
	}
	return refusal{}
}

// meaning is what one character of a field asks of the core.
type meaning struct {
	known        bool
	timeInForce  core.TimeInForce
	reprice      core.Reprice
	instructions core.Instructions
}

func lives(t core.TimeInForce) meaning   { return meaning{known: true, timeInForce: t} }
func asks(set core.Instructions) meaning { return meaning{known: true, instructions: set} }
func shows(reprice core.Reprice) meaning { return meaning{known: true, reprice: reprice} }
func hides(reprice core.Reprice) meaning {
	return meaning{known: true, reprice: reprice, instructions: core.Hidden}
}

var (
	capacities   = [256]bool{boe.Agency: true, boe.Principal: true, boe.RisklessPrincipal: true}
	timesInForce = [256]meaning{
		boe.Day: lives(core.Day), boe.GTC: lives(core.Day), boe.IOC: lives(core.IOC), boe.FOK: lives(core.FOK),
		boe.GTX: lives(core.GTX), boe.GTD: lives(core.GTD), boe.RHO: lives(core.RHO),
		boe.PRE: lives(core.PRE), boe.PTX: lives(core.PTX), boe.PTD: lives(core.PTD),
	}
	displayIndicators = [256]meaning{
		boe.DisplaySlide:               shows(core.Slide),
		boe.DisplaySlideUnlessCrossed:  shows(core.SlideLockOnly),
		boe.DisplayMultipleSlide:       shows(core.SlideMulti),
		boe.DisplayPriceAdjust:         shows(core.Adjust),
		boe.DisplayMultiplePriceAdjust: shows(core.AdjustMulti),
		boe.DisplayCancelBack:          shows(core.CancelBack),
		boe.DisplayVisiblePeg:          shows(core.Slide),
		boe.DisplayHidden:              hides(core.Slide),
		boe.DisplayHiddenCancelBack:    hides(core.CancelBack),
	}
	routingInsts = [256]meaning{
		boe.Routable:         asks(0),
		boe.PostAway:         asks(0),
		boe.BookOnly:         asks(core.BookOnly),
		boe.PostOnly:         asks(core.PostOnly),
		boe.NonDisplayedSwap: asks(core.NDS),
		boe.Aggressive:       asks(core.Aggressive),
		boe.SuperAggressive:  asks(core.SuperAggressive),
	}
)

func translateHandling(c *core.Command, f *boe.Optional) refusal {
	life, display, routing := &timesInForce[f.TimeInForce], &displayIndicators[f.DisplayIndicator], &routingInsts[f.RoutingInst[0]]
	switch {
	case !life.known:
		return unsupported(boe.FieldTimeInForce, byte(f.TimeInForce))
	case !display.known:
		return unsupported(boe.FieldDisplayIndicator, byte(f.DisplayIndicator))
	case !routing.known || f.RoutingInst[2]|f.RoutingInst[3] != 0:
		return unsupported(boe.FieldRoutingInst, f.RoutingInst[:]...)
	case f.DisplayIndicator == boe.DisplayVisiblePeg && !mayShow(pegs[f.ExecInst]):
		return wrong(boe.FieldDisplayIndicator, "needs ExecInst R, Q or d", byte(f.DisplayIndicator))
	}
	c.TimeInForce, c.Reprice = life.timeInForce, display.reprice
	c.Instructions |= display.instructions | routing.instructions
	return refusal{}
}

func isStop(t boe.OrdType) bool { return t == boe.Stop || t == boe.StopLimit }

func translateStop(c *core.Command, f *boe.Optional) refusal {
	switch {
	case isStop(f.OrdType) && f.StopPx == 0:
		return wrong(boe.FieldOrdType, "needs a StopPx", byte(f.OrdType))
	case !isStop(f.OrdType) && f.StopPx != 0:
		return wrong(boe.FieldStopPx, "needs OrdType 3 or 4")
	}
	c.Terms.Stop = f.StopPx
	return refusal{}
}

const maxDiscretionCents = 9999

func translateAmounts(c *core.Command, f *boe.Optional) refusal {
	switch {
	case f.DiscretionAmount < 0 || f.DiscretionAmount > maxDiscretionCents:
		return wrong(boe.FieldDiscretionAmount, "is not 0 to 9,999 cents")
	case f.DiscretionAmount != 0 && f.TimeInForce == boe.IOC:
		return wrong(boe.FieldDiscretionAmount, "cannot go with IOC")
	}
	t := &c.Terms
	t.Discretion, t.Expire = market.Price(f.DiscretionAmount)*market.Cent, core.Time(f.ExpireTime)
	t.MaxFloor, t.Range = f.MaxFloor, f.DisplayRange
	return refusal{}
}

// translateMinQty comes last, since True MinQty refuses a minimum that the other terms would void.
func translateMinQty(c *core.Command, minQty market.Qty, trueMinQty bool) refusal {
	c.Terms.MinQty = minQty
	if minQty == 0 || !trueMinQty {
		return refusal{}
	}
	immediate := c.TimeInForce == core.IOC || c.TimeInForce == core.FOK
	if mayRoute(c) || !immediate && !c.Instructions.Has(core.Hidden) {
		return wrong(boe.FieldMinQty, "needs a hidden or IOC order that does not route")
	}
	c.Instructions |= core.MinEach
	return refusal{}
}
