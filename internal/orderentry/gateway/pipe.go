package gateway

import (
	"errors"
	"io"
	"net"
	"syscall"

	"golang.org/x/sys/unix"
)

// A pipe is a connection that never blocks: a read or write with nothing to do gives 0 and no error.
type pipe interface {
	TryRead([]byte) (int, error)
	TryWrite([]byte) (int, error)
	CloseWrite() error
	Delivered() bool
	Close() error
}

// pipeWire is a Wire of the poll transport.
type pipeWire struct {
	pipe
	loop    *pollLoop
	conn    *Conn
	fd      int // -1 for shared memory
	backlog []byte
	sent    int // of backlog
	stuffed bool
	closed  bool
}

func (w *pipeWire) Write(data []byte) {
	if w.push(); w.Backlog() == 0 {
		data = data[w.try(data):]
	}
	if len(data) == 0 || w.closed {
		return
	}
	if w.sent > w.Backlog() {
		w.backlog, w.sent = w.backlog[:copy(w.backlog, w.backlog[w.sent:])], 0
	}
	if w.backlog = append(w.backlog, data...); !w.stuffed {
		w.stuffed, w.loop.stuffed = true, append(w.loop.stuffed, w)
	}
}

func (w *pipeWire) push() {
	if w.Backlog() != 0 {
		w.sent += w.try(w.backlog[w.sent:])
	}
}

func (w *pipeWire) try(data []byte) int {
	if w.closed {
		return 0
	}
	n, err := w.TryWrite(data)
	if err != nil {
		w.fail(err)
		return 0
	}
	return n
}

func (w *pipeWire) Backlog() int {
	if w.closed {
		return 0
	}
	return len(w.backlog) - w.sent
}

func (w *pipeWire) CloseWrite() {
	if !w.closed {
		_ = w.pipe.CloseWrite() // a read will find what is wrong
	}
}

func (w *pipeWire) Delivered() bool { return w.closed || w.pipe.Delivered() }

// fail logs a mapping that its client has damaged. A socket that breaks is no news.
func (w *pipeWire) fail(cause error) {
	if g := w.loop.gateway; w.fd < 0 && !errors.Is(cause, io.EOF) && !errors.Is(cause, syscall.EPIPE) {
		g.refusals.Warn(g.now, "a shared-memory connection ended", "cause", cause)
	}
	w.Close()
}

func (w *pipeWire) Close() {
	if w.closed {
		return
	}
	if w.closed, w.loop.untidy = true, true; w.fd >= 0 {
		w.loop.ready.remove(w)
	}
	_ = w.pipe.Close()
	w.loop.closed(w.conn)
}

// detach takes a socket away from Go's poller, which would otherwise wake a thread for each of its packets.
func detach(conn net.Conn) (fd int, err error) {
	defer conn.Close() //nolint:errcheck // the duplicate keeps the connection
	socket, is := conn.(syscall.Conn)
	if !is {
		return -1, errors.New("the connection has no socket")
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return -1, err
	}
	var dupErr error
	err = raw.Control(func(was uintptr) { fd, dupErr = unix.FcntlInt(was, unix.F_DUPFD_CLOEXEC, 0) })
	return fd, errors.Join(err, dupErr)
}

// socketPipe is a non-blocking socket.
type socketPipe int

func (s socketPipe) TryRead(into []byte) (int, error) {
	n, err := unix.Read(int(s), into)
	if n == 0 && err == nil {
		return 0, io.EOF
	}
	return attempt(n, err)
}

func (s socketPipe) TryWrite(data []byte) (int, error) { return attempt(unix.Write(int(s), data)) }
func (s socketPipe) CloseWrite() error                 { return unix.Shutdown(int(s), unix.SHUT_WR) }
func (s socketPipe) Delivered() bool                   { return acknowledged(int(s)) }
func (s socketPipe) Close() error                      { return unix.Close(int(s)) }

func attempt(n int, err error) (int, error) {
	if err == unix.EAGAIN || err == unix.EINTR { //nolint:errorlint // never wrapped, and this is the hot loop
		return 0, nil
	}
	return max(n, 0), err
}
