// Package pitchcodec turns the exchange's events about the displayed book into PITCH messages, and numbers them.
// They follow from the log alone, so a recovery or another node gives the same bytes with the same numbers.
package pitchcodec

import (
	"iter"
	"time"

	"lowlat/internal/exchange"
	"lowlat/wire/pitch"
)

// A Publisher takes each message of the feed, which is valid only during the call.
type Publisher func(sequence uint32, message []byte)

// Codec is one unit's feed.
type Codec struct {
	Publish  Publisher // if nil, the messages are only counted
	Sequence uint32    // of the last message
	Second   int64     // the Unix second of the last Time

	message pitch.Message // fields that its Type does not have are stale
	bytes   [pitch.MaxMessageSize]byte
}

// Encode publishes the message for an event from exchange.Opened on.
func (k *Codec) Encode(e *exchange.Event) {
	second := e.Time / 1e9
	if second != k.Second || e.Kind == exchange.Opened {
		k.Second = second
		k.number(appendTime(k.bytes[:0], second))
	}
	k.number(k.compose(e, uint32(e.Time-second*1e9)))
	if e.Kind == exchange.Closed {
		k.Sequence = 0
	}
}

func (k *Codec) compose(e *exchange.Event, offset uint32) []byte {
	m, s := &k.message, &e.Shown
	m.Offset, m.OrderID, m.Qty = offset, s.ID, s.Qty
	switch e.Kind {
	case exchange.Added:
		m.Type, m.Symbol, m.Side, m.Price, m.Flags = pitch.AddOrderLong, s.Symbol, s.Side, s.Price, pitch.Displayed
	case exchange.Deleted:
		m.Type = pitch.DeleteOrder
	case exchange.Requeued:
		m.Type, m.Price, m.Flags = pitch.ModifyOrderLong, s.Price, pitch.Displayed
	case exchange.Shrunk:
		m.Type = pitch.ReduceSizeLong
	case exchange.Executed:
		m.Type, m.ExecID = pitch.OrderExecuted, s.ExecID
		if s.Price != 0 {
			m.Type, m.Remaining, m.Price = pitch.OrderExecutedAtPrice, s.Remaining, s.Price
		}
	case exchange.Printed:
		m.Type, m.Symbol, m.Price, m.ExecID = pitch.TradeLong, s.Symbol, s.Price, s.ExecID
	case exchange.Status:
		m.Type, m.Symbol, m.Status, m.RegSHO = pitch.TradingStatus, s.Symbol, pitch.Trading, s.PriceTest
		if s.Halted {
			m.Status = pitch.Halted
		}
	case exchange.Opened:
		m.Type = pitch.UnitClear
	default:
		m.Type = pitch.EndOfSession
	}
	m.Shortest()
	return m.Append(k.bytes[:0])
}

func appendTime(dst []byte, unixSecond int64) []byte {
	hour, minute, second := time.Unix(unixSecond, 0).In(exchange.Eastern()).Clock()
	m := pitch.Message{Type: pitch.Time, Seconds: uint32(hour*3600 + minute*60 + second)}
	return m.Append(dst)
}

func (k *Codec) number(message []byte) {
	k.Sequence = k.Next()
	if k.Publish != nil {
		k.Publish(k.Sequence, message)
	}
}

// Next is the number of the next message. It is never zero.
func (k *Codec) Next() uint32 { return max(1, k.Sequence+1) }

// Image gives the messages that make the book as the feed's readers have it now.
func (k *Codec) Image(x *exchange.Exchange) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		book := x.Displayed()
		if book == nil || !yield(appendTime(k.bytes[:0], k.Second)) {
			return
		}
		for e := range book {
			if !yield(k.compose(e, 0)) {
				return
			}
		}
	}
}
