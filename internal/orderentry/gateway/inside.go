package gateway

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// InsidePrefix begins the Usernames that are kept for Inside connections.
const InsidePrefix = "#"

// Inside is a BOE connection from within the process, for a gateway of another protocol. It logs in
// with no password and is never logged out for silence. Each of its order messages is followed by a
// Replay Complete, once the message is journalled and the answers that need no other venue are sent.
type Inside struct {
	net.Conn
	profile exchange.Profile
	day     atomic.Uint32
}

// Day gives the trading day, counted from 1, once the login has been accepted.
func (in *Inside) Day() uint32 { return in.day.Load() }

// Connect opens an Inside connection, whose login will be given the profile. Any goroutine may call it until Close.
func (t *Transport) Connect(profile exchange.Profile) (*Inside, error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		return nil, fmt.Errorf("connect to the BOE gateway: %w", err)
	}
	near, nearErr := adopt(ends[0])
	far, err := adopt(ends[1])
	in := &Inside{Conn: near, profile: profile}
	if err = errors.Join(nearErr, err); err == nil {
		err = t.enroll(far, in)
	}
	if err == nil {
		return in, nil
	}
	for _, end := range []net.Conn{near, far} {
		if end != nil {
			_ = end.Close() // the first error is the cause
		}
	}
	return nil, fmt.Errorf("connect to the BOE gateway: %w", err)
}

// adopt takes over a socket's descriptor.
func adopt(fd int) (net.Conn, error) {
	file := os.NewFile(uintptr(fd), "socket pair")
	defer file.Close() //nolint:errcheck // the result has a duplicate
	return net.FileConn(file)
}

func (g *Gateway) openInside(wire Wire, in *Inside) *Conn {
	c := g.Open(wire, netip.Addr{})
	c.inside, c.verdict = in, verdict{refusal{status: boe.LoginAccepted}, in.profile}
	return c
}

// heartbeat keeps an Inside connection to BOE's own interval, which its client counts on.
func (g *Gateway) heartbeat(c *Conn) time.Duration {
	if c.inside != nil {
		return time.Second
	}
	return g.config.Limits.Heartbeat
}

func (g *Gateway) markSettled(c *Conn) {
	if g.link.Settle(); c.state == live {
		g.send(c, new(boe.ReplayComplete).Append(g.block[:0]))
	}
}
