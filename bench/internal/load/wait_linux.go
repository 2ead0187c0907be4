package load

import (
	"time"

	"golang.org/x/sys/unix"
)

// await sleeps until a descriptor is ready, a signal comes or the time runs out, and sets Revents.
func await(fds []unix.PollFd, limit time.Duration) {
	timeout := unix.NsecToTimespec(int64(limit))
	_, _ = unix.Ppoll(fds, &timeout, nil) // the caller tries again
}

// sharpenTimers takes away the 50 µs by which Linux may delay the calling thread's timers.
// If that is refused, the report's lateness shows it.
func sharpenTimers() { _ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0) }
