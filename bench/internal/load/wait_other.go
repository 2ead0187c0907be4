//go:build !linux

package load

import (
	"time"

	"golang.org/x/sys/unix"
)

// await sleeps until a descriptor is ready, a signal comes or the time runs out, and sets Revents.
// It sleeps in select because poll counts in milliseconds.
func await(fds []unix.PollFd, limit time.Duration) {
	var readable, writable unix.FdSet
	highest := -1
	for _, p := range fds {
		switch fd := int(p.Fd); {
		case fd >= unix.FD_SETSIZE:
			limit = 0
		case p.Events == unix.POLLIN:
			readable.Set(fd)
			highest = max(highest, fd)
		default:
			writable.Set(fd)
			highest = max(highest, fd)
		}
	}
	timeout := unix.NsecToTimeval(int64(limit))
	_, _ = unix.Select(highest+1, &readable, &writable, nil, &timeout) // the caller tries again
	_, _ = unix.Poll(fds, 0)
}

func sharpenTimers() {}
