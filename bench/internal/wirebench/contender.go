package wirebench

import (
	"context"
	"errors"
	"fmt"
	"net"
	"syscall"
	"time"

	"lowlat/internal/server/process"
	"lowlat/wire/shm"
)

// A contender is a server that takes turns with the others: an exchange, or the echo.
type contender struct {
	*process.Server
	transport string
	sessions  int
	figures   *Figures    // nil for the echo
	feed      *subscriber // nil if the feed is not timed

	memory     memory        // before the first turn
	piped, cpu time.Duration // over the pipelined turns
}

// bindFeed gives the flag that sends an exchange's feed here.
func (c *contender) bindFeed() (flag string, err error) {
	conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return "", err
	}
	flag = fmt.Sprint("--pitch=", conn.LocalAddr())
	udp, err := detach(conn, c.transport == "gnet")
	if err == nil {
		c.subscribe(udp)
	}
	return flag, err
}

func (c *contender) dialFeed(ctx context.Context) error {
	reader, err := shm.DialFeed(ctx, c.Addr["PITCH-shm"])
	if err == nil {
		c.subscribe(reader)
	}
	return err
}

func (c *contender) subscribe(feed source) {
	c.feed = &subscriber{source: feed, waiter: newWaiter()}
}

func (c *contender) close() (err error) {
	if c.feed != nil {
		err = c.feed.Close()
	}
	if c.Server != nil {
		err = errors.Join(err, c.Close())
	}
	return err
}

// turn lets the server run for as long as work takes. It is stopped between its turns, so that
// whatever it spins on or has put off is done in its own time, and never in another's.
func (c *contender) turn(work func() error) error {
	if err := c.Signal(syscall.SIGCONT); err != nil {
		return err
	}
	return errors.Join(work(), c.Signal(syscall.SIGSTOP))
}

// session lends work a new connection.
func (c *contender) session(work func(*member) error) error {
	link, err := dial(c.transport, c.Server)
	if err != nil {
		return err
	}
	m := newMember(newBOE())
	m.link, m.echoed = link, c.figures == nil
	c.sessions++
	err = m.attend(c.sessions, work)
	if !m.echoed {
		c.figures.Answered += m.answered
	}
	return err
}

// pingPong warms up for a tenth of the round before each thing that it times.
func (c *contender) pingPong(round time.Duration, times histogram) error {
	unused := newHistogram()
	return c.session(func(m *member) error {
		if err := m.warmPingPong(round, times); err != nil || c.feed == nil {
			return err
		}
		return c.session(func(taker *member) error {
			c.feed.skip()
			t := ticker{maker: m, taker: taker, feed: c.feed}
			err := t.run(round/10, unused, unused)
			if err == nil {
				err = t.run(round, c.figures.OrderToFeed.times, c.figures.TickToTrade.times)
			}
			c.figures.Answered += t.answered
			return err
		})
	})
}

// settle is how long a server has, after its last answer, to finish what it has put off.
const settle = 10 * time.Millisecond

// pipeline charges the server with all the CPU time from before the login until it has settled after the disconnect.
func (c *contender) pipeline(messages int) error {
	time.Sleep(settle)
	before := c.CPUTime()
	err := c.session(func(m *member) error {
		start := time.Now()
		err := m.pipeline(messages, window)
		c.piped += time.Since(start)
		return err
	})
	time.Sleep(settle)
	c.cpu += c.CPUTime() - before
	return err
}
