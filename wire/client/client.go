// Package client is a member's end of a BOE session, for load generators and tests. It owns
// login, sequence numbers, heartbeats and buffering; the messages are those of package boe,
// or with Config.BOE3 those of package boe3.
//
// Sending and receiving allocate nothing. Any goroutine may send while one other receives.
// A member that sends without ever receiving is in the end cut off by the exchange.
//
// Given the addresses of a cluster, a Client fails over by itself: see Dial. For an exchange
// of several matching units, see DialUnits.
package client

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// Client is a session that is logged in.
type Client struct {
	conn    io.ReadWriteCloser
	version version
	_       pad
	out     outbox
	_       pad
	in      inbox
	_       pad

	silent  atomic.Bool     // the exchange fell silent, and conn was closed for that
	cluster *cluster        // nil unless it fails over
	swap    sync.Mutex      // lets others close conn, which the receiver replaces under this and out's lock
	life    context.Context // ends with Close
	keepers sync.WaitGroup
	close   func() error
}

// pad keeps a sending thread and a receiving one off each other's cache lines.
type pad [128]byte

// BOE has each side speak at least once a second, and gives up on the other after five.
const (
	tick           = 250 * time.Millisecond
	heartbeatTicks = 3
	silenceTicks   = 20
)

func newClient(conn io.ReadWriteCloser, v version) *Client {
	life, end := context.WithCancel(context.Background())
	c := &Client{conn: conn, version: v, life: life}
	c.out.buffer = make([]byte, 0, 2*flushBytes)
	c.in.buffer, c.in.messages = make([]byte, receiveBytes), newMessages()
	if v.boe3 {
		c.in.messages = newBOE3Messages()
	}
	c.close = sync.OnceValue(func() error {
		end()
		defer c.keepers.Wait()
		return c.hangUp()
	})
	return c
}

func (c *Client) hangUp() error {
	c.swap.Lock()
	defer c.swap.Unlock()
	if err := c.conn.Close(); c.cluster == nil || !errors.Is(err, net.ErrClosed) { // the receiver closes a lost leader's
		return err
	}
	return nil
}

// Close drops the connection, with whatever is not yet flushed. Call it after Logout too.
func (c *Client) Close() error { return c.close() }

// whenStill calls act whenever count has stood still for the given number of ticks.
// Watching a counter keeps the clock out of sending and receiving.
func (c *Client) whenStill(count *atomic.Uint64, ticks int, act func()) {
	c.keepers.Go(func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		for last, still := count.Load(), 0; ; {
			select {
			case <-c.life.Done():
				return
			case <-ticker.C:
			}
			if now := count.Load(); now != last {
				last, still = now, 0
			} else if still++; still == ticks {
				act()
				still = 0
			}
		}
	})
}

// abandon frees a receiver that waits on a silent exchange. If nobody is reading, the silence is ours.
func (c *Client) abandon() {
	if c.in.reads.Load()%2 == 1 {
		c.silent.Store(true)
		_ = c.hangUp() // the receiver reports ErrSilent, or fails over
	}
}
