package gateway

import "time"

// A member that reads more slowly than its messages are made falls behind, and is then served from its stream at its own pace.
// Only one that takes nothing is cut off.
const (
	// An overflowed member may take nothing for this long, or while it sends this much.
	shortStall = 2 * time.Second
	stallBytes = 16 << 20

	longStall = 30 * time.Second // for any FIX member, since its silence alone may last much longer
)

// pace follows how a member takes what is written to it.
type pace struct {
	written, taken int       // bytes, of which the rest are the Wire's backlog
	took           time.Time // when it last took some, or had none to take
	readSince      int       // bytes from it since then
	overflowed     bool      // its backlog passed the limit, and it has yet to catch up
}

// overflow holds a member's sequenced messages back. Those that no stream keeps go on, up to as much again.
func (g *Gateway) overflow(c *Conn) {
	if !c.overflowed {
		c.overflowed, c.behind, c.took, c.readSince, g.busy = true, true, g.now, 0, true
	}
	if c.wire.Backlog() > 2*g.config.Limits.BacklogBytes+writeBytes {
		g.cutOff(c)
	}
}

func (g *Gateway) checkPace(c *Conn) {
	if c.wire.Backlog() != 0 {
		c.wire.Write(nil) // a socket says that it has room only once it has much
	}
	backlog := c.wire.Backlog()
	if backlog == 0 || c.written-backlog > c.taken {
		c.taken, c.took, c.readSince = c.written-backlog, g.now, 0
	}
	stalled := g.now.Sub(c.took)
	if c.state < closing && (c.overflowed && (stalled >= shortStall || c.readSince >= stallBytes) || c.fix != nil && stalled >= longStall) {
		g.cutOff(c)
	}
}

func (g *Gateway) cutOff(c *Conn) {
	g.refusals.Warn(g.now, "cut off for not reading", "session", c.session.identity, "backlog_bytes", c.wire.Backlog())
	g.drop(c)
}
