package client

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"lowlat/wire/boe"
)

// receiveBytes holds the longest frame that a 16-bit length can describe, with room to spare.
const receiveBytes = 128 << 10

type inbox struct {
	buffer   []byte
	unread   []byte            // within buffer
	messages *[256]boe.Message // one of each type, decoded into again and again
	reads    atomic.Uint64     // odd during a read
	err      error             // how the session ended
	units    []uint8           // that the Login Response named
	received [256]uint32       // the last sequence number, by unit
}

// ErrSilent ends a session on which not even a heartbeat has arrived for five seconds.
var ErrSilent = errors.New("the exchange has been silent for 5 seconds")

// LogoutError is a Logout that the member did not ask for.
type LogoutError struct {
	Reason boe.LogoutReason
	Text   string
}

func (e *LogoutError) Error() string {
	return fmt.Sprintf("logged out by the exchange with reason %q: %q", rune(e.Reason), e.Text)
}

func newMessages() *[256]boe.Message {
	return &[256]boe.Message{
		boe.TypeLoginResponse:            new(boe.LoginResponse),
		boe.TypeLogout:                   new(boe.Logout),
		boe.TypeReplayComplete:           new(boe.ReplayComplete),
		boe.TypeOrderAcknowledgment:      new(boe.OrderAcknowledgment),
		boe.TypeOrderRejected:            new(boe.OrderRejected),
		boe.TypeOrderModified:            new(boe.OrderModified),
		boe.TypeOrderRestated:            new(boe.OrderRestated),
		boe.TypeUserModifyRejected:       new(boe.UserModifyRejected),
		boe.TypeOrderCancelled:           new(boe.OrderCancelled),
		boe.TypeCancelRejected:           new(boe.CancelRejected),
		boe.TypeOrderExecution:           new(boe.OrderExecution),
		boe.TypeTradeCancelOrCorrect:     new(boe.TradeCancelOrCorrect),
		boe.TypeMassCancelAcknowledgment: new(boe.MassCancelAcknowledgment),
		boe.TypePurgeRejected:            new(boe.PurgeRejected),
	}
}

// Receive waits for the next message, such as a *boe.OrderExecution, which is valid until the
// next call. It skips heartbeats.
//
// It gives io.EOF after a Logout that was asked for, and a *LogoutError after any other. If the
// connection has a read deadline, it gives os.ErrDeadlineExceeded and may be called again.
// Every other error is final. In a cluster it fails over first, as Dial describes.
func (c *Client) Receive() (boe.Message, error) {
	for c.in.err == nil {
		frame, rest, err := c.version.split(c.in.unread)
		c.in.unread = rest
		switch {
		case err != nil:
			c.in.err = fmt.Errorf("not a BOE stream: %w", err)
		case frame == nil:
			if err := c.read(); err != nil {
				if errors.Is(err, os.ErrDeadlineExceeded) {
					return nil, err
				}
				c.in.err = c.failOver(c.lost(err))
			}
		case !c.version.isHeartbeat(frame):
			var message boe.Message
			if message, c.in.err = c.decode(frame); message != nil {
				return message, nil
			}
		}
	}
	c.giveUp()
	return nil, c.in.err
}

// Received gives the last sequence number that Receive has given from each unit, as a later
// login's Config takes it. Only the goroutine that receives may call it.
func (c *Client) Received() (last []boe.UnitSequence) {
	for _, unit := range c.in.units {
		last = append(last, boe.UnitSequence{Unit: unit, Sequence: c.in.received[unit]})
	}
	return last
}

// Buffered reports whether Receive has a message without reading. When it has not, that is the
// time to Flush what the messages so far have prompted.
func (c *Client) Buffered() bool {
	frame, rest, _ := c.version.split(c.in.unread) // Receive reports a bad frame
	for frame != nil && c.version.isHeartbeat(frame) {
		frame, rest, _ = c.version.split(rest)
	}
	return frame != nil
}

func (c *Client) read() error {
	kept := copy(c.in.buffer, c.in.unread)
	c.in.reads.Add(1)
	n, err := c.conn.Read(c.in.buffer[kept:])
	c.in.reads.Add(1)
	c.in.unread = c.in.buffer[:kept+n]
	if n > 0 {
		return nil // an error that came with bytes comes again without them
	}
	return err
}

// decode gives neither a message nor an error if it has failed over.
func (c *Client) decode(frame []byte) (boe.Message, error) {
	if c.version.boe3 {
		return c.decodeBOE3(frame)
	}
	message := c.in.messages[boe.TypeOf(frame)]
	if message == nil {
		return nil, fmt.Errorf("the exchange sent %v: %w", boe.TypeOf(frame), boe.ErrType)
	}
	if err := message.Decode(frame); err != nil {
		return nil, fmt.Errorf("the exchange sent a bad %v: %w", boe.TypeOf(frame), err)
	}
	if header := boe.HeaderOf(frame); header.MatchingUnit != 0 {
		c.in.received[header.MatchingUnit] = header.SequenceNumber
		return message, nil
	}
	switch m := message.(type) {
	case *boe.Logout:
		return nil, c.loggedOut(m)
	case *boe.ReplayComplete:
		c.resume()
	}
	return message, nil
}

func (c *Client) loggedOut(logout *boe.Logout) error {
	if logout.Reason == boe.LogoutUser {
		return io.EOF
	}
	err := &LogoutError{Reason: logout.Reason, Text: logout.Text.String()}
	if logout.Reason == boe.LogoutAdmin { // the node is stopping, or no longer leads
		return c.failOver(err)
	}
	return err
}

// lost explains a failed read or write.
func (c *Client) lost(err error) error {
	if c.silent.Load() {
		return ErrSilent
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // io.EOF is kept for a clean logout
	}
	return fmt.Errorf("connection lost: %w", err)
}
