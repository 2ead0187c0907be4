package view

import (
	"cmp"

	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// reasonNames has the codes that order entry rejects with. Any other goes by its letter.
var reasonNames = map[boe.Reason]string{
	boe.ReasonAdmin: "admin", boe.ReasonCapacity: "capacity", boe.ReasonDuplicate: "duplicate", boe.ReasonHalted: "halted",
	boe.ReasonTooLate: "too_late", boe.ReasonRate: "rate", boe.ReasonLockOrCross: "lock_or_cross", boe.ReasonTooLarge: "too_large",
	boe.ReasonNoLiquidity: "no_liquidity", boe.ReasonUnknownOrder: "unknown_order", boe.ReasonPendingFill: "pending_fill",
	boe.ReasonNoRouting: "no_routing", boe.ReasonShortSale: "short_sale", boe.ReasonTradeThrough: "trade_through",
	boe.ReasonWouldRemove: "would_remove", boe.ReasonExpired: "expired", boe.ReasonSymbol: "symbol", boe.ReasonFirmRisk: "firm_risk",
	boe.ReasonMarketAccessRisk: "market_access_risk", boe.ReasonTooManyOrders: "too_many_orders", boe.ReasonSymbolRisk: "symbol_risk",
	boe.ReasonLimitUpLimitDown: "price_band", boe.ReasonDuringReplay: "during_replay",
}

func rejectsByName(counts *history.Counts) map[string]uint64 {
	rejects := map[string]uint64{}
	for code, n := range &counts.Rejects {
		if n != 0 {
			rejects[cmp.Or(reasonNames[boe.Reason(code)], string(rune(code)))] = n
		}
	}
	return rejects
}

// Stats gives the totals, and the latest latency.
func (x *Exchange) Stats() (Stats, error) {
	var counts history.Counts
	err := x.look(func(*exchange.Exchange) { counts = x.config.History.Counts() })
	recent := x.config.Transport.Latencies().Recent()
	return Stats{
		Messages: counts.Messages, Trades: counts.Trades, Rejects: rejectsByName(&counts), Connections: x.config.Transport.Connections(),
		Latency: Latency{int64(recent.Percentile(50)), int64(recent.Percentile(99)), recent.Count()},
	}, err
}
