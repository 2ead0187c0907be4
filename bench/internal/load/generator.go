package load

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

const (
	maxBatch  = 256         // messages in one write, so that a backlog does not keep answers unread
	maxWrites = 4           // between reads, likewise
	catchUp   = time.Second // how long after the end overdue messages are still sent
)

// generator sends and receives for every member on one thread. Its times count from start.
// The schedule's messages go to the members in rotation.
type generator struct {
	config   Config
	schedule schedule
	names    names
	members  []*member

	failovers failovers

	turns   turns
	offered uint64        // messages of the schedule whose members have been given a turn
	awaited []*member     // those with messages unanswered; no others are read
	polled  []unix.PollFd // their sockets
	spin    bool
	idle    int  // steps in a row that found nothing to read
	pressed bool // the exchange held a member back in this step

	start                         time.Time
	sendUntil, readAt, answeredAt time.Duration
	busy                          time.Duration // sending and receiving, with no member held back

	tally                          Report
	latency, lateness, ownLateness histogram
	intervals                      intervals
}

func newGenerator(config Config, members []*member) *generator {
	g := &generator{
		config:      config,
		schedule:    newSchedule(config.Rate, config.Warmup+config.Duration),
		names:       newNames(),
		members:     members,
		failovers:   newFailovers(len(members)),
		turns:       turns{ring: make([]*member, len(members))},
		awaited:     make([]*member, 0, len(members)),
		polled:      make([]unix.PollFd, 0, len(members)),
		spin:        config.Spin || members[0].link.fd == noDescriptor,
		sendUntil:   config.Warmup + config.Duration + catchUp,
		tally:       Report{Session: members[0].subID, Rate: config.Rate, Warmup: config.Warmup},
		latency:     newHistogram(3),
		lateness:    newHistogram(3),
		ownLateness: newHistogram(3),
	}
	if config.KeepIntervals {
		g.intervals = newIntervals(config.Duration)
	}
	return g
}

func (g *generator) close() {
	g.failovers.close()
	for _, m := range g.members {
		if !m.absent {
			m.close()
		}
	}
}

// about names the member of an error, if there are several.
func (g *generator) about(m *member, err error) error {
	if err = g.config.about(m.subID, err); m.target.unit != 0 {
		return fmt.Errorf("unit %d: %w", m.target.unit, err)
	}
	return err
}

func (g *generator) now() time.Duration { return time.Since(g.start) }

func (g *generator) run(ctx context.Context) error {
	g.start = time.Now()
	for now := time.Duration(0); g.sending(now) || len(g.awaited) > 0 || g.failovers.absent > 0; now = g.now() {
		if ctx.Err() != nil && g.sending(now) {
			g.sendUntil, g.tally.Interrupted = now, true
			continue
		}
		if err := g.step(now); err != nil {
			g.sendUntil = min(g.sendUntil, now)
			return fmt.Errorf("stopped with %d of %d messages unanswered: %w", g.tally.Sent-g.tally.Answered, g.tally.Sent, err)
		}
	}
	return g.logout()
}

func (g *generator) sending(now time.Duration) bool {
	return g.tally.Sent < g.schedule.total && now < g.sendUntil
}

// step sends what is due, then waits for answers, but not past the next message's time.
func (g *generator) step(now time.Duration) error {
	before := g.tally.Sent + g.tally.Answered
	if g.pressed = g.failovers.absent > 0; g.pressed {
		if err := g.welcomeBack(); err != nil {
			return err
		}
	}
	if err := g.sendDue(now); err != nil {
		return err
	}
	waited := g.wait(now)
	err := g.receiveAll(now)
	if g.tally.Sent+g.tally.Answered == before {
		g.idle++
	} else if g.idle = 0; !g.pressed {
		g.busy += g.now() - now - waited
	}
	return err
}

// place turns a member's message number into the schedule's.
func (g *generator) place(m *member, number uint64) uint64 {
	return (number-1)*uint64(len(g.members)) + m.index + 1
}

func (g *generator) due(m *member, number uint64) time.Duration {
	return g.schedule.due(g.place(m, number))
}

// owes reports whether the member's next message is due.
func (g *generator) owes(m *member) bool { return g.place(m, m.pending.sent+1) <= g.offered }

func (g *generator) sendDue(now time.Duration) error {
	if !g.sending(now) {
		return nil
	}
	due, members := g.schedule.dueBy(now), uint64(len(g.members))
	for n := g.offered; n < min(due, g.offered+members); n++ {
		g.turns.add(g.members[n%members])
	}
	g.offered = due
	for range min(g.turns.size, maxWrites) {
		m := g.turns.take()
		if m.absent {
			continue
		}
		if err := g.send(m, now); err != nil {
			if err := g.sendFailed(m, err); err != nil {
				return err
			}
		}
	}
	return nil
}

// send is a member's turn: one write.
func (g *generator) send(m *member, now time.Duration) error {
	if !m.awaited {
		m.awaited, m.progressed, g.awaited = true, now, append(g.awaited, m)
	}
	before := m.pending.sent
	for m.pending.sent-before < maxBatch && g.owes(m) && !m.pending.full() {
		g.tally.Sent++
		if err := m.sendNext(g.names); err != nil {
			return err
		}
	}
	sentAt := g.now()
	err := m.Flush()
	for number := before + 1; number <= m.pending.sent; number++ {
		g.recordLateness(g.due(m, number), sentAt, m.held)
	}
	g.afterTurn(m)
	return err
}

func (g *generator) recordLateness(due, sentAt time.Duration, held bool) {
	if due < g.config.Warmup {
		return
	}
	late := sentAt - due
	g.lateness.record(late)
	if held {
		late = 0
	}
	g.ownLateness.record(late)
}

// afterTurn notes back-pressure. A member with too many messages unanswered gets its next turn from an answer.
func (g *generator) afterTurn(m *member) {
	m.held = m.pending.full() || m.held && g.owes(m)
	g.pressed = g.pressed || m.pending.full()
	if m.link.blocked.Load() {
		m.link.blocked.Store(false)
		g.pressed = true
		for _, other := range g.members { // the thread waited, so all did
			other.held = true
		}
	}
	if g.owes(m) && !m.pending.full() {
		g.turns.add(m)
	}
}
