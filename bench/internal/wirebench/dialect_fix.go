package wirebench

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"lowlat/bench/internal/fixclient"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	fixSender      = "BENCH"
	longestMessage = 64 << 10
)

// fixDialect is one session, whose numbers run on from connection to connection. Each message has a number
// and a time of its own, so there is no circle to send again: a pipelined turn is encoded before it begins.
type fixDialect struct {
	writer          *fixclient.Writer
	orders, cancels [circle]client.Order
	encoded         int    // messages of the flow, for this connection
	logon           []byte // for this connection
	ahead           frames
	leaving         bool
	message         fix.Message
}

func newFIX() *fixDialect {
	d := &fixDialect{writer: fixclient.NewWriter(fixclient.Identity{SenderCompID: fixSender, TargetCompID: fixclient.DefaultVenue})}
	for i := range circle {
		d.orders[i], d.cancels[i] = flowOrder(i), flowOrder(i)
		d.cancels[i].ID = boe.MakeClOrdID("c" + strconv.Itoa(i))
	}
	return d
}

// prepare readies the next connection, and encodes so many of its messages.
func (d *fixDialect) prepare(messages int) {
	d.writer.Stamp()
	d.encoded, d.leaving, d.logon = 0, false, d.writer.Logon(d.logon[:0])
	d.encode(messages)
}

func (d *fixDialect) encode(messages int) {
	d.ahead = frames{bytes: d.ahead.bytes[:0], ends: d.ahead.ends[:0]}
	for i := range messages {
		if i%burst == 0 {
			d.writer.Stamp()
		}
		place := d.encoded / 2 % circle
		if d.encoded%2 == 0 {
			d.ahead.add(d.writer.Enter(d.ahead.bytes, d.orders[place]))
		} else {
			older := (place + circle - resting) % circle
			d.ahead.add(d.writer.Cancel(d.ahead.bytes, d.orders[older].ID, d.cancels[older]))
		}
		d.encoded++
	}
}

func (d *fixDialect) next(n int) (messages []byte, count int) {
	if d.ahead.taken == len(d.ahead.ends) {
		d.encode(n)
	}
	return d.ahead.next(n)
}

// cut parses only a message that is not of the flow, since the client reads no more of BOE's than their type.
func (d *fixDialect) cut(stream []byte) (boe.Type, int, error) {
	size, err := fix.Split(stream, longestMessage)
	if size == 0 || err != nil {
		return 0, 0, err
	}
	frame := stream[:size]
	switch fix.Type(valueAfter(frame, "\x0135=")) {
	case fix.CancelReject:
		return boe.TypeCancelRejected, size, nil
	case fix.ExecutionReport:
		switch valueAfter(frame, "\x01150=") {
		case '0':
			return boe.TypeOrderAcknowledgment, size, nil
		case '4':
			return boe.TypeOrderCancelled, size, nil
		}
	case fix.Logon:
		return boe.TypeLoginResponse, size, nil
	case fix.Heartbeat:
		return boe.TypeServerHeartbeat, size, nil
	case fix.Logout:
		if d.leaving {
			return boe.TypeLogout, size, nil
		}
	}
	if err := d.message.Parse(frame); err != nil {
		return 0, 0, err
	}
	return 0, 0, cmp.Or(fixclient.Refusal(&d.message), fmt.Errorf("the exchange sent %q", bytes.ReplaceAll(frame, []byte{fix.SOH}, []byte("|"))))
}

// valueAfter gives a field's first character, or zero.
func valueAfter(frame []byte, field string) byte {
	_, rest, _ := bytes.Cut(frame, []byte(field))
	if len(rest) == 0 {
		return 0
	}
	return rest[0]
}

// logIn asks for none of the reports that were made while it was away.
func (d *fixDialect) logIn(m *member, _ int) error { return m.ask(d.logon, boe.TypeLoginResponse) }

// logOut waits for the acceptor to hang up, so that the session is free for the next connection.
func (d *fixDialect) logOut(m *member) error {
	d.writer.Number -= uint32(len(d.ahead.ends) - d.ahead.taken) // a turn may end before all are sent
	d.writer.Stamp()
	d.leaving = true
	if err := m.ask(d.writer.Logout(nil), boe.TypeLogout); err != nil {
		return err
	}
	if _, err := m.kind(); !errors.Is(err, io.EOF) {
		return cmp.Or(err, errors.New("a message came after the Logout"))
	}
	return nil
}
