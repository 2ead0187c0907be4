// Package shm is a byte stream between two processes on one Linux machine, through a pair of rings
// in shared memory. While bytes flow, neither end makes a system call, takes a lock or reads a clock.
//
// It also carries a PITCH feed from one writer to any number of readers: see DialFeed.
//
// A Unix socket hands over the memory, and stays open so that each end sees the other go. Neither
// end trusts what is in the memory. docs/shm.md has the layout and the handshake.
package shm

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"sync/atomic"
	"syscall"

	"lowlat/ring"
)

// Everything unusual about a connection is a bit of one word, so that the usual case is one load.
const (
	closed       uint32 = 1 << iota // by Close
	finished                        // by CloseWrite
	peerFinished                    // the peer will write no more
	peerGone                        // nor will it read
	readExpired
	writeExpired
)

var errPeerGone = fmt.Errorf("shm: the peer has gone: %w", syscall.EPIPE)

// Conn is one end of a connection. One goroutine at a time may read, and one may write or ask
// Delivered. Any may close it or set deadlines. It must be closed, even after the peer has gone.
type Conn struct {
	in    *ring.Reader
	out   *ring.Writer
	state atomic.Uint32

	socket *net.UnixConn
	memory []byte

	readDeadline, writeDeadline deadline
}

var _ net.Conn = (*Conn)(nil)

// newConn takes over socket and memory. In and out are the two halves of memory.
func newConn(socket *net.UnixConn, memory, in, out []byte) *Conn {
	c := &Conn{in: ring.NewReader(in), out: ring.NewWriter(out), socket: socket, memory: memory}
	runtime.AddCleanup(c, unmap, memory)
	go c.watch()
	return c
}

// watch follows the socket. A first byte is the peer's CloseWrite; anything else is its end.
func (c *Conn) watch() {
	var signal [1]byte
	if n, _ := c.socket.Read(signal[:]); n == 1 {
		c.state.Or(peerFinished)
		_, _ = c.socket.Read(signal[:])
	}
	c.state.Or(peerFinished | peerGone)
}

// TryRead copies out what has arrived, which may be nothing, and ignores deadlines. It gives io.EOF
// once the peer has finished, closed or died and all is read, and ring.ErrCursor if the peer broke the ring.
func (c *Conn) TryRead(p []byte) (int, error) {
	state := c.state.Load() // before the ring, or the peer's last bytes could be missed
	if c.in.Prefetch(); state&(closed|peerFinished) == 0 && c.in.Empty() {
		runtime.KeepAlive(c)
		return 0, nil
	}
	n, err := c.in.TryRead(p)
	switch {
	case c.state.Load()&closed != 0: // after the ring, whose memory Close blanks
		return 0, net.ErrClosed
	case n == 0 && err == nil && len(p) > 0 && state&peerFinished != 0:
		return 0, io.EOF
	}
	return n, err
}

// TryWrite publishes as much of p as fits, which may be nothing, and ignores deadlines.
func (c *Conn) TryWrite(p []byte) (int, error) {
	if state := c.state.Load(); state&(closed|finished) != 0 {
		return 0, net.ErrClosed
	} else if state&peerGone != 0 {
		return 0, errPeerGone
	}
	n, err := c.out.TryWrite(p)
	if c.state.Load()&closed != 0 {
		return n, net.ErrClosed
	}
	return n, err
}

// Read waits for at least one byte. It spins at first, and sleeps once the peer has long been quiet.
func (c *Conn) Read(p []byte) (int, error) {
	for idle := (idler{}); c.state.Load()&(readExpired|closed) != readExpired; idle.wait() {
		if n, err := c.TryRead(p); n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
	return 0, os.ErrDeadlineExceeded
}

// Write waits, as Read does, until all of p is in the ring.
func (c *Conn) Write(p []byte) (int, error) {
	written := 0
	for idle := (idler{}); c.state.Load()&(writeExpired|closed) != writeExpired; idle.wait() {
		n, err := c.TryWrite(p[written:])
		if written += n; written == len(p) || err != nil {
			return written, err
		}
		if n > 0 {
			idle = idler{}
		}
	}
	return written, os.ErrDeadlineExceeded
}

// Delivered reports whether the peer has read everything that was written.
func (c *Conn) Delivered() bool { return c.out.Drained() && c.state.Load()&closed == 0 }

// CloseWrite lets the peer read io.EOF after what has been written. Reading goes on.
func (c *Conn) CloseWrite() error {
	if before := c.state.Or(finished); before&closed != 0 {
		return net.ErrClosed
	} else if before&finished != 0 {
		return nil
	}
	_, err := c.socket.Write([]byte{endOfStream}) // the socket's buffer is empty, so this cannot block
	return err
}

// Close frees the socket and this end's hold on the memory. The peer can still read what was written.
// Another thread may be inside the rings, so their addresses stay valid until c is collected.
func (c *Conn) Close() error {
	if c.state.Or(closed)&closed != 0 {
		return net.ErrClosed
	}
	err := errors.Join(blank(c.memory), c.socket.Close())
	c.stopDeadlines()
	return err
}

// LocalAddr is that of the Unix socket.
func (c *Conn) LocalAddr() net.Addr { return c.socket.LocalAddr() }

// RemoteAddr is that of the Unix socket.
func (c *Conn) RemoteAddr() net.Addr { return c.socket.RemoteAddr() }
