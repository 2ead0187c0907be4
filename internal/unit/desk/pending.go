package desk

import (
	"lowlat/core"
	"lowlat/wire/boe"
)

// A modify of a routed order is answered in a later Input, when the order's children are back.
// Until then the order keeps its ClOrdID, and a stand-in record keeps the new one taken.
// The desk keeps nothing of a cancel that waits.

const maxWaitingModifies = 1 << 14

var (
	notRenamedYet  = refusal{reason: boe.ReasonPendingFill, text: "OrigClOrdID is that of a modify that is still pending"}
	tooManyWaiting = refusal{reason: boe.ReasonTooManyOrders, text: "the exchange is at its capacity of pending modifies"}
)

func (d *Desk) pending(o *order, e *core.Event) {
	if e.Reason == 0 {
		d.orders.keepRevision(o, revisionOf(&d.request.modify))
	}
}

// replaceRejected answers the request in hand, or else one that waited. That order's last fill
// has just freed its record, which can still be read.
func (d *Desk) replaceRejected(o *order, e *core.Event) {
	id := d.request.modify.ClOrdID
	if o.modifying {
		id = d.orders.takeRevision(o).clOrdID
	}
	d.rejectModify(o.port, &id, &o.clOrdID, o, refusalOf(e.Reason))
}

func (s *orders) canWait() bool { return s.capacity+s.standIns < s.records.Cap() }

func (s *orders) keepRevision(o *order, to revision) {
	x := &s.extras.Items[o.slot]
	if o.modifying, x.revision, x.standIn = true, to, 0; to.clOrdID == o.clOrdID {
		return
	}
	if x.standIn = s.records.Alloc(); x.standIn != 0 {
		name := s.at(x.standIn)
		*name = order{clOrdID: to.clOrdID, hash: s.hashOf(o.port, &to.clOrdID), slot: x.standIn, port: o.port, standIn: true}
		s.insert(name)
		s.standIns++
	}
}

// takeRevision undoes keepRevision.
func (s *orders) takeRevision(o *order) revision {
	x := &s.extras.Items[o.slot]
	if o.modifying = false; x.standIn != 0 {
		s.remove(s.at(x.standIn))
		s.records.Free(x.standIn)
		s.standIns--
	}
	return x.revision
}
