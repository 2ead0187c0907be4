package remote

import (
	"log/slog"
	"slices"
	"sync"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/pitch"
)

const (
	// depthQuotes is how many quotes in a row can be taken before the feed must have told of the first.
	depthQuotes = 8
	// takenFor is how long shares that a child took are left out, if the feed does not confirm it.
	takenFor = time.Second
)

// quotes turns a venue's displayed depth into its protected quotes. It keeps only the latest
// of each symbol, so however fast the feed is, no more than one quote a symbol waits.
type quotes struct {
	venue market.Venue
	lot   func(market.Symbol) market.Qty
	steer func(core.Command) error
	log   *slog.Logger
	bell  chan struct{} // a stock is waiting

	giving sync.Mutex // keeps a symbol's quotes in order

	mu             sync.Mutex // guards the rest and the stocks, and is never held over a Steer
	stocks         map[market.Symbol]*stock
	waiting        []*stock
	spare          []level
	stamp          uint64
	given, refused uint64
	withdrawals    uint64
	quoted         int // stocks that stand
}

type stock struct {
	symbol  market.Symbol
	lot     market.Qty
	depth   [2][]level // bids and offers, best first
	given   [2]market.Quote
	waiting bool
	stands  bool        // the exchange has a quote
	restore *time.Timer // ends what is taken
}

type level struct {
	price        market.Price
	shown, taken uint64 // by the feed; of those, by our children, which the feed has yet to tell
	since        uint64 // the stamp at which shown last changed
	traded       bool   // since then, though a reserve may have made up its size
}

func newQuotes(venue market.Venue, lot func(market.Symbol) market.Qty, steer func(core.Command) error, log *slog.Logger) *quotes {
	return &quotes{venue: venue, lot: lot, steer: steer, log: log, bell: make(chan struct{}, 1), stocks: map[market.Symbol]*stock{}}
}

// protected is the best price at which shown size adds up to a round lot, and the whole lots at it or better.
func (s *stock) protected(side int) market.Quote {
	var shares uint64
	for _, l := range s.depth[side] {
		if shares += l.shown - l.taken; shares >= uint64(s.lot) {
			qty := market.Qty(min(shares, uint64(market.MaxQty)))
			return market.Quote{Price: l.price, Qty: qty - qty%s.lot}
		}
	}
	return market.Quote{}
}

func (s *stock) quote() [2]market.Quote { return [2]market.Quote{s.protected(0), s.protected(1)} }

// show takes a symbol's depth as it now is.
func (q *quotes) show(symbol market.Symbol, book *pitch.Book) {
	q.mu.Lock()
	defer q.mu.Unlock()
	s := q.stocks[symbol]
	if s == nil {
		if s = (&stock{symbol: symbol, lot: q.lot(symbol)}); s.lot == 0 {
			return
		}
		q.stocks[symbol] = s
	}
	q.stamp++
	for i, side := range [2]market.Side{market.Buy, market.Sell} {
		was := s.depth[i]
		s.depth[i], q.spare = q.copyDepth(s, side, was, book), was
	}
	q.queue(s)
}

// copyDepth keeps what is known of the levels that have not changed.
func (q *quotes) copyDepth(s *stock, side market.Side, was []level, book *pitch.Book) []level {
	depth, quoted, shares := q.spare[:0], 0, uint64(0)
	for shown := range book.Levels(s.symbol, side) {
		l := level{price: shown.Price, shown: shown.Qty, since: q.stamp}
		if i := find(was, l.price); i >= 0 && was[i].shown == l.shown && !was[i].traded {
			l = was[i]
		}
		if depth, shares = append(depth, l), shares+l.shown; shares >= uint64(s.lot) {
			if quoted, shares = quoted+1, 0; quoted == depthQuotes {
				break
			}
		}
	}
	return depth
}

func find(depth []level, price market.Price) int {
	return slices.IndexFunc(depth, func(l level) bool { return l.price == price })
}

