package gateway

import (
	"time"

	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

const (
	writeBytes = 64 << 10 // the most that is gathered for one write

	replayWindowBytes = 256 << 10 // a replay pauses while this much waits for the socket
	replayTurnBytes   = 1 << 20   // and after this much, so that other members get a turn

	longStall = 30 * time.Second // of taking nothing, after which any FIX member is cut off
)

// deliver routes one output of the matching thread.
func (g *Gateway) deliver(out *engine.Output) {
	switch out.Kind {
	case engine.DayStarted:
		g.startDay()
		return
	case engine.LoggedIn:
		g.seat(g.joining, out.Port)
	}
	s, data := g.ports[out.Port], out.Data[:out.Len]
	if out.Kind == engine.Sequenced {
		g.sent(s).Append(data, out.Last)
	}
	switch c := s.conn; {
	case c == nil:
	case out.Kind == engine.Sequenced && c.state == live, // a replay finds it in the stream
		out.Kind == engine.Unsequenced && c.member():
		g.send(c, data)
	case out.Kind == engine.Violation && c.member():
		g.logOut(c, boe.LogoutViolation, string(data))
	case out.Kind == engine.LoggedIn && c.state == joining:
		g.welcome(c)
	}
}

// send queues whole frames for the end of the turn.
func (g *Gateway) send(c *Conn, frames []byte) {
	if len(c.unsent)+len(frames) > writeBytes {
		g.flush(c)
	}
	c.unsent = append(c.unsent, frames...)
	g.touch(c)
}

func (g *Gateway) touch(c *Conn) {
	if !c.touched {
		c.touched = true
		g.touched = append(g.touched, c)
	}
}

// flushTouched lets replies gather for a member that is behind. A Wire keeps each write as a piece
// and goes over them all at each try, so small ones would make a stalled member cost everyone time.
func (g *Gateway) flushTouched() {
	for _, c := range g.touched {
		if c.touched = false; c.member() && c.wire.Backlog() > 0 {
			g.busy = true
		} else {
			g.flush(c)
		}
	}
	clear(g.touched)
	g.touched = g.touched[:0]
}

func (g *Gateway) flush(c *Conn) {
	data := c.unsent
	c.unsent = c.unsent[:0]
	if len(data) == 0 || c.state >= closing {
		return
	}
	if g.config.Deposed != nil && g.config.Deposed() {
		g.drop(c)
		return
	}
	c.spoke = g.now
	c.wire.Write(data)
	if c.member() && c.wire.Backlog() > g.config.Limits.BacklogBytes {
		g.refusals.Warn(g.now, "cut off for not reading", "session", c.session.identity, "backlog_bytes", c.wire.Backlog())
		g.drop(c)
	}
}

// replay sends what the member has missed, for as long as its socket takes it.
func (g *Gateway) replay(c *Conn) {
	window := min(replayWindowBytes, g.config.Limits.BacklogBytes/4)
	for sent := 0; c.state == replaying; {
		if c.replayed == g.sent(c.session).Last() {
			g.completeReplay(c)
			return
		}
		if sent >= replayTurnBytes || c.wire.Backlog() >= window {
			g.busy = true
			return
		}
		sent += g.replayBlock(c)
	}
}

func (g *Gateway) replayBlock(c *Conn) int {
	frames, last, err := g.sent(c.session).Read(c.replayed, &g.block)
	if err != nil {
		g.config.Log.Error("replay failed", "session", c.session.identity, "cause", err)
		g.logOut(c, boe.LogoutAdmin, "the stored messages cannot be read for replay")
		return 0
	}
	c.replayed = last
	g.send(c, frames)
	return len(frames)
}

func (g *Gateway) completeReplay(c *Conn) {
	c.state = live
	g.say(c, replayComplete)
	if c.loggingOut && c.state == live {
		g.logOut(c, boe.LogoutUser, loggedOutText)
	}
}
