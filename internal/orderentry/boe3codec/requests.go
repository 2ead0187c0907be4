package boe3codec

import (
	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// Decode makes r the request of an Order or a Refuse. It holds until the next call.
func (k *Codec) Decode(in *engine.Input, r *exchange.Request) {
	frame := in.Data[:min(in.Len, engine.MaxInputBytes)]
	r.Port, r.Time, r.Sequence, r.Fault.Code = in.Port, in.Time, 0, 0
	if len(frame) < boe3.HeaderBytes {
		k.refuseFrame(r, boe.ErrShort)
		return
	}
	r.Sequence = boe3.HeaderOf(frame).SequenceNumber
	plain := k.decodePlain(frame, r)
	if !plain {
		if err := k.decodeAny(frame, r); err != nil {
			k.refuseFrame(r, err)
			return
		}
	}
	if in.Kind == engine.Refuse {
		k.blame(r, exchange.CodeDuringReplay, exchange.Untimely, "received during replay")
	}
}

func (k *Codec) decodeAny(frame []byte, r *exchange.Request) error {
	switch boe3.TypeOf(frame) {
	case boe3.TypeNewOrder:
		return k.newOrder(frame, r)
	case boe3.TypeNewOrderShort:
		return k.newOrderShort(frame, r)
	case boe3.TypeModifyOrder:
		return k.modifyOrder(frame, r)
	case boe3.TypePurgeOrders:
		return k.purgeOrders(frame, r)
	case boe3.TypeResetRisk:
		return k.resetRisk(frame, r)
	default:
		return cancelOrder(frame, r)
	}
}

func cancelOrder(frame []byte, r *exchange.Request) error {
	var m boe3.CancelOrder
	err := m.Decode(frame)
	r.Action, r.ClOrdID, r.OrigClOrdID, r.Command.Verb = exchange.Cancel, exchange.ClOrdID{}, exchange.ClOrdID(m.OrigClOrdID), core.Cancel
	return err
}

// modifyOrder ignores ClearingFirm, Symbol and LocateBroker, which cannot be changed.
func (k *Codec) modifyOrder(frame []byte, r *exchange.Request) error {
	var m boe3.ModifyOrder
	if err := m.Decode(frame); err != nil {
		return err
	}
	var prices coarsener
	modify := &k.fields.Modify
	modify.ClOrdID, modify.OrigClOrdID = m.ClOrdID, m.OrigClOrdID
	modify.Optional = boe.Optional{
		Present:  1<<boe.FieldOrderQty | 1<<boe.FieldPrice,
		OrderQty: m.OrderQty, OrdType: m.OrdType, Side: m.Side, MaxFloor: m.MaxFloor, CancelOrigOnReject: m.CancelOrigOnReject,
		Price: prices.take(boe.FieldPrice, m.Price), StopPx: prices.take(boe.FieldStopPx, m.StopPx),
	}
	fields.ClearSpaces(&modify.Optional)
	k.fields.ReadModify(r)
	k.refuseFinePrice(r, prices)
	return nil
}

func (k *Codec) purgeOrders(frame []byte, r *exchange.Request) error {
	m, purge := &k.purge, &k.fields.Purge
	if err := m.Decode(frame); err != nil {
		return err
	}
	purge.RiskGroupIDs = m.RiskGroupIDs
	purge.Optional = boe.Optional{
		Present:      sent(boe.FieldClearingFirm, m.ClearingFirm),
		MassCancelID: m.MassCancelID, ClearingFirm: m.ClearingFirm, Symbol: m.Symbol, MatchingUnit: m.TargetMatchingUnit,
	}
	copy(purge.Optional.MassCancelInst[:], m.MassCancelInst[:])
	k.fields.ReadPurge(r)
	return nil
}

func (k *Codec) blame(r *exchange.Request, code exchange.Code, rank exchange.Rank, text string) {
	r.Fault = exchange.Fault{Code: code, Rank: rank, Text: append(k.text[:0], text...)}
}

// refuseFrame ends the session, since what follows a malformed message cannot be trusted.
func (k *Codec) refuseFrame(r *exchange.Request, err error) {
	r.Action, r.Fault.Text = exchange.Unreadable, append(k.text[:0], err.Error()...)
}
