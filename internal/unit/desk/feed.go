package desk

import (
	"cmp"
	"iter"
	"slices"
	"sync"
	"time"
	_ "time/tzdata" // the host may have no time zones

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/pitch"
)

// A Publisher takes each message of the PITCH feed, which is valid only during the call.
type Publisher func(sequence uint32, message []byte)

// feed numbers and stamps the PITCH messages. They are made here, from the Inputs alone, so
// that a recovery gives the same ones with the same numbers. feed_events.go says which are made.
type feed struct {
	shown   *arena.Block[shown] // by order slot; nil if there is no feed
	publish Publisher

	open     bool   // today's Unit Clear has been sent
	sequence uint32 // of the last message
	second   int64  // the Unix second of the last Time
	symbols  int    // that have had a Trading Status
	queued   uint64 // counts the times that an order has gone to the back of a queue

	jumps   moves // of orders that took their timestamps to another price
	printed bool  // the trade whose second fill comes next is on the feed already
	message pitch.Message
	bytes   [pitch.MaxMessageSize]byte
}

// shown is an order as the feed's readers know it. Qty is zero if they do not. It is stored field by field.
type shown struct {
	ID, Queued uint64
	Price      market.Price
	Qty        market.Qty
}

var eastern = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		panic(err) // it is embedded
	}
	return zone
})

func (f *feed) allocate(slots, sides int) (err error) {
	eastern()
	f.jumps = make(moves, 0, sides)
	f.shown, err = arena.Reserve[shown](slots, slots)
	return err
}

func (f *feed) on() bool { return f.shown != nil }

func (f *feed) shownAt(slot arena.Index) shown {
	if !f.on() {
		return shown{}
	}
	return f.shown.Items[slot]
}

// Publish sends the feed's later messages to a Publisher. Without one they are only counted.
func (d *Desk) Publish(to Publisher) { d.feed.publish = to }

// compose gives the message to fill in and send.
func (d *Desk) compose(kind pitch.Type, orderID uint64) *pitch.Message {
	d.feed.message = pitch.Message{Type: kind, OrderID: orderID}
	return &d.feed.message
}

func (d *Desk) broadcast(m *pitch.Message) {
	f, second := &d.feed, d.now/1e9
	if second != f.second {
		f.second = second
		f.number(appendTime(f.bytes[:0], second))
	}
	m.Offset = uint32(d.now % 1e9)
	m.Shortest()
	f.number(m.Append(f.bytes[:0]))
}

func appendTime(dst []byte, unixSecond int64) []byte {
	hour, minute, second := time.Unix(unixSecond, 0).In(eastern()).Clock()
	m := pitch.Message{Type: pitch.Time, Seconds: uint32(hour*3600 + minute*60 + second)}
	return m.Append(dst)
}

func (f *feed) number(message []byte) {
	if f.sequence = max(1, f.sequence+1); f.publish != nil {
		f.publish(f.sequence, message)
	}
}

// openFeed tells readers to start afresh, and shows them the book, which is not empty if the feed was off until now.
func (d *Desk) openFeed() {
	f := &d.feed
	f.open, f.symbols, f.second = true, 0, -1
	d.broadcast(d.compose(pitch.UnitClear, 0))
	d.announceSymbols()
	for symbol, side := range d.sides {
		for view := range d.engine.Orders(symbol, side) {
			o := d.orders.named(view.ID)
			if f.shown.Items[o.slot].Qty = 0; view.Shown != 0 {
				d.add(o, o.orderID, &core.Event{Symbol: symbol, Side: side, Shown: view.Shown, Qty: view.ShownQty})
			}
		}
	}
}

func (d *Desk) restartFeed() {
	d.broadcast(d.compose(pitch.EndOfSession, 0))
	d.feed.sequence = 0
	d.openFeed()
}

func (d *Desk) sides(yield func(market.Symbol, market.Side) bool) {
	for i := range d.engine.Listed() {
		if symbol := d.engine.Symbol(i); !yield(symbol, market.Buy) || !yield(symbol, market.Sell) {
			return
		}
	}
}

// announce comes before a command's events, so that a symbol is trading before it trades.
func (d *Desk) announce(c *core.Command) {
	if d.feed.symbols != d.engine.Listed() {
		d.announceSymbols()
	} else if c.Verb == core.Halt || c.Verb == core.PriceTest {
		if m, listed := d.tradingStatus(c.Symbol); listed {
			d.broadcast(m)
		}
	}
}

func (d *Desk) announceSymbols() {
	for ; d.feed.symbols < d.engine.Listed(); d.feed.symbols++ {
		m, _ := d.tradingStatus(d.engine.Symbol(d.feed.symbols))
		d.broadcast(m)
	}
}

func (d *Desk) tradingStatus(symbol market.Symbol) (m *pitch.Message, listed bool) {
	status, listed := d.engine.Status(symbol)
	m = d.compose(pitch.TradingStatus, 0)
	if m.Symbol, m.Status, m.RegSHO = symbol, pitch.Trading, status.PriceTest; status.Halted {
		m.Status = pitch.Halted
	}
	return m, listed
}

// FeedImage gives the number of the feed's next message, and the messages that make the book as its readers have it now.
func (d *Desk) FeedImage() (next uint32, image iter.Seq[[]byte]) {
	f := &d.feed
	return max(1, f.sequence+1), func(yield func([]byte) bool) {
		if !f.open || !yield(appendTime(f.bytes[:0], f.second)) {
			return
		}
		for i := range f.symbols {
			if m, _ := d.tradingStatus(d.engine.Symbol(i)); !yield(m.Append(f.bytes[:0])) {
				return
			}
		}
		for symbol, side := range d.sides {
			for _, s := range d.shownInOrder(symbol, side) {
				m := d.composeAdd(&s, symbol, side)
				if m.Shortest(); !yield(m.Append(f.bytes[:0])) {
					return
				}
			}
		}
	}
}

func (d *Desk) shownInOrder(symbol market.Symbol, side market.Side) (all []shown) {
	for view := range d.engine.Orders(symbol, side) {
		if s := d.feed.shown.Items[d.orders.named(view.ID).slot]; s.Qty != 0 {
			all = append(all, s)
		}
	}
	slices.SortFunc(all, func(a, b shown) int { return cmp.Compare(a.Queued, b.Queued) })
	return all
}
