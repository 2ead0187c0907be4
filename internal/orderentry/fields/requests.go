package fields

import (
	"lowlat/internal/exchange"
	"lowlat/router"
	"lowlat/wire/boe"
)

const (
	accountFields boe.FieldSet = 1<<boe.FieldAccount | 1<<boe.FieldClearingAccount
	extraFields   boe.FieldSet = 1<<boe.FieldEchoText | 1<<boe.FieldSymbolSfx | 1<<boe.FieldLocateBroker |
		1<<boe.FieldRoutStrategy | 1<<boe.FieldRouteDeliveryMethod | 1<<boe.FieldExDestination |
		1<<boe.FieldPegDifference | 1<<boe.FieldStopPx | 1<<boe.FieldExpireTime | 1<<boe.FieldMinQty |
		1<<boe.FieldMaxFloor | 1<<boe.FieldDiscretionAmount | 1<<boe.FieldPreventMatch | 1<<boe.FieldRiskGroupID
)

func (k *Reader) newOrder(r *exchange.Request) (refusal, exchange.Rank) {
	m, f, profile := &k.Order, &k.Order.Optional, &k.exchange.Session(r.Port).Profile
	FillDefaults(f, profile)
	r.Action, r.ClOrdID, r.MPID, r.Lift, r.Account, r.Extras = exchange.Enter, exchange.ClOrdID(m.ClOrdID), f.ClearingFirm, 0, nil, nil
	echo := &r.Echo
	echo.Side, echo.OrdType, echo.TimeInForce, echo.Capacity = byte(m.Side), byte(f.OrdType), byte(f.TimeInForce), byte(f.Capacity)
	echo.Display, echo.Routing, echo.ExecInst = byte(f.DisplayIndicator), f.RoutingInst[0], byte(f.ExecInst)
	cause := translateOrder(&r.Command, m, profile)
	if f.Present&^plainFields != 0 {
		k.keepRareFields(r, f)
	}
	if badID := checkClOrdID(&m.ClOrdID); badID.exists() {
		return badID, exchange.Misshapen
	}
	return cause, exchange.WrongTerms
}

func (k *Reader) keepRareFields(r *exchange.Request, f *boe.Optional) {
	r.Lift = levelsOf(f.RiskReset)
	if !k.hasDRT && f.RoutingInst[1] == 0 {
		r.Command.Terms.Route.Options &^= router.DRT // it was only DIRC's default
	}
	if f.Present&accountFields != 0 {
		r.Account, k.account = &k.account, exchange.Account{Clearing: f.ClearingAccount, Name: f.Account}
	}
	if f.Present&extraFields != 0 {
		r.Extras, r.Root = &k.extras, f.Symbol
		k.extras = exchange.Extras{
			EchoText: f.EchoText, SymbolSfx: f.SymbolSfx, LocateBroker: f.LocateBroker,
			RoutStrategy: f.RoutStrategy, RouteDeliveryMethod: f.RouteDeliveryMethod, ExDestination: f.ExDestination, Dark: f.RoutingInst[1],
			PegDifference: f.PegDifference, StopPx: f.StopPx, ExpireTime: f.ExpireTime, MinQty: f.MinQty,
			MaxFloor: f.MaxFloor, DiscretionAmount: f.DiscretionAmount, PreventMatch: f.PreventMatch, RiskGroupID: f.RiskGroupID,
		}
	}
}

var resetLevels = [256]exchange.Levels{'S': exchange.SymbolLevel, 'C': exchange.GroupLevel, 'F': exchange.MPIDLevel}

func levelsOf(riskReset [8]byte) (levels exchange.Levels) {
	for _, letter := range riskReset {
		levels |= resetLevels[letter]
	}
	return levels
}

// modifyOrder reads the order, since a Modify Order may leave out what it does not change.
func (k *Reader) modifyOrder(r *exchange.Request) refusal {
	m, f := &k.Modify, &k.Modify.Optional
	r.Action, r.ClOrdID, r.OrigClOrdID = exchange.Replace, exchange.ClOrdID(m.ClOrdID), exchange.ClOrdID(m.OrigClOrdID)
	r.CancelOnReject = f.CancelOrigOnReject == boe.Yes
	o := k.exchange.Find(r.Port, &r.OrigClOrdID)
	if o == nil {
		return refusal{} // the exchange says so
	}
	if cause := translateModify(&r.Command, f, o); cause.exists() {
		return cause
	}
	r.Echo.Side, r.Echo.OrdType = byte(f.Side), byte(f.OrdType)
	return checkClOrdID(&m.ClOrdID)
}
