package wirebench

import (
	"errors"
	"fmt"
	"time"

	"lowlat/wire/boe"
)

const (
	window = 2048 // the most messages in flight when pipelined
	burst  = 256  // in one write
)

// member sends messages that were encoded outside the time that it takes, and reads no more of an answer than its type.
type member struct {
	link
	dialect   dialect
	echoed    bool
	bookless  bool      // the server may grant the cancel of an order that it never had
	sendUntil time.Time // ends a pipeline early, unless it is zero

	loggedInAfter time.Duration
	sent          int
	answered      int
	buffer        []byte
	unread        []byte
}

func newMember(d dialect) *member { return &member{dialect: d, buffer: make([]byte, 256<<10)} }

// attend does work in a session, and closes the link.
func (m *member) attend(session int, work func(*member) error) (err error) {
	defer func() { err = errors.Join(err, m.Close()) }()
	if m.echoed {
		return work(m)
	}
	start := time.Now()
	if err := m.dialect.logIn(m, session); err != nil {
		return fmt.Errorf("log in: %w", err)
	}
	m.loggedInAfter = time.Since(start)
	if err := work(m); err != nil {
		return err
	}
	if err := m.dialect.logOut(m); err != nil {
		return fmt.Errorf("log out: %w", err)
	}
	return nil
}

// ask passes over whatever comes before the answer.
func (m *member) ask(request []byte, answer boe.Type) error {
	if err := m.send(request); err != nil {
		return err
	}
	for start := time.Now(); time.Since(start) < patience; {
		if kind, err := m.kind(); err != nil || kind == answer {
			return err
		}
	}
	return fmt.Errorf("no answer came in %v", patience)
}

func (m *member) next(n int) []byte {
	messages, count := m.dialect.next(n)
	m.sent += count
	return messages
}

// kind waits for a message.
func (m *member) kind() (boe.Type, error) {
	for {
		kind, size, err := m.dialect.cut(m.unread)
		if size > 0 || err != nil {
			m.unread = m.unread[size:]
			return kind, err
		}
		kept := copy(m.buffer, m.unread)
		n, err := m.receive(m.buffer[kept:])
		if err != nil {
			return 0, err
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
	kind, err := m.kind()
	for err == nil && kind == boe.TypeServerHeartbeat {
		kind, err = m.kind()
	}
	switch {
	case err != nil:
		return fmt.Errorf("await %v: %w", want, err)
	case kind == want, m.echoed, m.bookless && want == boe.TypeCancelRejected && kind == boe.TypeOrderCancelled:
		return nil
	}
	return fmt.Errorf("the exchange sent %v, not %v", kind, want)
}

// warmPingPong warms up for a tenth of the length first.
func (m *member) warmPingPong(length time.Duration, times histogram) error {
	if err := m.pingPong(length/10, newHistogram()); err != nil {
		return err
	}
	return m.pingPong(length, times)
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
			if !m.sendUntil.IsZero() && time.Now().After(m.sendUntil) {
				messages = m.sent
			}
		} else {
			err = m.answer()
		}
	}
	return err
}
