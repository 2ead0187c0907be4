package wirebench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"syscall"
	"time"

	"lowlat/internal/server/process"
)

const (
	// longestTurn ends the sending of a pipelined turn, so that a slow acceptor does not draw the run out.
	longestTurn = time.Second
	// largestTurn bounds the messages that are encoded ahead, for their memory and the age of their SendingTime.
	largestTurn = 1_000_000
)

// An entrant is one protocol of the exchange, or the outside acceptor.
type entrant struct {
	name       string
	addr       string
	exchange   *contender     // nil for the outside acceptor
	binary     func() dialect // nil for FIX
	fix        *fixDialect
	figures    *Protocol
	piped, cpu time.Duration
}

// A comparison has the protocols take turns on one exchange, so that they meet the same threads and the same journal.
type comparison struct {
	Config
	transport string
	exchange  contender
	entrants  []*entrant
}

func (c *comparison) run(ctx context.Context) (_ *Protocols, err error) {
	const anyPort = "127.0.0.1:0"
	flags := slices.Concat(c.transportFlags(c.transport), []string{"--http", anyPort, "--boe3", anyPort, "--fix", anyPort}, c.Flags)
	c.exchange.Server, err = process.Serve(c.Binary, flags...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, c.exchange.close()) }()
	if err := c.exchange.Signal(syscall.SIGSTOP); err != nil {
		return nil, err
	}
	result := c.enrol()
	if err := onClientCPU(func() error { return c.measure(ctx) }); err != nil {
		return nil, err
	}
	for _, e := range c.entrants {
		e.figures.complete(e.piped, e.cpu, result.BOE)
	}
	return result, nil
}

// enrol puts BOE first, since the others' ratios need its figures.
func (c *comparison) enrol() *Protocols {
	add := func(e entrant) *Protocol {
		e.figures = &Protocol{Latency: newLatency()}
		c.entrants = append(c.entrants, &e)
		return e.figures
	}
	addr := c.exchange.Addr
	result := &Protocols{
		BOE:  add(entrant{name: "BOE", addr: addr["BOE"], exchange: &c.exchange, binary: newBOE}),
		BOE3: add(entrant{name: "BOE3", addr: addr["BOE3"], exchange: &c.exchange, binary: newBOE3}),
		FIX:  add(entrant{name: "FIX", addr: addr["FIX"], exchange: &c.exchange, fix: newFIX()}),
	}
	if c.FIXPeer != "" {
		result.Peer = add(entrant{name: "the FIX peer", addr: c.FIXPeer, fix: newFIX()})
	}
	return result
}

func (c *comparison) measure(ctx context.Context) error {
	for range c.Rounds {
		if err := c.each(ctx, c.pingPong); err != nil {
			return err
		}
	}
	turns := max(pipelinedTurns, (c.Pipelined+largestTurn-1)/largestTurn)
	for turn := range turns {
		if err := c.each(ctx, func(e *entrant) error { return c.pipeline(e, (c.Pipelined+turn)/turns) }); err != nil {
			return err
		}
	}
	return c.each(ctx, c.logOnAgain)
}

func (c *comparison) each(ctx context.Context, work func(*entrant) error) error {
	for _, e := range c.entrants {
		if err := work(e); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
	}
	return ctx.Err()
}

// visit is an entrant's turn, on a new connection. It gives the exchange's CPU time from before the login
// until it has settled after the disconnect. The messages are encoded first, while the exchange is stopped.
func (c *comparison) visit(e *entrant, messages int, work func(*member) error) (cpu time.Duration, err error) {
	var d dialect = e.fix
	if e.fix != nil {
		e.fix.prepare(messages)
	} else {
		d = e.binary()
	}
	m := newMember(d)
	m.bookless = e.exchange == nil
	connect := func() (err error) {
		defer time.Sleep(settle)
		if m.link, err = dialTCP(c.transport, e.addr); err != nil {
			return err
		}
		c.exchange.sessions++
		err = m.attend(c.exchange.sessions, work)
		e.figures.Answered += m.answered
		return err
	}
	if e.exchange == nil {
		return 0, connect()
	}
	err = e.exchange.turn(func() error {
		time.Sleep(settle)
		before := e.exchange.CPUTime()
		err := connect()
		cpu = e.exchange.CPUTime() - before
		return err
	})
	return cpu, err
}

func (c *comparison) pingPong(e *entrant) error {
	_, err := c.visit(e, 0, func(m *member) error { return m.warmPingPong(c.Round, e.figures.times) })
	return err
}

func (c *comparison) pipeline(e *entrant, messages int) error {
	cpu, err := c.visit(e, messages, func(m *member) error {
		start := time.Now()
		m.sendUntil = start.Add(longestTurn)
		err := m.pipeline(messages, window)
		e.piped += time.Since(start)
		e.figures.Pipelined += m.answered
		return err
	})
	e.cpu += cpu
	return err
}

// logOnAgain times a Logon that has all of the run's messages behind it.
func (c *comparison) logOnAgain(e *entrant) error {
	if e.fix == nil {
		return nil
	}
	_, err := c.visit(e, 0, func(m *member) error {
		e.figures.Logon = m.loggedInAfter
		return nil
	})
	return err
}
