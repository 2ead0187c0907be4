package translate

import (
	"cmp"
	"fmt"
	"strings"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// order is what FIX reports of an order and BOE does not repeat.
type order struct {
	id       uint64
	name     boe.ClOrdID
	account  [16]byte
	price    market.Price
	notional uint64 // of its fills, in units of a Price
	qty      market.Qty
	leaves   market.Qty
	cum      market.Qty
	filled   bool // its last shares were traded, not cancelled
}

// firstSeenAt makes the record for a fill of an unknown order. Any earlier fills count at this one's price.
func firstSeenAt(fill *boe.OrderExecution, id uint64) *order {
	o := &order{id: id, name: fill.ClOrdID}
	if before := fill.LeavesQty + fill.LastShares; id == 0 && fill.Optional.OrderQty > before {
		o.trade(fill.Optional.OrderQty-before, fill.LastPx)
	}
	return o
}

func (o *order) trade(shares market.Qty, at market.Price) {
	o.cum += shares
	o.notional += uint64(shares) * uint64(at)
}

// update takes the terms that a report gives.
func (o *order) update(f *boe.Optional, leaves market.Qty) {
	o.account, o.price, o.qty, o.leaves = f.Account, f.Price, f.OrderQty, leaves
}

func (o *order) orderID() string { return cmp.Or(identifier{&o.id}.format(), none) }

func (o *order) status() string {
	switch {
	case o.filled:
		return statusFilled
	case o.leaves == 0:
		return statusCancelled
	case o.cum != 0:
		return statusPartial
	}
	return statusNew
}

// avgPx is rounded to the nearest millionth of a dollar, and has at least two decimals.
func (o *order) avgPx() string {
	if o.cum == 0 {
		return "0"
	}
	const perDollar = 1_000_000
	shares := uint64(o.cum)
	mean := (o.notional*(perDollar/uint64(market.Dollar)) + shares/2) / shares
	s := fmt.Sprintf("%d.%06d", mean/perDollar, mean%perDollar)
	return s[:len(s)-4] + strings.TrimRight(s[len(s)-4:], "0")
}

// orders holds a session's open orders.
type orders struct {
	byName map[boe.ClOrdID]*order
	byID   map[uint64]*order
}

func newOrders() orders {
	return orders{byName: map[boe.ClOrdID]*order{}, byID: map[uint64]*order{}}
}

// take removes an order for as long as it is being changed. An unknown one gets a new record.
func (s orders) take(name boe.ClOrdID) *order {
	o := s.byName[name]
	if o == nil {
		return &order{name: name}
	}
	delete(s.byName, name)
	delete(s.byID, o.id)
	return o
}

// keep holds o if it is open. Any other order of that name was purged without a report.
func (s orders) keep(o *order) {
	if s.take(o.name); o.leaves == 0 {
		return
	}
	if s.byName[o.name] = o; o.id != 0 {
		s.byID[o.id] = o
	}
}
