package exchange

import (
	"cmp"
	"fmt"

	"lowlat/core"
)

// Check reports the first way in which the records disagree with the core or with each other. It reads every open order, and is for tests.
func (x *Exchange) Check() error {
	counted := 0
	for _, p := range x.Sessions {
		for i := p.oldest; i != 0; i = x.orders.at(i).newer {
			if o := x.orders.at(i); !x.agrees(o) {
				return fmt.Errorf("the record has %+v, and the core %+v", *o, x.View(o))
			}
		}
		counted += int(p.Open)
	}
	if records := x.orders.records.Len() - x.orders.standIns; records != x.engine.Len() || counted != records {
		return fmt.Errorf("there are %d records, and the ports count %d, for %d open orders", records, counted, x.engine.Len())
	}
	if counted == 0 && x.orders.standIns != 0 {
		return fmt.Errorf("%d stand-ins have outlived every order", x.orders.standIns)
	}
	return nil
}

func (x *Exchange) agrees(o *Order) bool {
	view := x.View(o)
	routed, mayLag := view.Held == core.AtAnotherVenue, o.Class == core.ClassMidpoint && !x.restating
	switch {
	case x.Find(o.Port, &o.ClOrdID) != o, o.Symbol != view.Symbol, o.Qty != view.Qty, o.Leaves != view.Open:
		return false
	case routed != (o.Liquidity == LiquidityRouted), o.is(replacing) && !routed:
		return false
	}
	return mayLag || o.WorkingPrice == view.Ranked && o.DisplayPrice == cmp.Or(view.Shown, view.Ranked)
}
