package fields

import (
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// Describe fills in the return fields that come from the event's order, and zeroes the others.
func Describe(f *boe.Optional, e *exchange.Event) {
	o := e.Order
	x, root := e.Extras()
	*f = boe.Optional{}
	f.Side, f.OrderQty, f.LeavesQty, f.Symbol, f.Price = boe.Side(o.Echo.Side), o.Qty, o.Leaves, root, o.Price
	f.OrdType, f.TimeInForce, f.Capacity = boe.OrdType(o.Echo.OrdType), boe.TimeInForce(o.Echo.TimeInForce), boe.Capacity(o.Echo.Capacity)
	f.DisplayIndicator, f.RoutingInst[0], f.ExecInst = boe.Display(o.Echo.Display), o.Echo.Routing, boe.ExecInst(o.Echo.ExecInst)
	f.ClearingFirm, f.AttributedQuote, f.ExtExecInst = o.MPID, boe.Anonymous, boe.NotRetail
	f.BaseLiquidityIndicator, f.SubLiquidityIndicator = boe.Liquidity(o.Liquidity), boe.SubLiquidity(exchange.SubLiquidity(o.Peg, o.Class, 0))
	f.WorkingPrice, f.DisplayPrice = o.WorkingPrice, o.DisplayPrice
	if account := e.Account(); account != nil {
		f.ClearingAccount, f.Account = account.Clearing, account.Name
	}
	if x == nil {
		fillRoutingDefaults(f)
		return
	}
	f.EchoText, f.SymbolSfx, f.LocateBroker = x.EchoText, x.SymbolSfx, x.LocateBroker
	f.RoutStrategy, f.RouteDeliveryMethod, f.ExDestination, f.RoutingInst[1] = x.RoutStrategy, x.RouteDeliveryMethod, x.ExDestination, x.Dark
	f.PegDifference, f.StopPx, f.ExpireTime, f.MinQty = x.PegDifference, x.StopPx, x.ExpireTime, x.MinQty
	f.MaxFloor, f.DiscretionAmount, f.PreventMatch = x.MaxFloor, x.DiscretionAmount, x.PreventMatch
}

// Contra gives a fill's ContraBroker and SubLiquidityIndicator.
func (k *Reader) Contra(e *exchange.Event) (broker [4]byte, sub boe.SubLiquidity) {
	if e.Contra != nil {
		return k.venue, boe.SubLiquidity(exchange.SubLiquidity(e.Order.Peg, e.Core.Class, e.Core.Flags))
	}
	copy(broker[:], exchange.ContraBroker(e.Core.Venue, e.Dark))
	return broker, 0
}
