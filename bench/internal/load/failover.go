package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lowlat/wire/boe"
	"lowlat/wire/client"
)

const (
	// leaderPatience is how long a cluster's leader may answer nothing before another is sought.
	leaderPatience = 1500 * time.Millisecond

	absentSleep = time.Millisecond // how soon a member's return is noticed
)

// failovers are the members that are looking for a new leader. Each does so on a goroutine
// of its own, so that those of other units keep to the schedule.
type failovers struct {
	absent   int
	returned chan comeback
	life     context.Context
	end      context.CancelFunc
}

type comeback struct {
	member  *member
	session session
	err     error
}

func newFailovers(members int) failovers {
	life, end := context.WithCancel(context.Background())
	return failovers{returned: make(chan comeback, members), life: life, end: end}
}

func (f *failovers) close() {
	for f.end(); f.absent > 0; f.absent-- {
		if back := <-f.returned; back.err == nil {
			back.session.close()
		}
	}
}

// lostLeader reports whether another node may make good a member's failure.
func (m *member) lostLeader(err error) bool {
	logout, loggedOut := errors.AsType[*client.LogoutError](err)
	return m.clustered && (!loggedOut || logout.Reason == boe.LogoutAdmin)
}

// failOver starts a member's search for a leader, or gives the error that ends the run.
func (g *generator) failOver(m *member, cause error) error {
	if !m.lostLeader(cause) {
		return g.about(m, cause)
	}
	received := m.received()
	m.close()
	m.absent, m.awaited, m.held = true, false, true
	g.failovers.absent++
	go func(addr, subID string) {
		s, err := g.config.loginAgain(g.failovers.life, addr, subID, received)
		if err != nil {
			err = fmt.Errorf("%w, and then: %w", cause, err)
		}
		g.failovers.returned <- comeback{m, s, err}
	}(m.target.addr, m.subID)
	return nil
}

// sendFailed is failOver for a member that is yet to be taken off the awaited.
func (g *generator) sendFailed(m *member, cause error) error {
	g.awaited = slices.DeleteFunc(g.awaited, func(other *member) bool { return other == m })
	return g.failOver(m, cause)
}

// welcomeBack counts the answers in each new leader's replay. What that leaves unanswered had no
// effect. It is not sent again, since the flow after it is already out.
func (g *generator) welcomeBack() error {
	for len(g.failovers.returned) > 0 {
		back := <-g.failovers.returned
		m := back.member
		if g.failovers.absent--; back.err != nil {
			return g.about(m, back.err)
		}
		g.readAt = g.now()
		for _, message := range back.session.replay {
			g.count(m, boeReply(message))
		}
		m.session, m.absent = back.session, false
		m.replay = nil
		g.tally.Lost += m.pending.abandon()
		if g.tally.Failovers++; g.owes(m) {
			g.turns.add(m)
		}
	}
	return nil
}
