package gateway

import (
	"errors"
	"net"
	"slices"
	"time"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/wire/shm"
)

// Poller describes the thread of the poll transport. With no connection it sleeps.
type Poller struct {
	CPU    *int // as in engine.Config
	Drowsy bool // it also naps once its connections have been quiet for a while

	Hot func() (idle func()) // as in engine.Config
}

const (
	directSockets = 2  // up to this many, reading each is quicker than asking which is ready
	sharedPolls   = 64 // to one look at the sockets, which costs about as much

	// The clock is read after this many rounds that found nothing, or a sixteenth as many that found work.
	roundsPerLook = 64
	busyRound     = 16

	yieldAfter = 200 * time.Microsecond // of quiet, so that a client on the same CPU gets its turn
	restWithin = 200 * time.Microsecond // of work that waits for a quiet moment, such as a datagram that is not full
	napAfter   = 2 * time.Millisecond
	nap        = time.Millisecond
)

// pollLoop reads, matches if the engine is inline, and writes, with no call that sleeps.
type pollLoop struct {
	*Transport
	Poller
	arrivals chan arrival
	ready    *readiness

	sockets, shared []*pipeWire
	stuffed         []*pipeWire // have a backlog
	untidy          bool        // some of those are closed
	buffer          [readBytes]byte

	polled, worked time.Time
	rested         time.Time
	restOwed       bool // a turn has come since
}

type arrival struct {
	wire    *pipeWire
	who     caller
	counted chan error
}

func startPolling(t *Transport, config Poller) (wait func() error, err error) {
	l := &pollLoop{Transport: t, Poller: config, arrivals: make(chan arrival, 1)}
	if l.ready, err = newReadiness(); err != nil {
		return nil, err
	}
	t.enroll, t.gateway.config.polled = l.hand, true
	engine.LeaveRoom()
	return func() error {
		engine.Occupy(l.CPU, "polling", t.gateway.config.Log)
		l.run()
		for _, w := range slices.Concat(l.sockets, l.shared) {
			w.Close()
		}
		return l.ready.close()
	}, nil
}

// hand runs on another goroutine.
func (l *pollLoop) hand(conn net.Conn, who caller) (err error) {
	a := arrival{wire: &pipeWire{loop: l, fd: -1}, who: who, counted: make(chan error, 1)}
	if shared, is := conn.(*shm.Conn); is {
		a.wire.pipe = shared
	} else if a.wire.fd, err = detach(conn); err != nil {
		return err
	} else {
		a.wire.pipe = socketPipe(a.wire.fd)
	}
	for arrivals := l.arrivals; ; arrivals = nil {
		select {
		case arrivals <- a:
			l.gateway.wake()
		case err := <-a.counted:
			return err
		case <-l.done:
			if len(a.counted) != 0 {
				return <-a.counted
			}
			return errors.Join(net.ErrClosed, a.wire.pipe.Close())
		}
	}
}

func (l *pollLoop) admit(a arrival) {
	w := a.wire
	if w.fd < 0 {
		l.shared = append(l.shared, w)
	} else if err := l.ready.add(w); err != nil {
		a.counted <- errors.Join(err, w.pipe.Close())
		return
	} else {
		l.sockets = append(l.sockets, w)
	}
	w.conn = l.opened(w, a.who)
	a.counted <- nil
}

func (l *pollLoop) run() {
	idle := func() {}
	if l.Hot != nil {
		idle = l.Hot()
	}
	wakes := l.gateway.Wakes()
	for {
		busy := false
		for left := roundsPerLook; left > 0 && len(wakes) == 0; left-- {
			worked := l.round()
			if worked {
				busy, l.restOwed, left = true, true, left-busyRound
			} else if l.restOwed {
				l.restOwed = false
				l.gateway.Rest()
			}
		}
		idle()
		now := time.Now()
		if !l.restOwed || now.Sub(l.rested) >= restWithin {
			l.rested = now
			l.gateway.Rest()
		}
		if busy {
			l.worked = now
		} else {
			l.pause(now.Sub(l.worked))
		}
		if l.due(now) && l.attend(now) {
			return
		}
	}
}

// round gives every connection one read, and reports whether any had bytes.
func (l *pollLoop) round() (busy bool) {
	for i := 0; i < sharedPolls && len(l.shared) != 0 && !busy; i += len(l.shared) {
		busy = l.read(l.shared)
	}
	if busy && !l.gateway.config.SlowCommit {
		l.gateway.Flush()
	}
	sockets := l.sockets
	if len(sockets) > directSockets {
		sockets = l.ready.now(sockets)
	}
	busy = l.read(sockets) || busy
	l.gateway.Flush()
	if len(l.stuffed) != 0 {
		l.unstuff()
	}
	if l.untidy {
		isClosed := func(w *pipeWire) bool { return w.closed }
		l.sockets, l.shared, l.untidy = slices.DeleteFunc(l.sockets, isClosed), slices.DeleteFunc(l.shared, isClosed), false
	}
	return busy
}

func (l *pollLoop) read(wires []*pipeWire) (busy bool) {
	for _, w := range wires {
		if w.closed {
			continue
		}
		if n, err := w.TryRead(l.buffer[:]); n > 0 {
			l.gateway.Gather(w.conn, l.buffer[:n])
			busy = true
		} else if err != nil {
			w.fail(err)
		}
	}
	return busy
}

func (l *pollLoop) unstuff() {
	for i := 0; i < len(l.stuffed); i++ { //nolint:intrange // a write that fails can stuff others
		l.stuffed[i].push()
	}
	l.stuffed = slices.DeleteFunc(l.stuffed, func(w *pipeWire) bool {
		w.stuffed = w.Backlog() != 0
		return !w.stuffed
	})
}

func (l *pollLoop) pause(quiet time.Duration) {
	switch {
	case len(l.sockets)+len(l.shared) == 0 && !l.hurried():
		l.sleep(pollEvery)
	case l.Drowsy && quiet > napAfter && len(l.shared) == 0:
		l.ready.await(nap)
	case l.Drowsy && quiet > napAfter:
		time.Sleep(nap / 10)
	case quiet > yieldAfter || l.Drowsy:
		cpu.Yield()
	}
}

func (l *pollLoop) sleep(most time.Duration) {
	select {
	case <-l.gateway.Wakes():
		l.gateway.wake()
	case <-time.After(most):
	}
}

func (l *pollLoop) due(now time.Time) bool {
	if len(l.gateway.Wakes()) != 0 {
		<-l.gateway.Wakes()
		return true
	}
	since := now.Sub(l.polled)
	return since >= pollEvery || since >= busyPollEvery && l.hurried()
}

func (l *pollLoop) attend(now time.Time) (stopped bool) {
	for l.polled = now; len(l.arrivals) != 0; {
		l.admit(<-l.arrivals)
	}
	l.round() // however often it is woken
	stopped = l.poll()
	l.gateway.Rest()
	return stopped
}
