package wirebench

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
	"lowlat/internal/server/process"
	"lowlat/wire/shm"
)

const patience = 10 * time.Second

var errSilent = errors.New("nothing came for " + patience.String())

// A link is the client's end of a transport.
type link struct {
	end
	waiter
}

// A waiter spins, and with one CPU yields it between tries.
type waiter struct{ yielding bool }

func newWaiter() waiter { return waiter{yielding: cpu.Usable() == 1} }

// source never blocks, but for a socket that is left blocking.
type source interface {
	TryRead([]byte) (int, error)
	Close() error
}

type end interface {
	source
	TryWrite([]byte) (int, error)
}

func dial(transport string, server *process.Server) (link, error) {
	if transport != "shm" {
		return dialTCP(transport, server.Addr["BOE"])
	}
	conn, err := shm.Dial(context.Background(), server.Addr["shm"])
	return link{conn, newWaiter()}, err
}

// dialTCP gives gnet a client that sleeps, since its event loop and the matching thread need the two CPUs.
func dialTCP(transport, addr string) (link, error) {
	l := link{waiter: newWaiter()}
	conn, err := net.DialTimeout("tcp", addr, patience)
	if err == nil {
		l.end, err = detach(conn.(*net.TCPConn), transport == "gnet")
	}
	return l, err
}

func (l link) send(data []byte) error {
	for len(data) != 0 {
		n, err := l.until(l.TryWrite, data)
		if err != nil {
			return err
		}
		data = data[n:]
	}
	return nil
}

func (l link) receive(into []byte) (int, error) { return l.until(l.TryRead, into) }

// until spins, and looks at the clock only in a wait of milliseconds.
func (w waiter) until(try func([]byte) (int, error), data []byte) (int, error) {
	var since time.Time
	for tries := 1; ; tries++ {
		if n, err := try(data); n > 0 || err != nil {
			return n, err
		}
		switch {
		case tries%(1<<12) != 0 && w.yielding:
			cpu.Yield()
		case tries%(1<<12) != 0:
		case since.IsZero():
			since = time.Now()
		case time.Since(since) > patience:
			return 0, errSilent
		}
	}
}

// socket is out of Go's poller.
type socket struct {
	fd       int
	blocking bool
}

type polledConn interface {
	File() (*os.File, error)
	Close() error
}

func detach(conn polledConn, blocking bool) (*socket, error) {
	defer conn.Close() //nolint:errcheck // the duplicate keeps the connection
	polled, err := conn.File()
	if err != nil {
		return nil, err
	}
	defer polled.Close() //nolint:errcheck // likewise
	fd, err := unix.FcntlInt(polled.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	timeout := unix.NsecToTimeval(int64(patience))
	return &socket{fd: fd, blocking: blocking}, errors.Join(unix.SetNonblock(fd, !blocking),
		unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &timeout), unix.SetsockoptTimeval(fd, unix.SOL_SOCKET, unix.SO_SNDTIMEO, &timeout))
}

func (s *socket) TryRead(into []byte) (int, error) {
	n, err := unix.Read(s.fd, into)
	if n == 0 && err == nil {
		return 0, io.EOF
	}
	return s.outcome(n, err)
}

// discard drops the datagrams that are waiting, and does not wait for more.
func (s *socket) discard(scratch []byte) {
	for err := error(nil); err == nil; {
		_, _, err = unix.Recvfrom(s.fd, scratch, unix.MSG_DONTWAIT)
	}
}

func (s *socket) TryWrite(data []byte) (int, error) { return s.outcome(unix.Write(s.fd, data)) }
func (s *socket) Close() error                      { return unix.Close(s.fd) }

func (s *socket) outcome(n int, err error) (int, error) {
	switch errno, _ := err.(unix.Errno); { //nolint:errorlint // never wrapped
	case errno == unix.EAGAIN && s.blocking:
		return 0, errSilent
	case errno == unix.EAGAIN || errno == unix.EINTR:
		return 0, nil
	}
	return max(n, 0), err
}