func (q *quotes) queue(s *stock) {
	if !s.waiting && s.quote() != s.given {
		s.waiting, q.waiting = true, append(q.waiting, s)
		ring(q.bell)
	}
}

func (q *quotes) withdraw(symbol market.Symbol) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if s := q.stocks[symbol]; s != nil {
		q.empty(s)
	}
}

func (q *quotes) withdrawAll() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.withdrawals++
	for _, s := range q.stocks {
		q.empty(s)
	}
}

func (q *quotes) empty(s *stock) {
	s.depth[0], s.depth[1] = s.depth[0][:0], s.depth[1][:0]
	q.queue(s)
}

func (q *quotes) now() uint64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.stamp
}

// took brings a quote up to date with a child's fill, which often comes ahead of the feed. Without that,
// the rest of the order would be held back by the very quote that it took, or would miss the one behind it.
// A level that has changed since the child left is taken to show the fill already.
func (q *quotes) took(symbol market.Symbol, side market.Side, price market.Price, qty market.Qty, seen uint64) {
	defer q.flushSymbol(symbol)
	q.mu.Lock()
	defer q.mu.Unlock()
	s, l := q.level(symbol, side != market.Buy, price)
	if l == nil || l.since > seen {
		return
	}
	l.taken = min(l.shown, l.taken+uint64(qty))
	if s.restore != nil {
		s.restore.Stop()
	}
	s.restore = time.AfterFunc(takenFor, func() { q.restore(s) })
}

// traded notes an execution that the feed has told of. The next show of its symbol acts on it.
func (q *quotes) traded(update pitch.Update) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if _, l := q.level(update.Symbol, update.Resting == market.Buy, update.Price); l != nil {
		l.traded = true
	}
}

func (q *quotes) level(symbol market.Symbol, bid bool, price market.Price) (*stock, *level) {
	s := q.stocks[symbol]
	if s == nil {
		return nil, nil
	}
	depth := s.depth[1]
	if bid {
		depth = s.depth[0]
	}
	if i := find(depth, price); i >= 0 {
		return s, &depth[i]
	}
	return s, nil
}

func (q *quotes) restore(s *stock) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, depth := range s.depth {
		for i := range depth {
			depth[i].taken = 0
		}
	}
	q.queue(s)
}

// flush gives the exchange the quotes that are waiting.
func (q *quotes) flush() {
	q.mu.Lock()
	batch := q.waiting
	q.waiting = nil
	q.mu.Unlock()
	for _, s := range batch {
		q.give(s, true)
	}
}

// flushSymbol lets an order that is about to come back meet the latest quote.
func (q *quotes) flushSymbol(symbol market.Symbol) {
	q.mu.Lock()
	s := q.stocks[symbol]
	q.mu.Unlock()
	if s != nil {
		q.give(s, false)
	}
}

func (q *quotes) give(s *stock, dequeued bool) {
	q.giving.Lock()
	defer q.giving.Unlock()
	q.mu.Lock()
	quote, was := s.quote(), s.given
	s.given, s.waiting = quote, s.waiting && !dequeued
	q.mu.Unlock()
	if quote == was {
		return
	}
	c := core.Command{Verb: core.Quote, Symbol: s.symbol, Input: core.Input{Venue: q.venue, Bid: quote[0], Ask: quote[1]}}
	err := q.steer(c)
	if err != nil { // the last quote must not stand in its place
		c.Input.Bid, c.Input.Ask = market.Quote{}, market.Quote{}
		_ = q.steer(c)
	}
	q.count(s, err)
}

func (q *quotes) count(s *stock, refusal error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if s.stands {
		q.quoted--
	}
	if s.stands = refusal == nil && s.given != [2]market.Quote{}; s.stands {
		q.quoted++
	}
	if refusal == nil {
		q.given++
	} else if q.refused++; q.refused == 1 {
		q.log.Warn("a venue's quote cannot be used; further ones are only counted", "symbol", s.symbol.String(), "cause", refusal)
	}
}
