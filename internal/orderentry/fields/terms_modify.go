package fields

import (
	"cmp"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// translateModify makes the command for a Modify Order, all but its ID, and leaves in f the
// Side, OrdType and Price that the order is to have. ExecInst, ClearingFirm and LocateBroker
// cannot be changed, and are ignored as at Cboe.
func translateModify(c *core.Command, f *boe.Optional, o *exchange.Order) refusal {
	was := boe.OrdType(o.Echo.OrdType)
	f.Side, f.OrdType = cmp.Or(f.Side, boe.Side(o.Echo.Side)), cmp.Or(f.OrdType, was)
	switch {
	case !f.Present.Has(boe.FieldOrderQty):
		return wrong(boe.FieldOrderQty, "is missing")
	case f.OrdType == boe.Market || f.OrdType == boe.Stop:
		f.Price = 0 // a modify may always carry one
	case !f.Present.Has(boe.FieldPrice) && o.Price != 0:
		return wrong(boe.FieldPrice, "is missing")
	}
	*c = core.Command{Verb: core.Replace, Qty: f.OrderQty, Price: f.Price}
	c.Terms.Stop, c.Terms.MaxFloor = f.StopPx, f.MaxFloor
	if cause := translateSideAndType(c, f.Side, f); cause.exists() {
		return cause
	}
	if f.OrdType != was && (o.Peg != 0 || f.OrdType == boe.Pegged || isStop(f.OrdType) != isStop(was)) {
		return wrong(boe.FieldOrdType, "cannot make or unmake a stop or a peg", byte(f.OrdType))
	}
	return checkYesNo(boe.FieldCancelOrigOnReject, f.CancelOrigOnReject)
}
