package exchange

import (
	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
)

// These read an Exchange between requests. What they point to must not be changed or kept.

// Core is for looking at. Only the Exchange may apply commands to it.
func (x *Exchange) Core() *core.Engine { return x.engine }

// Config gives the Exchange's, with its own defaults filled in.
func (x *Exchange) Config() *Config { return &x.config }

// Session gives a port's. It is zero if none has logged in there.
func (x *Exchange) Session(number Port) *Session { return &x.ports[number] }

// NameOf gives the name of an event's port, which may be a script's that has no session.
func (x *Exchange) NameOf(number Port) Name {
	if number == OperatorPort {
		return operatorMain
	}
	return x.ports[number].Name
}

// Sessions gives those that have ever logged in.
func (x *Exchange) Sessions(yield func(Port, *Session) bool) {
	for i := range x.ports {
		if x.ports[i].Known && !yield(Port(i), &x.ports[i]) {
			return
		}
	}
}

// Find gives a port's open order with a ClOrdID, or nil.
func (x *Exchange) Find(number Port, id *ClOrdID) *Order {
	o, _ := x.original(number, id)
	return o
}

// Taken reports whether a ClOrdID is that of a port's open order, or of a replace that waits.
func (x *Exchange) Taken(number Port, id *ClOrdID) bool {
	return x.orders.find(number, id, x.orders.hashOf(number, id)) != nil
}

// SentWith gives an order's Extras, which may be nil, and its symbol as the member sent it.
func (x *Exchange) SentWith(o *Order) (*Extras, market.Symbol) { return x.orders.sentWith(o) }

// Order gives the open order with a handle, which is its ID in the core, or nil. A handle is used again once its order is done.
func (x *Exchange) Order(handle core.OrderID) *Order {
	if o := x.orders.named(handle); o.is(open) {
		return o
	}
	return nil
}

// View gives an open order as the core has it.
func (x *Exchange) View(o *Order) core.Order {
	view, _ := x.engine.Order(x.orders.handle(o))
	return view
}

// A Cursor is a place among the records. Zero is before the first.
type Cursor arena.Index

// Scan visits the open orders among the next few records, until visit returns false. It reports whether it has reached the end.
func (x *Exchange) Scan(at *Cursor, records int, visit func(*Order) bool) (done bool) {
	end, more := min(*at+Cursor(records), Cursor(x.orders.highest)), true
	for *at < end && more {
		*at++
		if o := x.orders.at(arena.Index(*at)); o.is(open) {
			more = visit(o)
		}
	}
	return *at >= Cursor(x.orders.highest)
}

// LastIDs gives the newest OrderID and ExecID.
func (x *Exchange) LastIDs() (orderID, execID uint64) { return x.lastOrderID, x.lastExecID }

// DayStart gives the Unix nanosecond of the trading day's first Request, or 0 if there has been none.
func (x *Exchange) DayStart() int64 { return x.dayStart }

// Messages counts the orders, cancels, replaces and purges since the Exchange was made or restored.
func (x *Exchange) Messages() uint64 { return x.messages }
