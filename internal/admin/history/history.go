// Package history keeps the exchange's latest events for the console and the admin API.
//
// The matching thread only copies each event to the end of a reel. It keeps no table of orders, and looks nothing up.
// A viewer takes a Mark between two inputs, and then searches the reels on its own thread, so no order waits for it.
package history

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
	"sync"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

// DefaultRecall is how many of the latest orders a History can tell of.
const DefaultRecall = 1 << 16

// History is an exchange.Listener. Nothing that the exchange sends or stores depends on it.
type History struct {
	exchange   *exchange.Exchange
	entries    reel[entry]
	notes      reel[Note]
	endings    reel[ending]
	terms      reel[terms]
	trades     reel[Trade]
	rejections reel[Rejection]
	erased     ends    // by a reset
	tallies    []Tally // open-addressed by symbol, and at most half full
	counts     Counts

	closing sync.RWMutex // read-locked by viewers
	memory  []io.Closer
	err     error
}

// An entry is an order as it was accepted.
type entry struct {
	id           uint64
	handle       core.OrderID
	time         int64
	symbol       market.Symbol
	price        market.Price
	notesAfter   uint64 // the number of the note before its first
	clOrdID      exchange.ClOrdID
	qty          market.Qty
	port         exchange.Port
	instructions core.Instructions
	side         market.Side
	timeInForce  core.TimeInForce
	reprice      core.Reprice
	hasTerms     bool
}

type terms struct {
	id uint64
	core.Terms
}

// An ending is how an order stood when it was done.
type ending struct {
	id      uint64
	price   market.Price
	clOrdID exchange.ClOrdID
	qty     market.Qty
	side    market.Side
	filled  bool
}

// A Note is a core.Event of one order, in one cache line. Contra is an OrderID, a child's ID, or the number of a Rejection.
type Note struct {
	Time          int64
	order, Contra uint64
	Price, Shown  market.Price
	Fee           market.Money
	Qty, Leaves   market.Qty
	Kind          core.Kind
	Rule          core.Rule
	Reason        core.Reason
	Side          market.Side
	Class         core.Class
	Flags         core.Flags
	FeeCode       market.FeeCode
	Venue         market.Venue
}

// Trade is one here, or with a Venue a routed order's.
type Trade struct {
	Time   int64
	Symbol market.Symbol
	Price  market.Price
	ExecID uint64
	Qty    market.Qty
	Venue  market.Venue
	Taker  market.Side
}

// Tally sums up a symbol's trades here, today.
type Tally struct {
	Symbol market.Symbol
	Last   market.Price
	Volume uint64
}

// Rejection is a rejected order, cancel or replace. Only an order's has its terms.
type Rejection struct {
	Number  uint64
	After   uint64 // the latest OrderID then
	Time    int64
	Symbol  market.Symbol
	Price   market.Price
	Qty     market.Qty
	ClOrdID exchange.ClOrdID
	Text    [60]byte
	Member  exchange.Name
	Side    market.Side
	Kind    core.Kind
	Rule    core.Rule // zero unless it was the core that rejected it
}

// Counts are totals since the History began.
type Counts struct {
	Messages, Trades, RoutedFills uint64
	Rejects                       [128]uint64 // by exchange.Code
}

// New makes a History of an exchange's latest orders. Their number is a power of two, 16 or more.
func New(x *exchange.Exchange, recall int) (*History, error) {
	if recall < 16 || recall&(recall-1) != 0 {
		return nil, fmt.Errorf("a history of %d orders is not a power of two from 16 up", recall)
	}
	h := &History{exchange: x, counts: Counts{Messages: -x.Messages()}}
	load(h, &h.entries, recall)
	load(h, &h.notes, 2*recall)
	load(h, &h.endings, recall)
	load(h, &h.terms, recall/4)
	load(h, &h.trades, recall/4)
	load(h, &h.rejections, recall/16)
	_, _, symbols := x.Core().Rooms()
	h.tallies = reserve[Tally](h, 2<<bits.Len(uint(symbols.Capacity)))
	if h.err != nil {
		return nil, errors.Join(h.err, h.Close())
	}
	return h, nil
}

func load[T any](h *History, r *reel[T], n int) {
	items, chunkSize := reelItems(n)
	if memory := reserve[T](h, items); memory != nil {
		r.init(memory, chunkSize)
	}
}

func reserve[T any](h *History, n int) []T {
	block, err := arena.NewBlock[T](n)
	if err != nil {
		h.err = errors.Join(h.err, err)
		return nil
	}
	h.memory = append(h.memory, block)
	return block.Items
}

// Close releases the memory, once no Mark is being read. Later readers find nothing.
func (h *History) Close() (err error) {
	h.closing.Lock()
	defer h.closing.Unlock()
	for _, block := range h.memory {
		err = errors.Join(err, block.Close())
	}
	h.memory = nil
	return err
}
