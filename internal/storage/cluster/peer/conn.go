package peer

import (
	"context"
	"errors"
	"net"
	"os"
	"time"
)

// held is a connection that ends with its Layer. Raft's Shutdown waits for the calls in progress, and interrupts none.
type held struct {
	net.Conn
	release func() bool
}

func (l *Layer) hold(conn net.Conn) net.Conn {
	return &held{conn, context.AfterFunc(l.open, func() { _ = conn.Close() })}
}

func (c *held) Close() error {
	c.release()
	return c.Conn.Close()
}

// called is a connection on which calls come in. It may be quiet between them, but not in the middle of one:
// Raft reads a snapshot with no deadline, and meanwhile neither votes nor hears a new leader.
type called struct {
	net.Conn
	patience time.Duration
	midCall  bool // something has come since the last answer
}

func (c *called) Read(p []byte) (int, error) {
	var deadline time.Time
	if c.midCall {
		deadline = time.Now().Add(c.patience)
	}
	_ = c.SetReadDeadline(deadline) // if it fails, so does the read
	n, err := c.Conn.Read(p)
	if c.midCall = true; errors.Is(err, os.ErrDeadlineExceeded) {
		_ = c.Close() // or Raft would wait again, to discard the rest
	}
	return n, err
}

func (c *called) Write(p []byte) (int, error) {
	c.midCall = false
	return c.Conn.Write(p)
}
