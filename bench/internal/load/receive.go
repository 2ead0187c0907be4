package load

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
)

const (
	maxSleep = 50 * time.Millisecond // how soon an interrupt is noticed

	// spinLead is how long before a send the thread stops sleeping and polls, since a thread on
	// a virtual machine wakes tens of microseconds after its timer.
	spinLead = 40 * time.Microsecond

	// spinSteps is how often a spinning thread offers its core while an answer is slow, in case the exchange needs it.
	spinSteps = 64
)

// wait sleeps in the kernel on the sockets and the clock at once, so that it leaves its core to
// others, yet wakes on time for an answer or a send. It gives the time that it gave away.
func (g *generator) wait(now time.Duration) (waited time.Duration) {
	g.polled = g.polled[:0]
	if g.spin {
		if g.idle%spinSteps == spinSteps-1 && len(g.awaited) > 0 {
			cpu.Yield()
		}
		if len(g.awaited) > 1 && g.members[0].link.fd != noDescriptor {
			g.poll(0)
		}
		return 0
	}
	from := g.now()
	limit := g.wake(now) - spinLead - from
	if limit <= 0 && g.idle > 0 {
		cpu.Yield()
	}
	if limit > 0 || len(g.awaited) > 1 {
		g.poll(max(limit, 0))
	}
	if limit <= 0 && g.idle == 0 {
		return 0
	}
	return g.now() - from
}

// wake is when there is next something to do, if no answer comes first.
func (g *generator) wake(now time.Duration) time.Duration {
	latest := now + maxSleep
	if g.failovers.absent > 0 {
		latest = now + absentSleep
	}
	switch {
	case !g.sending(now) && len(g.awaited) == 0 && g.failovers.absent == 0, g.sending(now) && g.turns.size > 0:
		return now
	case g.sending(now) && g.offered < g.schedule.total && !g.allStuck():
		return min(latest, g.schedule.due(g.offered+1))
	}
	return latest
}

func (g *generator) allStuck() bool {
	for _, m := range g.members {
		if !m.stuck() {
			return false
		}
	}
	return true
}

func (g *generator) poll(limit time.Duration) {
	for _, m := range g.awaited {
		g.polled = append(g.polled, unix.PollFd{Fd: m.link.fd, Events: unix.POLLIN})
	}
	await(g.polled, limit)
}

// receiveAll reads once from each awaited member, unless the poll found that it has nothing.
func (g *generator) receiveAll(now time.Duration) error {
	still := g.awaited[:0]
	for i, m := range g.awaited {
		if err := g.attend(m, now, len(g.polled) == 0 || g.polled[i].Revents != 0); err != nil {
			if err := g.failOver(m, err); err != nil {
				return err
			}
		}
		if m.awaited {
			still = append(still, m)
		}
	}
	g.awaited = still
	return nil
}

// attend fails if the member's session has, or if its answers are overdue.
func (g *generator) attend(m *member, now time.Duration, readable bool) error {
	if readable {
		if err := g.receive(m); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
	}
	if g.owes(m) && !m.pending.full() {
		g.turns.add(m)
	}
	if m.awaited = !m.pending.empty(); !m.awaited {
		return nil
	}
	since := min(m.progressed, g.sendUntil)
	if m.clustered { // a leader that still answers is not lost
		since = m.progressed
	}
	if now > since+m.link.timeout {
		return fmt.Errorf("gave up after waiting %v", m.link.timeout)
	}
	return nil
}

// receive counts the messages of one read.
func (g *generator) receive(m *member) error {
	r, err := m.reply()
	if err != nil {
		return err
	}
	for g.readAt = g.now(); err == nil; r, err = m.reply() {
		g.count(m, r)
		if !m.Buffered() {
			break
		}
	}
	return err
}

// logout also collects the fills that follow the last answer. A leader lost by now has answered everything.
func (g *generator) logout() error {
	for _, m := range g.members {
		m.link.readBy = time.Now().Add(m.link.timeout)
		err := m.Logout()
		for err == nil && time.Now().Before(m.link.readBy) {
			err = g.receive(m)
		}
		if !errors.Is(err, io.EOF) && !m.lostLeader(err) {
			return fmt.Errorf("logging out: %w", g.about(m, cmp.Or(err, os.ErrDeadlineExceeded)))
		}
	}
	return nil
}
