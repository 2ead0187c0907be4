package fixclient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Client is a session that is logged on. One goroutine uses it, and another of its own sends the heartbeats.
type Client struct {
	conn io.ReadWriteCloser
	in   inbox

	mu        sync.Mutex // for the rest
	writer    *Writer
	out       []byte
	spoke     bool // since the keeper last looked
	loggedOut bool
	err       error // of a write, after which there is no other

	closed chan struct{}
	keeper sync.WaitGroup
}

var errUnanswered = errors.New("the exchange closed the connection with no answer to the Logon, as it does if the session is in use")

// LogOn starts both sides' numbers from 1. It closes conn if it fails.
func LogOn(ctx context.Context, conn io.ReadWriteCloser, id Identity) (*Client, error) {
	c := &Client{conn: conn, in: inbox{buffer: make([]byte, receiveBytes)}, writer: NewWriter(id), closed: make(chan struct{})}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	interval, err := c.greet()
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		_ = conn.Close() // err says more
		return nil, err
	}
	c.keeper.Go(func() { c.keepAlive(interval) })
	return c, nil
}

// greet gives the HeartBtInt in force.
func (c *Client) greet() (time.Duration, error) {
	c.out = c.writer.Logon(c.out)
	if err := c.Flush(); err != nil {
		return 0, err
	}
	m, err := c.Receive()
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return 0, errUnanswered
	case err != nil:
		return 0, err
	case m.Type != fix.Logon:
		return 0, fmt.Errorf("the exchange answered the Logon with MsgType %q", m.Get(fix.MsgType))
	}
	seconds, _ := fix.Number(m.Get(fix.HeartBtInt))
	return cmp.Or(time.Duration(seconds)*time.Second, heartBtInt), nil
}

// keepAlive looks twice an interval, so that no silence outlasts one.
func (c *Client) keepAlive(interval time.Duration) {
	ticker := time.NewTicker(interval / 2)
	defer ticker.Stop()
	for {
		select {
		case <-c.closed:
			return
		case <-ticker.C:
		}
		c.mu.Lock()
		if !c.spoke {
			c.heartbeat(nil)
		}
		c.spoke = false
		c.mu.Unlock()
	}
}

// heartbeat leaves a failure for the next Flush to report.
func (c *Client) heartbeat(testReqID []byte) {
	if !c.loggedOut {
		c.out = c.batch().Heartbeat(c.out, testReqID)
		c.flush()
	}
}

// batch gives the Writer, with the time of the first message that is buffered.
func (c *Client) batch() *Writer {
	if len(c.out) == 0 {
		c.writer.Stamp()
	}
	return c.writer
}

// Enter buffers what Writer.Enter makes.
func (c *Client) Enter(o client.Order) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.out = c.batch().Enter(c.out, o)
}

// Cancel buffers what Writer.Cancel makes.
func (c *Client) Cancel(target boe.ClOrdID, o client.Order) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.out = c.batch().Cancel(c.out, target, o)
}

// Replace buffers what Writer.Replace makes.
func (c *Client) Replace(target boe.ClOrdID, o client.Order) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.out = c.batch().Replace(c.out, target, o)
}

// Flush sends what is buffered, in one write.
func (c *Client) Flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	return c.err
}

func (c *Client) flush() {
	if c.err == nil && len(c.out) > 0 {
		if _, err := c.conn.Write(c.out); err != nil {
			c.err = lost(err)
		}
		c.spoke = true
	}
	c.out = c.out[:0]
}

// Logout flushes, and asks to end the session. Receive then gives the remaining messages, and io.EOF.
func (c *Client) Logout() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.out, c.loggedOut = c.batch().Logout(c.out), true
	c.flush()
	return c.err
}

// Close drops the connection. Call it once, after Logout too.
func (c *Client) Close() error {
	close(c.closed)
	defer c.keeper.Wait()
	return c.conn.Close()
}
