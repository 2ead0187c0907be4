package exchange

import "lowlat/core"

// A replace of a routed order is answered in a later Request, when the order's children are back.
// Until then the order keeps its ClOrdID, and a stand-in record keeps the new one taken.
// Of a cancel that waits only its own ClOrdID is kept, if it has one.

const maxWaitingReplaces = 1 << 14

var (
	notRenamedYet  = refusal{code: CodePendingFill, text: "OrigClOrdID is that of a modify that is still pending"}
	tooManyWaiting = refusal{code: CodeTooManyOrders, text: "the exchange is at its capacity of pending modifies"}
)

func (x *Exchange) pending(o *Order, e *core.Event) {
	if e.Reason == 0 {
		x.orders.keepChange(o, changeOf(x.request))
	} else if x.request.Cancels(o) && x.request.ClOrdID != (ClOrdID{}) {
		x.orders.progressOf(o).CancelID = x.request.ClOrdID
	}
	x.note(o, e)
}

// replaceRejected answers the request in hand, or else one that waited. That order's last fill
// has just freed its record, which can still be read.
func (x *Exchange) replaceRejected(o *Order, e *core.Event) {
	id := x.request.ClOrdID
	if o.is(replacing) {
		id = x.orders.takeChange(o).ClOrdID
	}
	x.rejectReplace(o.Port, &id, &o.ClOrdID, o, refusalOf(e.Reason), e)
}

func (s *orders) canWait() bool { return s.capacity+s.standIns < s.records.Cap() }

func (s *orders) keepChange(o *Order, to change) {
	x := s.extrasOf(o)
	o.marks |= replacing
	x.change, x.standIn = to, 0
	if to.ClOrdID != o.ClOrdID {
		x.standIn = s.records.Alloc()
	}
	if x.standIn != 0 {
		name := s.at(x.standIn)
		*name = Order{ClOrdID: to.ClOrdID, hash: s.hashOf(o.Port, &to.ClOrdID), slot: x.standIn, Port: o.Port, marks: standIn}
		s.insert(name)
		s.standIns++
	}
}

// takeChange undoes keepChange.
func (s *orders) takeChange(o *Order) change {
	x := s.extrasOf(o)
	o.marks &^= replacing
	if x.standIn != 0 {
		s.remove(s.at(x.standIn))
		s.records.Free(x.standIn)
		s.standIns--
	}
	return x.change
}
