package load

import (
	"context"
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
	"lowlat/wire/shm"
)

// transport moves what bytes it can without waiting, which may be none.
type transport interface {
	TryRead(into []byte) (int, error)
	TryWrite(data []byte) (int, error)
	Close() error
}

// link is a transport as the client needs it. It stays out of Go's poller, whose timers are good
// to a millisecond only.
type link struct {
	transport
	fd      int32         // noDescriptor for shared memory
	readBy  time.Time     // when Read gives up
	timeout time.Duration // how long Write waits for room
	blocked atomic.Bool   // Write has had to wait; heartbeats write too
}

const (
	noDescriptor = -1
	sharedMemory = "shm:"
)

// noWait as readBy makes Read take only what has arrived.
var noWait time.Time

func dialLink(ctx context.Context, addr string, timeout time.Duration) (*link, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	l := &link{fd: noDescriptor, readBy: time.Now().Add(timeout), timeout: timeout}
	if path, shared := strings.CutPrefix(addr, sharedMemory); shared {
		conn, err := shm.Dial(ctx, path)
		l.transport = conn
		return l, err
	}
	s, err := dialSocket(ctx, addr)
	l.transport, l.fd = s, int32(s)
	return l, err
}

func (l *link) Read(into []byte) (int, error) {
	for {
		if n, err := l.TryRead(into); n > 0 || err != nil {
			return n, err
		}
		if l.readBy.IsZero() || !l.wait(unix.POLLIN, l.readBy) {
			return 0, os.ErrDeadlineExceeded
		}
	}
}

func (l *link) Write(data []byte) (written int, err error) {
	for by := noWait; ; {
		n, err := l.TryWrite(data[written:])
		if written += n; written == len(data) || err != nil {
			return written, err
		}
		if n > 0 || by.IsZero() {
			by = time.Now().Add(l.timeout)
		}
		l.blocked.Store(true)
		if !l.wait(unix.POLLOUT, by) {
			return written, errors.New("the exchange has stopped reading")
		}
	}
}

// wait returns when it is worth trying again, or false if the time is up.
func (l *link) wait(events int16, by time.Time) bool {
	left := time.Until(by)
	if l.fd == noDescriptor {
		cpu.Yield()
	} else if left > 0 {
		await([]unix.PollFd{{Fd: l.fd, Events: events}}, left)
	}
	return left > 0
}

// release frees the descriptor, once nothing else uses the link.
func (l *link) release() {
	if l.fd != noDescriptor {
		_ = unix.Close(int(l.fd))
	}
}
