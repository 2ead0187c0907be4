package gateway

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/guard"
)

// relays end TLS, which the transports cannot: each passes the clear text over a socket pair.
type relays struct {
	running sync.WaitGroup
	open    sync.Map // of *tls.Conn
	count   atomic.Int64

	logging  sync.Mutex
	refusals guard.Throttle
}

// descriptors counts those beyond the one that each transport holds.
func (r *relays) descriptors() int { return 2 * int(r.count.Load()) }

// start takes over a member's connection, and gives the transport's end. The time allowed for a login covers the handshake.
func (r *relays) start(member *tls.Conn, log *slog.Logger) (net.Conn, error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("relay TLS: %w", err), member.Close())
	}
	near, nearErr := adopt(ends[0])
	far, err := adopt(ends[1])
	if err = errors.Join(nearErr, err); err != nil {
		for _, conn := range []net.Conn{near, far, member} {
			if conn != nil {
				_ = conn.Close() // the first error is the cause
			}
		}
		return nil, fmt.Errorf("relay TLS: %w", err)
	}
	r.count.Add(1)
	r.open.Store(member, nil)
	r.running.Go(func() {
		r.relay(member, near.(*net.UnixConn), log)
		r.open.Delete(member)
		r.count.Add(-1)
	})
	return far, nil
}

// relay ignores the errors that mean only that one end has gone.
func (r *relays) relay(member *tls.Conn, transport *net.UnixConn, log *slog.Logger) {
	var inward sync.WaitGroup
	inward.Go(func() {
		if err := member.Handshake(); err != nil {
			r.warn(log, member.RemoteAddr(), err)
		}
		_, _ = io.Copy(transport, member)
		_ = transport.CloseWrite()
	})
	_, _ = io.Copy(impatient{member}, transport)
	_ = transport.Close()
	_ = member.SetReadDeadline(time.Now().Add(lingerFor))
	inward.Wait()
	_ = member.Close()
}

func (r *relays) warn(log *slog.Logger, from net.Addr, cause error) {
	r.logging.Lock()
	defer r.logging.Unlock()
	r.refusals.Log = log
	r.refusals.Warn(time.Now(), "the TLS handshake failed", "from", from, "cause", cause)
}

// impatient fails a write that the member does not take, since the relay cannot see that the gateway has given up on it.
type impatient struct{ net.Conn }

func (c impatient) Write(data []byte) (int, error) {
	_ = c.SetWriteDeadline(time.Now().Add(longStall)) // if it fails, so does the write
	return c.Conn.Write(data)
}

// end comes after the transport has closed its ends, and gives the relays a moment to pass on the last bytes.
func (r *relays) end() {
	cut := time.AfterFunc(lingerFor, func() {
		for member := range r.open.Range {
			_ = member.(*tls.Conn).NetConn().Close()
		}
	})
	defer cut.Stop()
	r.running.Wait()
}
