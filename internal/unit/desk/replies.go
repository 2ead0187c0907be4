package desk

import "lowlat/wire/boe"

// replies are reused for every message of their type.
type replies struct {
	accepted  boe.OrderAcknowledgment
	replaced  boe.OrderModified
	filled    boe.OrderExecution
	cancelled boe.OrderCancelled
	restated  boe.OrderRestated
	rejected  boe.Rejection
	purged    boe.MassCancelAcknowledgment
	notPurged boe.PurgeRejected
	text      [128]byte
}

// keep records the length of a frame that was appended to Data[:0].
func (out *Output) keep(frame []byte) { out.Len = uint16(len(frame)) }

// sequenced fills in what every report about o has, and takes the slot for it.
func (d *Desk) sequenced(r *boe.Report, t boe.Type, o *order) *Output {
	p := &d.ports[o.port]
	p.sequence++
	r.MatchingUnit, r.SequenceNumber, r.TransactionTime = d.unit, p.sequence, d.now
	r.ClOrdID, r.Bitfields = o.clOrdID, p.returns[t-firstReply]
	if !r.Bitfields.Empty() {
		d.orders.describe(&r.Optional, o)
	}
	return d.output(Sequenced, o.port)
}

// rejection is as sequenced, for a reject. It describes o if that is not nil.
func (d *Desk) rejection(t boe.Type, number Port, id *boe.ClOrdID, o *order, cause refusal) *Output {
	m := &d.reply.rejected
	m.TransactionTime, m.ClOrdID, m.Bitfields = d.now, *id, d.ports[number].returns[t-firstReply]
	m.Reason, m.Text, m.Optional = cause.reason, boe.Text{}, boe.Optional{}
	copy(m.Text[:], cause.appendText(d.reply.text[:0]))
	if d.recordRejection(t, number, o); o != nil {
		d.orders.describe(&m.Optional, o)
	}
	return d.output(Unsequenced, number)
}

func (d *Desk) rejectOrder(number Port, cause refusal) {
	request, m := &d.request.enter, (*boe.OrderRejected)(&d.reply.rejected)
	out := d.rejection(boe.TypeOrderRejected, number, &request.ClOrdID, nil, cause)
	m.Optional = request.Optional
	m.Optional.Side, m.Optional.OrderQty = request.Side, request.OrderQty
	out.keep(m.Append(out.Data[:0]))
}

func (d *Desk) rejectCancel(number Port, id *boe.ClOrdID, o *order, cause refusal) {
	out := d.rejection(boe.TypeCancelRejected, number, id, o, cause)
	out.keep((*boe.CancelRejected)(&d.reply.rejected).Append(out.Data[:0]))
}

func (d *Desk) rejectModify(number Port, id, orig *boe.ClOrdID, o *order, cause refusal) {
	m := (*boe.UserModifyRejected)(&d.reply.rejected)
	out := d.rejection(boe.TypeUserModifyRejected, number, id, o, cause)
	m.Optional.OrigClOrdID = *orig
	out.keep(m.Append(out.Data[:0]))
	d.modifyFailed = true
}

func (d *Desk) acknowledgePurge(number Port, cancelled uint32) {
	m, out := &d.reply.purged, d.output(Unsequenced, number)
	m.TransactionTime, m.MassCancelID, m.CancelledOrderCount = d.now, d.request.purge.Optional.MassCancelID, cancelled
	out.keep(m.Append(out.Data[:0]))
}

func (d *Desk) rejectPurge(number Port, cause refusal) {
	d.countReject(cause.reason)
	m, out := &d.reply.notPurged, d.output(Unsequenced, number)
	m.TransactionTime, m.Reason, m.Text = d.now, cause.reason, boe.Text{}
	m.Bitfields, m.Optional = d.ports[number].returns[purgeReturns], d.request.purge.Optional
	copy(m.Text[:], cause.appendText(d.reply.text[:0]))
	out.keep(m.Append(out.Data[:0]))
}
