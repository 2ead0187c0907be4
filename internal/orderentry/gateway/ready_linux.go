package gateway

import (
	"time"

	"golang.org/x/sys/unix"
)

// readiness says which of many sockets have bytes.
type readiness struct {
	epoll  int
	byFD   map[int32]*pipeWire
	events [128]unix.EpollEvent
	found  [128]*pipeWire
}

func newReadiness() (r *readiness, err error) {
	r = &readiness{byFD: map[int32]*pipeWire{}}
	r.epoll, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	return r, err
}

func (r *readiness) add(w *pipeWire) error {
	err := unix.EpollCtl(r.epoll, unix.EPOLL_CTL_ADD, w.fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(w.fd)})
	if err == nil {
		r.byFD[int32(w.fd)] = w
	}
	return err
}

func (r *readiness) remove(w *pipeWire) {
	_ = unix.EpollCtl(r.epoll, unix.EPOLL_CTL_DEL, w.fd, nil) // it was added
	delete(r.byFD, int32(w.fd))
}

// now gives those of all that are ready. The kernel takes them in turn if there are more than fit.
func (r *readiness) now([]*pipeWire) []*pipeWire {
	n, _ := unix.EpollWait(r.epoll, r.events[:], 0) // only a signal can fail it
	for i := range n {
		r.found[i] = r.byFD[r.events[i].Fd]
	}
	return r.found[:max(n, 0)]
}

func (r *readiness) await(most time.Duration) {
	_, _ = unix.EpollWait(r.epoll, r.events[:], int(most.Milliseconds()))
}

func (r *readiness) close() error { return unix.Close(r.epoll) }
