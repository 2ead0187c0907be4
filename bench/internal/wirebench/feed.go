package wirebench

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"lowlat/core/market"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

// subscriber reads the feed, a block at a time.
type subscriber struct {
	source
	waiter
	buffer [pitch.MaxDatagram]byte
}

// skip drops what has gathered while nobody was reading.
func (s *subscriber) skip() {
	if udp, is := s.source.(*socket); is {
		udp.discard(s.buffer[:])
		return
	}
	for {
		n, err := s.TryRead(s.buffer[:])
		if n == 0 && !errors.Is(err, shm.ErrOverrun) {
			return
		}
	}
}

// awaitAdd decodes the feed up to an Add Order at the middle price, and gives the time at which its block was read.
func (s *subscriber) awaitAdd(add *pitch.Message, start time.Time) (time.Duration, error) {
	for deadline := time.Duration(0); ; {
		n, err := s.until(s.TryRead, s.buffer[:])
		read := time.Since(start)
		if err != nil {
			return 0, err
		}
		block, err := pitch.ParseBlock(s.buffer[:n])
		if err != nil {
			return 0, err
		}
		for block.Next(add) {
			if (add.Type == pitch.AddOrderShort || add.Type == pitch.AddOrderLong) && add.Price == middle && add.Symbol == symbol {
				return read, nil
			}
		}
		deadline = cmp.Or(deadline, read+patience)
		if read > deadline { // heartbeats keep the link from giving up
			return 0, errSilent
		}
	}
}

// ticker has one member show an order inside the spread, and another take it on seeing it in the feed.
// Each trade leaves the book as it was.
type ticker struct {
	maker, taker *member
	feed         *subscriber
	answered     int
}

func (t *ticker) run(length time.Duration, toFeed, toTrade histogram) error {
	var add pitch.Message
	order := newOrder(boe.FieldTimeInForce)
	order.ClOrdID, order.Side, order.Optional.Price, order.Optional.TimeInForce = boe.MakeClOrdID("tick"), boe.Buy, middle, boe.Day
	bid, reaction := order.Append(nil), order.Append(nil)
	order.Optional.TimeInForce = boe.IOC
	for start := time.Now(); ; {
		sent := time.Since(start)
		if err := t.maker.send(bid); err != nil {
			return err
		}
		tick, err := t.feed.awaitAdd(&add, start)
		if err != nil {
			return fmt.Errorf("await an Add Order on the feed: %w", err)
		}
		order.Optional.Symbol, order.Optional.Price, order.OrderQty, order.Side = add.Symbol, add.Price, add.Qty, boe.Buy
		if add.Side == market.Buy {
			order.Side = boe.Sell
		}
		if err := t.taker.send(order.Append(reaction[:0])); err != nil {
			return err
		}
		if err := t.taker.expect(boe.TypeOrderAcknowledgment); err != nil {
			return err
		}
		acknowledged := time.Since(start)
		_, _ = toFeed.RecordValue(int64(tick-sent)), toTrade.RecordValue(int64(acknowledged-tick))
		t.answered += 2
		err = errors.Join(t.taker.expect(boe.TypeOrderExecution), t.maker.expect(boe.TypeOrderAcknowledgment), t.maker.expect(boe.TypeOrderExecution))
		if err != nil || acknowledged >= length {
			return err
		}
	}
}
