package load

import (
	"context"
	"errors"
	"io"
	"net"

	"golang.org/x/sys/unix"
)

// socket is the descriptor of a TCP connection that never blocks.
type socket int

func dialSocket(ctx context.Context, addr string) (socket, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", addr)
	if err != nil {
		return 0, err
	}
	defer func() { _ = conn.Close() }() // the duplicate keeps the connection
	raw, err := conn.(*net.TCPConn).SyscallConn()
	if err != nil {
		return 0, err
	}
	var duplicate int
	var dupErr error
	err = raw.Control(func(fd uintptr) { duplicate, dupErr = unix.FcntlInt(fd, unix.F_DUPFD_CLOEXEC, 0) })
	return socket(duplicate), errors.Join(err, dupErr)
}

func (s socket) TryRead(into []byte) (int, error) {
	n, err := unix.Read(int(s), into)
	if n == 0 && err == nil {
		return 0, io.EOF
	}
	return moved(n, err)
}

func (s socket) TryWrite(data []byte) (int, error) { return moved(unix.Write(int(s), data)) }

func moved(n int, err error) (int, error) {
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR) {
		return 0, nil
	}
	return max(n, 0), err
}

// Close ends the connection and wakes whoever waits on it. It keeps the descriptor, so that
// any goroutine may call it.
func (s socket) Close() error { return unix.Shutdown(int(s), unix.SHUT_RDWR) }
