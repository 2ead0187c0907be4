package config

import (
	"math"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

var displays = map[string]boe.Display{
	"slide": boe.DisplaySlide, "slide-unless-crossed": boe.DisplaySlideUnlessCrossed, "multiple-slide": boe.DisplayMultipleSlide,
	"price-adjust": boe.DisplayPriceAdjust, "multiple-price-adjust": boe.DisplayMultiplePriceAdjust,
	"cancel-back": boe.DisplayCancelBack, "hidden": boe.DisplayHidden, "hidden-cancel-back": boe.DisplayHiddenCancelBack,
}

var routings = map[string]byte{"routable": boe.Routable, "book-only": boe.BookOnly, "post-only": boe.PostOnly}

// profile gives what a port inherits, with its own keys in place.
func (c *checker) profile(key string, given *port, p exchange.Profile) exchange.Profile {
	p.MayPurge, p.TrueMinQty = valueOr(given.Purge, p.MayPurge), valueOr(given.TrueMinQty, p.TrueMinQty)
	p.RestateRepricing = valueOr(given.RestateRepricing, p.RestateRepricing)
	p.KeepOrdersOnDisconnect = !valueOr(given.CancelOnDisconnect, !p.KeepOrdersOnDisconnect)
	p.Strict, p.PendingReports = valueOr(given.Strict, p.Strict), valueOr(given.PendingReports, p.PendingReports)
	p.DoneForDay, p.AccessFee = valueOr(given.DoneForDay, p.DoneForDay), valueOr(given.AccessFee, p.AccessFee)
	if given.DefaultDisplay != nil {
		display, _ := choose(c, key+".default_display", *given.DefaultDisplay, displays)
		p.DefaultDisplay = byte(display)
	}
	if given.DefaultRouting != nil {
		p.DefaultRouting, _ = choose(c, key+".default_routing", *given.DefaultRouting, routings)
	}
	if given.MaxNotional != nil {
		p.MaxNotional = c.notional(key+".max_notional", *given.MaxNotional)
	}
	limit(c, key+".max_order_qty", given.MaxOrderQty, int(market.MaxQty), &p.MaxOrderQty)
	limit(c, key+".max_open_orders", given.MaxOpenOrders, math.MaxInt32, &p.MaxOpenOrders)
	limit(c, key+".max_rate", given.MaxRate, math.MaxInt32, &p.MaxRate)
	limit(c, key+".max_new_symbols", given.MaxNewSymbols, math.MaxInt32, &p.MaxNewSymbols)
	return p
}

func (c *checker) notional(key, text string) market.Price {
	value, err := market.ParsePrice(plainAmount(text))
	if c.passes(key, err) && value < 0 {
		c.fail(key, "%v is negative", value)
	}
	return value
}

func limit[Count ~uint32](c *checker, key string, given *int, most int, value *Count) {
	if given != nil {
		*value = Count(c.within(key, *given, 0, most))
	}
}

func valueOr[Value any](given *Value, inherited Value) Value {
	if given == nil {
		return inherited
	}
	return *given
}
