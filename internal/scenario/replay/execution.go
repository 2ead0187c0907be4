package replay

import (
	"cmp"

	"lowlat/core"
	"lowlat/core/market"
)

// execute tests the engine on one of the exchange's executions. The engine gets an IOC order
// that names no maker, and reproduces the execution if it picks the one that the exchange picked.
func (t *tape) execute(id core.OrderID, qty market.Qty) error {
	maker, known, err := t.findShares(id, qty)
	if !known || err != nil {
		return err
	}
	t.report.Executions++
	if _, isAside := t.aside[id]; isAside {
		return t.miss(maker, qty)
	}
	events, err := t.apply(core.Command{
		Verb: core.Enter, ID: aggressorID, TimeInForce: core.IOC,
		Symbol: maker.symbol, Side: maker.side.Opposite(), Qty: qty, Price: maker.price,
	})
	if err != nil {
		return err
	}
	picked := makersBefore(events)
	if len(picked) == 1 && picked[0].id == id {
		t.report.ExecutionsReproduced++
		return t.release(maker.symbol)
	}
	if err := t.restore(picked); err != nil {
		return err
	}
	t.passOver(maker)
	return t.miss(maker, qty)
}

// makersBefore gives the resting orders that traded, as they were before.
func makersBefore(events []core.Event) []order {
	var makers []order
	for i := range events {
		if fill := &events[i]; isMakerFill(fill) {
			makers = append(makers, order{fill.Order, fill.Symbol, fill.Side, fill.Price, fill.Qty + fill.Leaves})
		}
	}
	return makers
}

// restore undoes a sweep. The makers go back to the front, so the level where it stopped is queued anew.
func (t *tape) restore(makers []order) error {
	if len(makers) == 0 {
		return nil
	}
	last := makers[len(makers)-1]
	behind := t.withdraw(last.symbol, last.side, func(price market.Price) bool { return price == last.price })
	if len(behind) > 0 && behind[0].id == last.id {
		behind = behind[1:]
	}
	for _, o := range append(makers, behind...) {
		if err := t.enter(o); err != nil {
			return err
		}
	}
	return nil
}

// passOver drops the orders with better prices than one that the exchange executed, if they must be stale.
func (t *tape) passOver(executed order) {
	if t.provesStale(executed.symbol) {
		t.dropStale(executed.symbol, executed.side, func(price market.Price) bool { return ahead(executed.side, price, executed.price) })
	}
}

// miss does what the exchange did, so that one miss does not cause the next.
func (t *tape) miss(maker order, qty market.Qty) error {
	t.report.FirstMissLine = cmp.Or(t.report.FirstMissLine, t.flow.Number())
	return t.reduce(maker, qty)
}
