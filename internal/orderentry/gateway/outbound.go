package gateway

import (
	"lowlat/internal/exchange/engine"
	"lowlat/wire/boe"
)

const (
	writeBytes = 64 << 10 // the most that is gathered for one write

	replayWindowBytes = 256 << 10 // a replay pauses while this much waits for the socket
	replayTurnBytes   = 1 << 20   // and after this much, so that other members get a turn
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
	switch out.Kind {
	case engine.Sequenced:
		g.sent(s).Append(data, out.Last)
	case engine.Numbered:
		s.numbers.Decode(data)
	case engine.Warning:
		g.refusals.Warn(g.now, "a request is in doubt", "session", s.identity, "cause", string(data))
	}
	switch c := s.conn; {
	case c == nil:
	case out.Kind == engine.Sequenced:
		if c.state == live && !c.behind { // or else a replay finds it in the stream
			g.forward(c, data, out.Last)
		}
	case c.fix != nil:
		if out.Kind == engine.Violation {
			g.dropFIX(c, string(data))
		}
	case out.Kind == engine.Unsequenced && c.member():
		g.send(c, data)
	case out.Kind == engine.Violation && c.member():
		g.logOut(c, boe.LogoutViolation, string(data))
	case out.Kind == engine.LoggedIn && c.state == joining:
		g.welcome(c)
	}
}

// forward sends the next frames of a connection's stream.
func (g *Gateway) forward(c *Conn, frames []byte, last uint32) {
	if c.fix != nil {
		g.forwardFIX(c, frames)
		return
	}
	c.replayed = last
	g.send(c, frames)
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
	c.spoke, c.written = g.now, c.written+len(data)
	c.wire.Write(data)
	if c.member() && c.wire.Backlog() > g.config.Limits.BacklogBytes {
		g.overflow(c)
	}
}

// replay sends what the member has missed, for as long as its socket takes it.
func (g *Gateway) replay(c *Conn) {
	window := min(replayWindowBytes, g.config.Limits.BacklogBytes/4)
	for sent := 0; c.behind && c.state < closing; {
		if c.replayed == g.lastDue(c) && !c.fix.resending() {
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

// lastDue is the last frame that a connection is to be sent.
func (g *Gateway) lastDue(c *Conn) uint32 {
	if c.state == parting {
		return c.fix.logoutPlace
	}
	return g.sent(c.session).Last()
}

func (g *Gateway) replayBlock(c *Conn) int {
	if c.fix.resending() {
		return g.resendBlock(c)
	}
	frames, last, ok := g.readStream(c, c.replayed)
	if ok {
		g.forward(c, frames, last)
	}
	return len(frames)
}

// readStream ends the connection if the frames cannot be read.
func (g *Gateway) readStream(c *Conn, after uint32) (frames []byte, last uint32, ok bool) {
	frames, last, err := g.sent(c.session).Read(after, &g.block)
	if err == nil {
		return frames, last, true
	}
	g.config.Log.Error("replay failed", "session", c.session.identity, "cause", err)
	if c.fix != nil {
		g.drop(c) // a Logout would come behind the frames that are lost
	} else {
		g.logOut(c, boe.LogoutAdmin, "the stored messages cannot be read for replay")
	}
	return nil, 0, false
}

func (g *Gateway) completeReplay(c *Conn) {
	c.behind, c.overflowed = false, false
	if c.state == replaying {
		c.state = live
		g.say(c, replayComplete)
	}
	if c.loggingOut && c.state == live {
		g.logOut(c, boe.LogoutUser, loggedOutText)
	}
}
