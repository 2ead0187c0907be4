package exchange

import "lowlat/arena"

// OrderIDs count up, so the newest of them each have a cell of their own in a ring, with the slot of their record.
// Only the orders of ports with ByOrderID are put there.

func (s *orders) cellOf(id uint64) *arena.Index {
	return &s.byID.Items[id&uint64(len(s.byID.Items)-1)]
}

func (x *Exchange) isRecent(id uint64) bool {
	return x.lastOrderID-id < uint64(len(x.orders.byID.Items))
}

// noteIDs is for a port that had orders before it was known to want them found.
func (x *Exchange) noteIDs(p *Session) {
	for i := p.oldest; i != 0 && p.ByOrderID; i = x.orders.at(i).newer {
		if o := x.orders.at(i); x.isRecent(o.ID) {
			*x.orders.cellOf(o.ID) = i
		}
	}
}

// FindByID gives the open order with an OrderID, of a port that has ByOrderID, or nil.
func (x *Exchange) FindByID(number Port, id uint64) *Order {
	slot := *x.orders.cellOf(id)
	if id <= x.lastOrderID && !x.isRecent(id) {
		slot = x.ports[number].oldest
		for slot != 0 && x.orders.at(slot).ID < id {
			slot = x.orders.at(slot).newer
		}
	}
	if o := x.orders.at(slot); o.is(open) && o.ID == id && o.Port == number {
		return o
	}
	return nil
}
