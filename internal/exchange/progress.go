package exchange

import "lowlat/core/market"

// Traded sums an order's fills.
type Traded struct {
	Qty   market.Qty
	Value uint64 // shares times price, in units of a market.Price
}

// Add counts one more fill.
func (t *Traded) Add(qty market.Qty, price market.Price) {
	t.Qty, t.Value = t.Qty+qty, t.Value+uint64(qty)*uint64(price)
}

// Progress is the part of a record that an order has once it has traded, or a named cancel waits for it. It is stored field by field.
type Progress struct {
	Traded
	CancelID ClOrdID // zero unless a cancel with a ClOrdID of its own waits for the order's children
}

// progressOf gives the part to be changed.
func (s *orders) progressOf(o *Order) *Progress {
	p := &s.progress.Items[o.slot]
	if !o.is(withProgress) {
		o.marks, *p = o.marks|withProgress, Progress{}
	}
	return p
}

// Progress gives an order's. It holds for as long as the record does.
func (x *Exchange) Progress(o *Order) Progress {
	if !o.is(withProgress) {
		return Progress{}
	}
	return x.orders.progress.Items[o.slot]
}

// Replacing reports whether a replace waits for the order's children.
func (o *Order) Replacing() bool { return o.is(replacing) }

// recount gives an order the sum of its fills, which a snapshot of version 1 could only estimate.
func (x *Exchange) recount(r *Request) {
	if o := x.Find(r.Port, &r.OrigClOrdID); o != nil {
		x.orders.progressOf(o).Traded = r.Traded
	}
}
