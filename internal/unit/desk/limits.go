package desk

import (
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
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

// checkRate counts the message in hand. Beyond the limit cancels and purges still work, and a modify becomes a cancel.
func (d *Desk) checkRate(p *port, t boe.Type) refusal {
	if !p.rate.exceeds(p.profile.MaxRate, d.now) || t == boe.TypeCancelOrder || t == boe.TypePurgeOrders {
		return refusal{}
	}
	if t == boe.TypeModifyOrder {
		d.request.modify.Optional.CancelOrigOnReject = boe.Yes
	}
	return overLimit(boe.ReasonRate, "over the port's limit on messages a second: ", uint64(p.profile.MaxRate))
}

// checkEntry holds the order in d.command to all of its port's limits but those on symbols.
func (d *Desk) checkEntry(p *port) refusal {
	if most := p.profile.MaxOpenOrders; most != 0 && p.open >= most {
		return overLimit(boe.ReasonTooManyOrders, "at the port's limit on open orders: ", uint64(most))
	}
	return d.checkSize(p, d.command.Symbol, d.command.Terms.Stop)
}

// checkChange holds the modify in d.command to the limits and lockouts. One that
// only lowers the size passes the limits, which the order may be over by now.
func (d *Desk) checkChange(o *order, f *boe.Optional) refusal {
	p := &d.ports[o.port]
	if len(d.lockouts) != 0 {
		if cause := d.lockouts.check(d.scopeOf(o)); cause.exists() {
			return cause
		}
	}
	if p.profile.MaxOrderQty == 0 && p.profile.MaxNotional == 0 || d.orders.onlyShrinks(o, f) {
		return refusal{}
	}
	stop := f.StopPx
	if stop == 0 && o.hasExtras {
		stop = d.orders.extras.Items[o.slot].stopPx
	}
	return d.checkSize(p, d.wholeSymbol(o), stop)
}

func (d *Desk) checkSize(p *port, symbol market.Symbol, stop market.Price) refusal {
	c, limits := &d.command, &p.profile
	if limits.MaxOrderQty != 0 && c.Qty > limits.MaxOrderQty {
		return overLimit(boe.ReasonTooLarge, "over the port's limit on order size: ", uint64(limits.MaxOrderQty))
	}
	if limits.MaxNotional <= 0 {
		return refusal{}
	}
	price := c.Price
	if c.Instructions.Has(core.Market) {
		status, _ := d.engine.Status(symbol)
		if price = max(status.Bid, status.Ask, stop); price == 0 {
			return refusal{reason: boe.ReasonMarketAccessRisk, text: "the port's limit on notional needs a Price or a quote"}
		}
	}
	if c.Qty != 0 && price > limits.MaxNotional/market.Price(c.Qty) { // a product could overflow
		cause := overLimit(boe.ReasonMarketAccessRisk, "over the port's limit on notional: $", uint64(limits.MaxNotional))
		cause.dollars = true
		return cause
	}
	return refusal{}
}

// checkNewSymbol is for an order in a symbol that is not listed.
func (p *port) checkNewSymbol() refusal {
	switch most := p.profile.MaxNewSymbols; {
	case p.profile.ListedOnly:
		return refusal{reason: boe.ReasonSymbol, text: "the symbol is not listed"}
	case p.newSymbols >= most:
		return overLimit(boe.ReasonSymbol, "at the port's limit on new symbols a day: ", uint64(most))
	}
	return refusal{}
}

const listedBits = 12

// listed remembers the core's answer, which is dear, and never changes once it is yes.
func (d *Desk) listed(symbol market.Symbol) bool {
	known := &d.knownListed[uint64(symbol)*0x9e3779b97f4a7c15>>(64-listedBits)]
	if *known == symbol {
		return true
	}
	_, listed := d.engine.Status(symbol)
	if listed {
		*known = symbol
	}
	return listed
}
