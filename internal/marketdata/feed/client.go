package feed

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"

	"lowlat/wire/pitch"
)

// A client is a connection to the Gap Request Proxy or the Spin server.
type client struct {
	session
	conn   net.Conn
	limits *Limits
	reader *pitch.Reader
	block  pitch.Block
	buffer []byte

	requests chan pitch.Message // closed when reading ends
	readErr  error              // why it did
}

// readLogin takes not even a heartbeat before the Login.
func (c *client) readLogin() (login pitch.Message, err error) {
	if err := c.read(c.limits.Login); err != nil {
		return login, fmt.Errorf("before the login: %w", err)
	}
	if !c.block.Next(&login) || login.Type != pitch.Login {
		return login, errors.New("the first message was not a Login")
	}
	return login, nil
}

func (c *client) read(within time.Duration) (err error) {
	if err = c.conn.SetReadDeadline(time.Now().Add(within)); err == nil {
		c.block, err = c.reader.Read()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("it was silent for %v", within)
	}
	return err
}

// listen feeds requests, beginning with any that shared the Login's block.
func (c *client) listen(ctx context.Context) {
	c.requests = make(chan pitch.Message)
	go func() {
		defer close(c.requests)
		for ; c.readErr == nil; c.readErr = c.read(c.limits.Silence) {
			for m := (pitch.Message{}); c.block.Next(&m); {
				select {
				case c.requests <- m:
				case <-ctx.Done():
					return
				}
			}
		}
	}()
}

// send writes one unsequenced block, which with no message is a heartbeat.
func (c *client) send(unit uint8, messages ...pitch.Message) error {
	c.buffer = pitch.AppendBlock(c.buffer[:0], unit, 0, messages...)
	return c.write(c.buffer)
}

func (c *client) write(blocks []byte) (err error) {
	if err = c.conn.SetWriteDeadline(time.Now().Add(c.limits.Silence)); err == nil {
		_, err = c.conn.Write(blocks)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("it did not read for %v", c.limits.Silence)
	}
	return err
}

// left reports whether a client ended the connection itself.
func left(cause error) bool {
	return cause == nil || errors.Is(cause, io.EOF) || errors.Is(cause, syscall.ECONNRESET) || errors.Is(cause, syscall.EPIPE)
}
