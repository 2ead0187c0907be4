package subscribe

import (
	"errors"
	"net"

	"golang.org/x/sys/unix"
)

// hearOwnGroupOnly stops Linux from delivering every group that any socket has joined on the same port.
func hearOwnGroupOnly(socket *net.UDPConn, group net.IP) error {
	level, option := unix.IPPROTO_IP, unix.IP_MULTICAST_ALL
	if group.To4() == nil {
		level, option = unix.IPPROTO_IPV6, unix.IPV6_MULTICAST_ALL
	}
	raw, err := socket.SyscallConn()
	if err != nil {
		return err
	}
	controlErr := raw.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), level, option, 0) })
	return errors.Join(controlErr, err)
}
