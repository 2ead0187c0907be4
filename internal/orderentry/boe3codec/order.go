package boe3codec

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// hiddenMultipleSlide is the DisplayIndicator that only BOE3 has.
const hiddenMultipleSlide boe.Display = 'h'

func (k *Codec) newOrder(frame []byte, r *exchange.Request) error {
	if err := k.order.Decode(frame); err != nil {
		return err
	}
	k.readOrder(r)
	return nil
}

func (k *Codec) newOrderShort(frame []byte, r *exchange.Request) error {
	var m boe3.NewOrderShort
	if err := m.Decode(frame); err != nil {
		return err
	}
	k.order = boe3.NewOrder{
		ClOrdID: m.ClOrdID, Side: m.Side, OrderQty: m.OrderQty, ClearingFirm: m.ClearingFirm, ClearingAccount: m.ClearingAccount,
		Price: m.Price, ExecInst: m.ExecInst, OrdType: m.OrdType, TimeInForce: m.TimeInForce, Symbol: m.Symbol, Capacity: m.Capacity,
		DisplayIndicator: m.DisplayIndicator, RiskGroupID: m.RiskGroupID, LocateBroker: m.LocateBroker,
	}
	k.order.RoutingInst[0] = fields.Letter(m.RoutingInst)
	copy(k.order.Account[:], m.Account[:])
	k.readOrder(r)
	return nil
}

func (k *Codec) readOrder(r *exchange.Request) {
	var prices coarsener
	m, order, f := &k.order, &k.fields.Order, &k.fields.Order.Optional
	order.ClOrdID, order.Side, order.OrderQty = m.ClOrdID, m.Side, m.OrderQty
	*f = boe.Optional{
		Price: prices.take(boe.FieldPrice, m.Price), StopPx: prices.take(boe.FieldStopPx, m.StopPx),
		PegDifference: prices.take(boe.FieldPegDifference, m.PegDifference),

		Symbol: m.Symbol, Capacity: m.Capacity, OrdType: m.OrdType, TimeInForce: m.TimeInForce, ExpireTime: m.ExpireTime,
		ExecInst: m.ExecInst, DisplayIndicator: m.DisplayIndicator, DiscretionAmount: m.DiscretionAmount,
		MinQty: m.MinQty, MaxFloor: m.MaxFloor, DisplayRange: m.DisplayRange, PreventMatch: m.PreventMatch,
		ClearingFirm: m.ClearingFirm, ClearingAccount: m.ClearingAccount, Account: m.Account, RiskGroupID: m.RiskGroupID,
		LocateReqd: m.LocateReqd, LocateBroker: m.LocateBroker,
		RoutingInst: m.RoutingInst, RoutStrategy: m.RoutStrategy, RouteDeliveryMethod: m.RouteDeliveryMethod, ExDestination: m.ExDestination,

		// Any value of these but the default is refused, so StepUpAmount's scale does not matter.
		AttributedQuote: m.AttributedQuote, ExtExecInst: m.ExtExecInst, CrossTradeFlag: m.CrossTradeFlag,
		StepUpAmount: market.Price(m.StepUpAmount), CmcSessions: m.CmcSessions,
	}
	fields.ClearSpaces(f)
	f.Present = rareFieldsOf(f)
	slidesOften := f.DisplayIndicator == hiddenMultipleSlide
	if slidesOften {
		f.DisplayIndicator = boe.DisplayHidden
	}
	k.fields.ReadOrder(r)
	if slidesOften {
		r.Command.Reprice, r.Echo.Display = core.SlideMulti, byte(hiddenMultipleSlide)
	}
	k.refuseFinePrice(r, prices)
}

// rareFieldsOf gives those of an order's fields that are set, but for the plain ones, which are always read.
func rareFieldsOf(f *boe.Optional) boe.FieldSet {
	return sent(boe.FieldStopPx, f.StopPx) | sent(boe.FieldPegDifference, f.PegDifference) | sent(boe.FieldExpireTime, f.ExpireTime) |
		sent(boe.FieldExecInst, f.ExecInst) | sent(boe.FieldDiscretionAmount, f.DiscretionAmount) |
		sent(boe.FieldMinQty, f.MinQty) | sent(boe.FieldMaxFloor, f.MaxFloor) | sent(boe.FieldDisplayRange, f.DisplayRange) |
		sent(boe.FieldPreventMatch, f.PreventMatch) | sent(boe.FieldRiskGroupID, f.RiskGroupID) |
		sent(boe.FieldClearingFirm, f.ClearingFirm) | sent(boe.FieldClearingAccount, f.ClearingAccount) | sent(boe.FieldAccount, f.Account) |
		sent(boe.FieldLocateReqd, f.LocateReqd) | sent(boe.FieldLocateBroker, f.LocateBroker) |
		sent(boe.FieldRoutStrategy, f.RoutStrategy) | sent(boe.FieldRouteDeliveryMethod, f.RouteDeliveryMethod) |
		sent(boe.FieldExDestination, f.ExDestination) | sent(boe.FieldAttributedQuote, f.AttributedQuote) |
		sent(boe.FieldExtExecInst, f.ExtExecInst) | sent(boe.FieldCrossTradeFlag, f.CrossTradeFlag) |
		sent(boe.FieldStepUpAmount, f.StepUpAmount) | sent(boe.FieldCmcSessions, f.CmcSessions)
}

// sent gives the set of one field, or the empty set for a zero value, which is how a fixed layout leaves a field out.
func sent[Value comparable](field boe.Field, value Value) boe.FieldSet {
	var zero Value
	if value == zero {
		return 0
	}
	return 1 << field
}
