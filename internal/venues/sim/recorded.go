package sim

import (
	"slices"
	"time"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/scenario/replay"
	"lowlat/internal/scenario/taq"
)

// within gives a recording's rows about some symbols. It copies only if there are others.
func within[Row any](own units.Span, rows []Row, symbol func(Row) market.Symbol) []Row {
	foreign := func(row Row) bool { return !own.Has(symbol(row)) }
	if !slices.ContainsFunc(rows, foreign) {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), foreign)
}

// recorded finds or lists a symbol that a recording names. Those say nothing of its listing or its tier.
func (m *model) recorded(symbol market.Symbol) *stock {
	if s := m.bySymbol[symbol]; s != nil {
		return s
	}
	return m.addStock(symbol, market.NASDAQ, 2, 0)
}

func (m *model) addQuotes(quotes []taq.Quote) {
	if len(quotes) == 0 {
		return
	}
	for i := range quotes {
		m.recorded(quotes[i].Symbol).recordedQuotes = true
	}
	playBack(&m.agenda, quotes, func(q *taq.Quote) time.Duration { return q.Time }, func(q *taq.Quote) {
		if v := m.byNumber[q.Venue]; v != nil {
			m.setQuote(m.bySymbol[q.Symbol], v, q.Bid, q.Ask)
		}
	}, func() { m.report(0, "the recorded quotes have ended; the last ones stand") })
}

func (m *model) addFlow(flow []replay.Message) {
	if len(flow) == 0 {
		return
	}
	for i := range flow {
		m.recorded(flow[i].Symbol).recordedFlow = true
	}
	playBack(&m.agenda, flow, func(message *replay.Message) time.Duration { return message.Time },
		func(message *replay.Message) { m.out.order(message.Command()) },
		func() { m.report(0, "the recorded flow has ended; its open orders stay") })
}
