package gateway

import (
	"errors"
	"fmt"
	"net"
	"os"

	"github.com/panjf2000/gnet/v2"
	"golang.org/x/sys/unix"
)

// A doorbell makes gnet's loop call OnTraffic, from any goroutine. It is a socket pair with one end
// in the loop, because gnet's own Wake and Execute allocate and its ticker runs outside the loop.
type doorbell struct {
	fd    int
	chime [1]byte
}

func newDoorbell(events *gnet.Client) (*doorbell, error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		return nil, fmt.Errorf("make the event loop's doorbell: %w", err)
	}
	bell := &doorbell{fd: ends[0]}
	unix.CloseOnExec(bell.fd)
	if err := bell.install(events, ends[1]); err != nil {
		bell.close()
		return nil, fmt.Errorf("install the event loop's doorbell: %w", err)
	}
	return bell, nil
}

func (d *doorbell) install(events *gnet.Client, fd int) error {
	conn, err := adopt(fd)
	if err != nil {
		return err
	}
	if err := unix.SetNonblock(d.fd, true); err != nil { // the loop rings too, and would wait for itself
		return errors.Join(err, conn.Close())
	}
	_, err = events.EnrollContext(conn, d)
	return err
}

// ring can fail only when the loop has stopped, or has chimes still to hear.
func (d *doorbell) ring()  { _, _ = unix.Write(d.fd, d.chime[:]) }
func (d *doorbell) close() { _ = unix.Close(d.fd) }

// adopt takes over a socket's descriptor.
func adopt(fd int) (net.Conn, error) {
	file := os.NewFile(uintptr(fd), "socket pair")
	defer file.Close() //nolint:errcheck // the result has a duplicate
	return net.FileConn(file)
}
