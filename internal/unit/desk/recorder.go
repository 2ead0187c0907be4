package desk

import (
	"errors"
	"fmt"
	"math/bits"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// DefaultRecall is how many of the latest orders a Desk that records can tell of.
const DefaultRecall = 1 << 16

// A recorder keeps the recent past for viewers, in rings that overwrite their oldest. Nothing that
// the Desk sends or stores depends on it. An order costs a cache line as it enters and one for each
// later event, all written in sequence. OrderIDs and notes' numbers are kept as their low 32 bits.
type recorder struct {
	entries    []entry  // by OrderID
	endings    []ending // by OrderID
	threads    []thread // by the order's slot
	lastSlot   arena.Index
	firstID    uint64 // the OrderID before the first with an entry
	notes      reel[Note]
	terms      reel[core.Terms]
	trades     reel[Trade]
	rejections reel[Rejection]
	tallies    []Tally // open-addressed by symbol, and at most half full
	counts     Counts
	memory     []interface{ Close() error }
	err        error
}

// An entry is an order as it was accepted, but under its latest ClOrdID.
type entry struct {
	time         int64
	symbol       market.Symbol
	price        market.Price
	clOrdID      boe.ClOrdID
	id           uint32
	qty          market.Qty
	terms        uint32 // their number, or 0 for none
	port         Port
	instructions core.Instructions
	side         market.Side
	timeInForce  core.TimeInForce
	reprice      core.Reprice
}

// An ending is how an order stood when it was done.
type ending struct {
	price    market.Price
	qty      market.Qty
	lastNote uint32
	side     market.Side
	filled   bool
}

// A thread ties an order's record to its notes. The threads are dense, so they are also what a search for open orders reads.
type thread struct {
	id, lastNote uint32
	symbol       uint32 // its hash
	port         Port
	open         bool
}

// A Note is a core.Event of one order, in one cache line. Contra is an OrderID, a child's ID, or the number of a Rejection.
type Note struct {
	Time         int64
	order, prior uint32
	Contra       uint64
	Price, Shown market.Price
	Fee          market.Money
	Qty, Leaves  market.Qty
	Kind         core.Kind
	Rule         core.Rule
	Reason       core.Reason
	Side         market.Side
	Class        core.Class
	Flags        core.Flags
	FeeCode      market.FeeCode
	Venue        market.Venue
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

// Rejection is a rejected order, cancel or modify. Only an order's has its terms.
type Rejection struct {
	Number  uint64
	After   uint64 // the latest OrderID then
	Time    int64
	Symbol  market.Symbol
	Price   market.Price
	Qty     market.Qty
	ClOrdID boe.ClOrdID
	Text    boe.Text
	Member  Name
	Side    boe.Side
	Kind    core.Kind
	Rule    core.Rule   // zero unless it was the core that rejected it
	Reason  core.Reason // likewise
}

// Counts are totals since recording began.
type Counts struct {
	Messages, Trades, RoutedFills uint64
	Rejects                       [128]uint64 // by boe.Reason
}

// A reel numbers its items from 1, and keeps the latest.
type reel[T any] struct {
	items  []T
	last   uint64
	erased uint64 // no item up to this one is wanted
}

func (r *reel[T]) slot(number uint64) *T { return &r.items[number&uint64(len(r.items)-1)] }

func (r *reel[T]) add() *T {
	r.last++
	return r.slot(r.last)
}

// at gives nil for an item that is not kept.
func (r *reel[T]) at(number uint64) *T {
	if number <= r.erased || r.last-number >= uint64(len(r.items)) {
		return nil
	}
	return r.slot(number)
}

// atLow is at, given the number's low bits.
func (r *reel[T]) atLow(low uint32) *T { return r.at(r.last - uint64(uint32(r.last)-low)) }

func reserve[T any](r *recorder, n int) []T {
	block, err := arena.NewBlock[T](n)
	if r.err = errors.Join(r.err, err); err != nil {
		return nil
	}
	r.memory = append(r.memory, block)
	return block.Items
}

// Record has the Desk keep the history of its latest orders from now on. Their number is a power of two, 16 or more.
func (d *Desk) Record(recall int) error {
	if recall < 16 || recall&(recall-1) != 0 {
		return fmt.Errorf("a history of %d orders is not a power of two from 16 up", recall)
	}
	if d.recorder != nil { // a node that leads again
		return nil
	}
	_, _, symbols := d.engine.Rooms()
	r := &recorder{firstID: d.lastOrderID}
	r.entries, r.endings, r.threads = reserve[entry](r, recall), reserve[ending](r, recall), reserve[thread](r, d.orders.records.Cap()+1)
	r.notes.items, r.terms.items = reserve[Note](r, 2*recall), reserve[core.Terms](r, recall/4)
	r.trades.items, r.rejections.items = reserve[Trade](r, recall/4), reserve[Rejection](r, recall/16)
	if r.tallies = reserve[Tally](r, 2<<bits.Len(uint(symbols.Capacity))); r.err != nil {
		return errors.Join(r.err, r.Close())
	}
	d.recorder = r
	for i := range d.ports {
		d.eachOrder(&d.ports[i], func(o *order) {
			recovered, _ := d.engine.Order(d.orders.coreID(o))
			r.follow(o, recovered.Symbol)
		})
	}
	return nil
}

func (r *recorder) Close() (err error) {
	for _, block := range r.memory {
		err = errors.Join(err, block.Close())
	}
	return err
}

func hashSymbol(symbol market.Symbol) uint32 {
	return uint32(uint64(symbol) * 0x9E3779B97F4A7C15 >> 32)
}

// tally gives an empty one for a symbol that has not traded.
func (r *recorder) tally(symbol market.Symbol) *Tally {
	mask := len(r.tallies) - 1
	i := int(hashSymbol(symbol) >> (32 - bits.Len(uint(mask))))
	for r.tallies[i].Symbol != symbol && r.tallies[i].Symbol != 0 {
		i = (i + 1) & mask
	}
	return &r.tallies[i]
}

func (r *recorder) place(orderID uint64) uint64 { return orderID & uint64(len(r.entries)-1) }
