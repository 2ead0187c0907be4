package history

import (
	"math/bits"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

// Hear implements exchange.Listener.
func (h *History) Hear(e *exchange.Event) {
	switch e.Kind {
	case exchange.Accepted:
		h.enter(e)
	case exchange.Noted, exchange.Cancelled, exchange.Replaced, exchange.Restated:
		if e.Order != nil && e.Core != nil {
			h.note(e, e.Core)
		}
	case exchange.Filled:
		h.note(e, e.Core)
		h.trade(e)
	case exchange.Rejected, exchange.CancelRejected, exchange.ReplaceRejected:
		h.reject(e)
		fallthrough
	case exchange.PurgeRejected:
		h.counts.Rejects[e.Code&127]++
	case exchange.Reset:
		h.erased = h.ends()
		fallthrough
	case exchange.DayStarted:
		clear(h.tallies)
	}
}

func (h *History) enter(e *exchange.Event) {
	o, c, n := e.Order, &e.Request.Command, h.entries.add()
	n.id, n.handle, n.time, n.symbol, n.price, n.notesAfter = o.ID, c.ID, e.Time, c.Symbol, c.Price, h.notes.last
	n.clOrdID.Set(&o.ClOrdID)
	n.qty, n.port, n.instructions, n.side, n.timeInForce, n.reprice = c.Qty, o.Port, c.Instructions, c.Side, c.TimeInForce, c.Reprice
	n.hasTerms = c.Terms != core.Terms{}
	if n.hasTerms {
		*h.terms.add() = terms{o.ID, c.Terms}
	}
}

func (h *History) note(e *exchange.Event, c *core.Event) {
	o, n := e.Order, h.notes.add()
	n.Time, n.order, n.Contra, n.Price, n.Shown, n.Fee, n.Qty, n.Leaves = e.Time, o.ID, uint64(c.Contra), c.Price, c.Shown, c.Fee, c.Qty, c.Leaves
	n.Kind, n.Rule, n.Reason, n.Side, n.Class, n.Flags, n.FeeCode, n.Venue = c.Kind, c.Rule, c.Reason, c.Side, c.Class, c.Flags, c.FeeCode, c.Venue
	if c.Contra != 0 && exchange.MeetsOrder(c.Kind) {
		n.Contra = e.Contra.ID
	}
	if filled := e.Kind == exchange.Filled; c.Kind == core.Cancelled || filled && c.Leaves == 0 {
		end := h.endings.add()
		end.clOrdID.Set(&o.ClOrdID)
		end.id, end.price, end.qty, end.side, end.filled = o.ID, o.Price, o.Qty, c.Side, filled
	}
}

func (h *History) trade(e *exchange.Event) {
	fill, removed := e.Core, e.Core.Flags.Has(core.Removed)
	if fill.Kind == core.Filled && !removed {
		return // the remover's fill follows
	}
	t := h.trades.add()
	*t = Trade{Time: e.Time, Symbol: fill.Symbol, Price: fill.Price, ExecID: e.ID, Qty: fill.Qty, Taker: fill.Side}
	if !removed {
		t.Taker = fill.Side.Opposite()
	}
	if fill.Kind == core.FilledAway {
		t.Venue = fill.Venue
		h.counts.RoutedFills++
		return
	}
	h.counts.Trades++
	tally := h.tally(fill.Symbol)
	tally.Symbol, tally.Last, tally.Volume = fill.Symbol, fill.Price, tally.Volume+uint64(fill.Qty)
}

func (h *History) reject(e *exchange.Event) {
	n := h.rejections.add()
	*n = Rejection{Number: h.rejections.last, Time: e.Time, ClOrdID: e.ClOrdID, Member: h.exchange.NameOf(e.Port), Kind: e.Kind.Rejection()}
	n.After, _ = h.exchange.LastIDs()
	copy(n.Text[:], e.Text)
	if e.Core != nil {
		n.Rule = e.Core.Rule
	}
	if c := &e.Request.Command; e.Kind == exchange.Rejected {
		n.ClOrdID, n.Symbol, n.Price, n.Qty, n.Side = e.Request.ClOrdID, c.Symbol, c.Price, c.Qty, c.Side
	}
	if e.Order != nil {
		h.note(e, &core.Event{Kind: n.Kind, Contra: core.OrderID(n.Number)})
	}
}

// tally gives an empty one for a symbol that has not traded.
func (h *History) tally(symbol market.Symbol) *Tally {
	mask := uint64(len(h.tallies) - 1)
	i := uint64(symbol) * 0x9E3779B97F4A7C15 >> (64 - bits.Len64(mask))
	for h.tallies[i].Symbol != symbol && h.tallies[i].Symbol != 0 {
		i = (i + 1) & mask
	}
	return &h.tallies[i]
}

// Tally and Counts are for the matching thread, between inputs.

// Tally is zero for a symbol that has not traded today.
func (h *History) Tally(symbol market.Symbol) Tally { return *h.tally(symbol) }

// Counts gives the totals.
func (h *History) Counts() Counts {
	counts := h.counts
	counts.Messages += h.exchange.Messages()
	return counts
}
