package boecodec

import (
	"errors"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/router"
	"lowlat/wire/boe"
)

// Decode makes r the request of an Order or a Refuse. It holds until the next call.
func (k *Codec) Decode(in *engine.Input, r *exchange.Request) {
	frame := in.Data[:min(in.Len, engine.MaxInputBytes)]
	r.Port, r.Time, r.Sequence, r.Fault.Code = in.Port, in.Time, 0, 0
	if len(frame) < boe.HeaderBytes {
		k.refuseFrame(r, boe.ErrShort)
		return
	}
	r.Sequence = boe.HeaderOf(frame).SequenceNumber
	k.frame = frame
	plain := k.decodePlain(frame, r)
	if !plain {
		k.decodeAny(frame, r)
	}
	if in.Kind == engine.Refuse && r.Action != exchange.Unreadable {
		r.Fault = exchange.Fault{Code: exchange.CodeDuringReplay, Rank: exchange.Untimely, Text: append(k.text[:0], "received during replay"...)}
	}
}

func (k *Codec) decodeAny(frame []byte, r *exchange.Request) {
	var err error
	cause, rank := refusal{}, exchange.WrongTerms
	switch boe.TypeOf(frame) {
	case boe.TypeNewOrder:
		err = k.enter.Decode(frame)
		cause, rank = k.newOrder(r)
	case boe.TypeCancelOrder:
		err = k.cancel.Decode(frame)
		r.Action, r.OrigClOrdID, r.Command.Verb = exchange.Cancel, exchange.ClOrdID(k.cancel.OrigClOrdID), core.Cancel
	case boe.TypePurgeOrders:
		err = k.purge.Decode(frame)
		cause = k.purgeOrders(r)
	default:
		err = k.modify.Decode(frame)
		cause = k.modifyOrder(r)
	}
	if cause.exists() {
		r.Fault = exchange.Fault{Code: exchange.Code(cause.reason), Rank: rank, Text: cause.appendText(k.text[:0])}
	}
	if err != nil {
		k.refuseFrame(r, err)
	}
}

// refuseFrame rejects a message that has a bit which is not allowed. Any other malformed one ends the session.
func (k *Codec) refuseFrame(r *exchange.Request, err error) {
	if bit, is := errors.AsType[*boe.BitError](err); is {
		r.Fault = exchange.Fault{Code: exchange.CodeAdmin, Rank: exchange.Misshapen, Text: bit.AppendError(k.text[:0])}
		return
	}
	r.Action, r.Fault.Text = exchange.Unreadable, append(k.text[:0], err.Error()...)
}

const (
	accountFields boe.FieldSet = 1<<boe.FieldAccount | 1<<boe.FieldClearingAccount
	extraFields   boe.FieldSet = 1<<boe.FieldEchoText | 1<<boe.FieldSymbolSfx | 1<<boe.FieldLocateBroker |
		1<<boe.FieldRoutStrategy | 1<<boe.FieldRouteDeliveryMethod | 1<<boe.FieldExDestination |
		1<<boe.FieldPegDifference | 1<<boe.FieldStopPx | 1<<boe.FieldExpireTime | 1<<boe.FieldMinQty |
		1<<boe.FieldMaxFloor | 1<<boe.FieldDiscretionAmount | 1<<boe.FieldPreventMatch | 1<<boe.FieldRiskGroupID
)

func (k *Codec) newOrder(r *exchange.Request) (refusal, exchange.Rank) {
	m, f, profile := &k.enter, &k.enter.Optional, &k.exchange.Session(r.Port).Profile
	fillDefaults(f, profile)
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

func (k *Codec) keepRareFields(r *exchange.Request, f *boe.Optional) {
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
func (k *Codec) modifyOrder(r *exchange.Request) refusal {
	m, f := &k.modify, &k.modify.Optional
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
