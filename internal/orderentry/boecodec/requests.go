package boecodec

import (
	"errors"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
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
	switch boe.TypeOf(frame) {
	case boe.TypeNewOrder:
		err = k.read(&k.fields.Order, &k.fields.Order.Optional, frame)
		k.fields.ReadOrder(r)
	case boe.TypeCancelOrder:
		err = k.read(&k.cancel, &k.cancel.Optional, frame)
		r.Action, r.ClOrdID, r.OrigClOrdID, r.Command.Verb = exchange.Cancel, exchange.ClOrdID{}, exchange.ClOrdID(k.cancel.OrigClOrdID), core.Cancel
	case boe.TypePurgeOrders:
		err = k.read(&k.fields.Purge, &k.fields.Purge.Optional, frame)
		k.fields.ReadPurge(r)
	default:
		err = k.read(&k.fields.Modify, &k.fields.Modify.Optional, frame)
		k.fields.ReadModify(r)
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
