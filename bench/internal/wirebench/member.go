package wirebench

import (
	"fmt"
	"strconv"
	"time"

	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

const (
	// The flow is a circle of limit orders on both sides, each followed by the cancel of an older one.
	circle  = 4096
	resting = 1024
	levels  = 64
	middle  = 100 * market.Dollar // inside the spread

	window = 2048 // the most messages in flight when pipelined
	burst  = 256  // in one write
)

var symbol = market.MustSymbol("ZVZZT")

func newOrder(fields ...boe.Field) boe.NewOrder {
	fields = append(fields, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity, boe.FieldRoutingInst)
	order := boe.NewOrder{OrderQty: 100, Bitfields: boe.MustSelect(boe.TypeNewOrder, fields...)}
	order.Optional.Symbol, order.Optional.Capacity, order.Optional.RoutingInst[0] = symbol, boe.Principal, boe.BookOnly
	return order
}

// member sends frames that were encoded beforehand, and reads no more of an answer than its type.
type member struct {
	link
	echoed   bool
	frames   []byte
	starts   []int // of each frame, and the end
	sent     int
	answered int
	buffer   []byte
	unread   []byte
}

func newMember(l link, echoed bool) *member {
	m := &member{link: l, echoed: echoed, buffer: make([]byte, 256<<10)}
	id := func(i int) boe.ClOrdID { return boe.MakeClOrdID(strconv.Itoa((i + circle) % circle)) }
	order := newOrder()
	for i := range circle {
		away := market.Price(1+i*37/2%levels) * market.Cent
		if order.ClOrdID, order.Side, order.Optional.Price = id(i), boe.Buy, middle-away; i%2 == 1 {
			order.Side, order.Optional.Price = boe.Sell, middle+away
		}
		for _, message := range []boe.Message{&order, &boe.CancelOrder{OrigClOrdID: id(i - resting)}} {
			m.starts, m.frames = append(m.starts, len(m.frames)), message.Append(m.frames)
		}
	}
	m.starts = append(m.starts, len(m.frames))
	return m
}

func (m *member) logIn(session int) error {
	var request boe.LoginRequest
	boe.Pad(request.Username[:], server.SandboxUsername)
	boe.Pad(request.Password[:], server.SandboxPassword)
	boe.Pad(request.SessionSubID[:], strconv.Itoa(session))
	if err := m.send(request.Append(nil)); err != nil {
		return err
	}
	for {
		switch frame, err := m.frame(); {
		case err != nil:
			return fmt.Errorf("log in: %w", err)
		case boe.TypeOf(frame) == boe.TypeReplayComplete:
			return nil
		}
	}
}

// next takes up to n more frames, and fewer at the end of the circle.
func (m *member) next(n int) []byte {
	first := m.sent % (2 * circle)
	n = min(n, 2*circle-first)
	m.sent += n
	return m.frames[m.starts[first]:m.starts[first+n]]
}

func (m *member) frame() ([]byte, error) {
	for {
		frame, rest, err := boe.Split(m.unread)
		if frame != nil || err != nil {
			m.unread = rest
			return frame, err
		}
		kept := copy(m.buffer, m.unread)
		n, err := m.receive(m.buffer[kept:])
		if err != nil {
			return nil, err
		}
		m.unread = m.buffer[:kept+n]
	}
}

// answer waits for that of the oldest message.
func (m *member) answer() error {
	want := boe.TypeOrderCancelled
	if m.answered%2 == 0 {
		want = boe.TypeOrderAcknowledgment
	} else if m.answered < 2*resting {
		want = boe.TypeCancelRejected
	}
	if err := m.expect(want); err != nil {
		return fmt.Errorf("message %d of %d: %w", m.answered+1, m.sent, err)
	}
	m.answered++
	return nil
}

func (m *member) expect(want boe.Type) error {
	frame, err := m.frame()
	for err == nil && boe.TypeOf(frame) == boe.TypeServerHeartbeat {
		frame, err = m.frame()
	}
	if err != nil {
		return fmt.Errorf("await %v: %w", want, err)
	}
	if boe.TypeOf(frame) != want && !m.echoed {
		return fmt.Errorf("the exchange sent %v, not %v", boe.TypeOf(frame), want)
	}
	return nil
}

// pingPong has one message in flight, and times those that are orders.
func (m *member) pingPong(length time.Duration, times histogram) error {
	for start := time.Now(); ; {
		frame, before := m.next(1), time.Since(start)
		if err := m.roundTrip(frame); err != nil {
			return err
		}
		after := time.Since(start)
		_ = times.RecordValue(int64(after - before)) // a link gives up long before the histogram's end
		if err := m.roundTrip(m.next(1)); err != nil || after >= length {
			return err
		}
	}
}

func (m *member) roundTrip(frame []byte) error {
	if err := m.send(frame); err != nil {
		return err
	}
	return m.answer()
}

func (m *member) pipeline(messages, window int) (err error) {
	for m.answered < messages && err == nil {
		if m.sent < messages && m.sent-m.answered <= window-burst {
			err = m.send(m.next(min(burst, messages-m.sent)))
		} else {
			err = m.answer()
		}
	}
	return err
}
