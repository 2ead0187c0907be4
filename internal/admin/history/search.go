package history

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

// ends has the number of each reel's last item.
type ends struct{ entries, notes, endings, terms, trades, rejections uint64 }

func (h *History) ends() ends {
	return ends{h.entries.last, h.notes.last, h.endings.last, h.terms.last, h.trades.last, h.rejections.last}
}

// A Mark is the History as it was at one instant, less what has been overwritten since. Any goroutine may read it.
type Mark struct {
	*History
	from, to ends
}

// Mark is for the matching thread, between inputs.
func (h *History) Mark() Mark { return Mark{h, h.erased, h.ends()} }

// back reads a reel, unless the History has been closed.
func back[T any](m *Mark, r *reel[T], s span, visit func(number uint64, item *T) bool) (whole bool) {
	m.closing.RLock()
	defer m.closing.RUnlock()
	return m.memory != nil && r.back(s, visit)
}

// Past is what is known of an order.
type Past struct {
	core.Order // as it stands, or as it ended. ID is its handle
	OrderID    uint64
	ClOrdID    exchange.ClOrdID
	Port       exchange.Port
	Done       bool
	Filled     bool
	TermsLost  bool

	Accepted   int64 // zero if that is no longer known, and then so are the next three
	FirstSide  market.Side
	FirstQty   market.Qty
	FirstLimit market.Price

	notesAfter uint64
}

// Orders gives those of some orders that were accepted lately. One that is not Done is as it was accepted.
func (m *Mark) Orders(ids ...uint64) map[uint64]*Past {
	found := map[uint64]*Past{}
	if len(ids) == 0 {
		return found
	}
	ids = slices.Sorted(slices.Values(ids))
	back(m, &m.entries, span{m.from.entries, m.to.entries}, func(_ uint64, n *entry) bool {
		if _, wanted := slices.BinarySearch(ids, n.id); wanted {
			found[n.id] = n.past()
		}
		return n.id > ids[0]
	})
	back(m, &m.terms, span{m.from.terms, m.to.terms}, func(_ uint64, t *terms) bool {
		if p := found[t.id]; p != nil {
			p.Terms, p.TermsLost = t.Terms, false
		}
		return t.id > ids[0]
	})
	open := len(found)
	back(m, &m.endings, span{m.from.endings, m.to.endings}, func(_ uint64, end *ending) bool {
		if end.id >= ids[0] && end.id <= ids[len(ids)-1] && found[end.id] != nil {
			p := found[end.id]
			p.Done, p.Filled, p.ClOrdID, p.Side, p.Qty, p.Limit = true, end.filled, end.clOrdID, end.side, end.qty, end.price
			open--
		}
		return open != 0
	})
	return found
}

func (n *entry) past() *Past {
	return &Past{
		Order:   core.Order{ID: n.handle, Symbol: n.symbol, TimeInForce: n.timeInForce, Reprice: n.reprice, Instructions: n.instructions},
		OrderID: n.id, ClOrdID: n.clOrdID, Port: n.port, TermsLost: n.hasTerms,
		Accepted: n.time, FirstSide: n.side, FirstQty: n.qty, FirstLimit: n.price, notesAfter: n.notesAfter,
	}
}

// Ended gives the OrderIDs of the latest orders that were done under a ClOrdID.
func (m *Mark) Ended(id exchange.ClOrdID) (ids []uint64) {
	back(m, &m.endings, span{m.from.endings, m.to.endings}, func(_ uint64, end *ending) bool {
		if end.clOrdID == id {
			ids = append(ids, end.id)
		}
		return true
	})
	return ids
}

// Notes gives up to the latest most of an order's notes, oldest first, and reports whether those are all that it had.
func (m *Mark) Notes(p *Past, most int) (notes []Note, whole bool) {
	whole = back(m, &m.notes, span{max(m.from.notes, p.notesAfter), m.to.notes}, func(_ uint64, n *Note) bool {
		if n.order == p.OrderID {
			notes = append(notes, *n)
		}
		return len(notes) <= most
	})
	whole, notes = whole && len(notes) <= most, notes[:min(len(notes), most)]
	slices.Reverse(notes)
	return notes, whole
}

// Rejections gives the latest that are wanted, newest first.
func (m *Mark) Rejections(wanted func(*Rejection) bool) (found []Rejection) {
	back(m, &m.rejections, span{m.from.rejections, m.to.rejections}, func(_ uint64, r *Rejection) bool {
		if wanted(r) {
			found = append(found, *r)
		}
		return true
	})
	return found
}

// Trades gives up to the latest most in a symbol, or with zero in all, that are after a number, newest first. It also gives the last number.
func (m *Mark) Trades(symbol market.Symbol, after uint64, most int) (found []Trade, last uint64) {
	back(m, &m.trades, span{max(m.from.trades, after), m.to.trades}, func(_ uint64, t *Trade) bool {
		if symbol == 0 || t.Symbol == symbol {
			found = append(found, *t)
		}
		return len(found) < most
	})
	return found, m.to.trades
}
