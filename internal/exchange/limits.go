package exchange

import (
	"time"

	"lowlat/core"
	"lowlat/core/market"
)

// meter counts messages a second. A second begins with the first message that is not in the last.
// It is stored as it is.
type meter struct {
	Since int64
	Count uint32
}

// exceeds counts one message. A clock that has gone back begins a new second.
func (m *meter) exceeds(limit uint32, now int64) bool {
	if m.Count == 0 || uint64(now-m.Since) >= uint64(time.Second) {
		*m = meter{Since: now}
	}
	if m.Count >= limit {
		return true
	}
	m.Count++
	return false
}

// checkRate counts a request. Beyond the limit cancels and purges still work, and a replace becomes a cancel.
func (p *Session) checkRate(r *Request) refusal {
	over := p.rate.exceeds(p.MaxRate, r.Time)
	if !over || r.Action == Cancel || r.Action == Purge {
		return refusal{}
	}
	r.CancelOnReject = true
	return overLimit(CodeRate, "over the port's limit on messages a second: ", uint64(p.MaxRate))
}

// checkEntry holds a new order to all of its port's limits but those on symbols.
func (x *Exchange) checkEntry(p *Session, c *core.Command) refusal {
	if p.MaxOpenOrders != 0 && p.Open >= p.MaxOpenOrders {
		return overLimit(CodeTooManyOrders, "at the port's limit on open orders: ", uint64(p.MaxOpenOrders))
	}
	if p.MaxOrderQty == 0 && p.MaxNotional == 0 {
		return refusal{}
	}
	return x.checkSize(p, c, c.Symbol, c.Terms.Stop)
}

// checkChange holds a replace to the limits and lockouts. One that
// only lowers the size passes the limits, which the order may be over by now.
func (x *Exchange) checkChange(o *Order, r *Request) refusal {
	p := &x.ports[o.Port]
	if len(x.lockouts) != 0 {
		if cause := x.lockouts.check(x.scopeOf(o)); cause.exists() {
			return cause
		}
	}
	if p.MaxOrderQty == 0 && p.MaxNotional == 0 || x.orders.onlyShrinks(o, r) {
		return refusal{}
	}
	stop := r.Command.Terms.Stop
	if stop == 0 && o.is(withExtras) {
		stop = x.orders.extrasOf(o).StopPx
	}
	return x.checkSize(p, &r.Command, o.Symbol, stop)
}

func (x *Exchange) checkSize(p *Session, c *core.Command, symbol market.Symbol, stop market.Price) refusal {
	if p.MaxOrderQty != 0 && c.Qty > p.MaxOrderQty {
		return overLimit(CodeTooLarge, "over the port's limit on order size: ", uint64(p.MaxOrderQty))
	}
	if p.MaxNotional <= 0 {
		return refusal{}
	}
	price := c.Price
	if c.Instructions.Has(core.Market) {
		status, _ := x.engine.Status(symbol)
		price = max(status.Bid, status.Ask, stop)
		if price == 0 {
			return refusal{code: CodeMarketAccessRisk, text: "the port's limit on notional needs a Price or a quote"}
		}
	}
	if c.Qty != 0 && price > p.MaxNotional/market.Price(c.Qty) { // a product could overflow
		return overLimit(CodeMarketAccessRisk, "over the port's limit on notional: $", uint64(p.MaxNotional))
	}
	return refusal{}
}

// checkNewSymbol is for an order in a symbol that is not listed.
func (p *Session) checkNewSymbol() refusal {
	switch most := p.MaxNewSymbols; {
	case p.ListedOnly:
		return refusal{code: CodeSymbol, text: "the symbol is not listed"}
	case p.newSymbols >= most:
		return overLimit(CodeSymbol, "at the port's limit on new symbols a day: ", uint64(most))
	}
	return refusal{}
}

const listedBits = 12

// listed remembers the core's answer, which is dear, and never changes once it is yes.
func (x *Exchange) listed(symbol market.Symbol) bool {
	known := &x.knownListed[uint64(symbol)*0x9e3779b97f4a7c15>>(64-listedBits)]
	if *known == symbol {
		return true
	}
	_, listed := x.engine.Status(symbol)
	if listed {
		*known = symbol
	}
	return listed
}
