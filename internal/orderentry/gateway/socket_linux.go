package gateway

import "golang.org/x/sys/unix"

// acknowledged reports whether the peer has acknowledged every byte written to a socket.
func acknowledged(fd int) bool {
	queued, err := unix.IoctlGetInt(fd, unix.SIOCOUTQ)
	return err == nil && queued == 0
}
