package fixclient

import (
	"errors"
	"fmt"
	"io"
	"os"

	"lowlat/internal/orderentry/fix"
)

const receiveBytes = 128 << 10

type inbox struct {
	buffer  []byte
	unread  []byte // within buffer
	message fix.Message
	number  uint32 // of the last message
}

// Receive gives the next message, which is valid until the next call. It answers a Test Request itself.
//
// It gives io.EOF for a Logout that was asked for, and a Refusal as an error. If the connection has
// a read deadline, it gives os.ErrDeadlineExceeded and may be called again. Every other error is final.
func (c *Client) Receive() (*fix.Message, error) {
	m := &c.in.message
	if err := c.in.next(c.conn); err != nil {
		return nil, err
	}
	if m.Type == fix.Logout && c.loggedOut {
		return nil, io.EOF
	}
	if err := Refusal(m); err != nil {
		return nil, err
	}
	c.in.number++
	if number, _ := fix.Number(m.Get(fix.MsgSeqNum)); number != c.in.number {
		return nil, fmt.Errorf("the exchange sent MsgSeqNum %q, not %d", m.Get(fix.MsgSeqNum), c.in.number)
	}
	if m.Type == fix.TestRequest {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.heartbeat(m.Get(fix.TestReqID))
	}
	return m, nil
}

// Buffered reports whether Receive has a message without reading.
func (c *Client) Buffered() bool {
	size, _ := fix.Split(c.in.unread, receiveBytes) // Receive reports a bad one
	return size > 0
}

func (in *inbox) next(conn io.Reader) error {
	for {
		size, err := fix.Split(in.unread, receiveBytes)
		if size > 0 && err == nil {
			err, in.unread = in.message.Parse(in.unread[:size]), in.unread[size:]
		}
		if err != nil {
			return fmt.Errorf("not a FIX stream: %w", err)
		}
		if size > 0 {
			return nil
		}
		kept := copy(in.buffer, in.unread)
		n, err := conn.Read(in.buffer[kept:])
		in.unread = in.buffer[:kept+n]
		if n == 0 && err != nil {
			return lost(err)
		}
	}
}

func lost(err error) error {
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // io.EOF is kept for a clean logout
	}
	return fmt.Errorf("connection lost: %w", err)
}
