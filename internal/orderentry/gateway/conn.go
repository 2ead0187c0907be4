package gateway

import (
	"fmt"
	"net/netip"
	"time"

	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// Wire is one connection of a transport. No method may block.
type Wire interface {
	Write(data []byte) // sends what it can, and keeps a copy of the rest to send later
	Backlog() int      // the bytes so kept
	CloseWrite()       // shows the member the end of the stream, after what has been sent
	Delivered() bool   // the peer is known to have everything, so that Close can lose nothing
	Close()
}

type state uint8

// A connection's states, in the order that it goes through them.
const (
	anonymous state = iota // no login yet
	checking               // its password is with the checker
	waiting                // its login names a session that is still connected
	joining                // its login is with the matching thread
	replaying
	live
	parting   // FIX: the exchange has made its Logout, and sends what comes before that, or awaits the answer
	closing   // its last message is written, and the socket is draining
	lingering // drained and half closed: a full close now could reset the socket and lose that message
	closed
)

// Conn is the gateway's side of a connection.
type Conn struct {
	wire     Wire
	from     netip.Addr
	protocol exchange.Protocol
	index    int // in Gateway.conns
	state    state
	verdict  verdict // on its login, once there is one
	session  *session
	unread   []byte // a partial frame, or all that has come while waiting
	unsent   []byte
	touched  bool

	heard, spoke time.Time
	deadline     time.Time // to log in, to be handed the session, or to finish closing
	backlog      int       // while closing, as last seen

	replayed   uint32 // the last frame of its stream that has been sent
	behind     bool   // its frames are read from the stream, and not sent as they come
	loggingOut bool   // asked to log out while behind
	pace
	fix *fixConn // nil for BOE
}

func (c *Conn) member() bool { return c.state == replaying || c.state == live }

// attend does for one connection what is due to time passing.
func (g *Gateway) attend(c *Conn) {
	switch {
	case c.state == anonymous && g.now.After(c.deadline) && c.fix != nil:
		g.dropFIX(c, fmt.Sprint("no Logon within ", g.config.Limits.Login))
	case c.state == anonymous && g.now.After(c.deadline):
		g.refuse(c, refusal{boe.LoginMalformed, fmt.Sprint("no Login Request within ", g.config.Limits.Login)})
	case c.state == waiting && !g.now.Before(c.deadline):
		g.read(c, nil)
	case c.member() || c.state == parting:
		g.attendMember(c)
	case c.state == closing || c.state == lingering:
		g.attendClosing(c)
	}
}

func (g *Gateway) attendMember(c *Conn) {
	if len(c.unsent) > 0 {
		g.touch(c)
	}
	g.checkPace(c)
	if c.behind {
		g.replay(c)
	}
	switch limits := &g.config.Limits; {
	case c.state >= closing:
	case c.fix != nil:
		g.attendFIX(c)
	case g.now.Sub(c.heard) >= limits.Silence:
		g.logOut(c, boe.LogoutViolation, fmt.Sprint("no heartbeat or other message for ", limits.Silence))
	case len(c.unsent) == 0 && !c.behind && g.now.Sub(c.spoke) >= limits.Heartbeat:
		g.say(c, serverHeartbeat)
	}
}

// hangUp ends a connection after a last message.
func (g *Gateway) hangUp(c *Conn, last boe.Message) {
	g.say(c, last)
	g.close(c)
}

// close ends a connection once the member has taken what is written.
func (g *Gateway) close(c *Conn) {
	g.flush(c)
	g.leave(c, closing)
	if c.state == closing {
		c.deadline, c.backlog = g.now.Add(g.config.Limits.Silence), c.wire.Backlog()
		g.attendClosing(c)
	}
}

// attendClosing waits for as long as the member goes on reading.
func (g *Gateway) attendClosing(c *Conn) {
	if backlog := c.wire.Backlog(); backlog < c.backlog {
		c.deadline, c.backlog = g.now.Add(g.config.Limits.Silence), backlog
	}
	switch {
	case g.now.After(c.deadline):
		g.drop(c)
	case c.state == closing && c.backlog == 0:
		c.state = lingering
		c.wire.CloseWrite()
	}
}

// drop ends a connection at once.
func (g *Gateway) drop(c *Conn) {
	g.leave(c, closed)
	c.wire.Close()
}

func (g *Gateway) logOut(c *Conn, reason boe.LogoutReason, text string) {
	if c.fix != nil {
		g.logOutFIX(c, text)
		return
	}
	s := c.session
	if reason == boe.LogoutViolation {
		g.refusals.Warn(g.now, "logged out", "session", s.identity, "cause", text)
	}
	g.hangUp(c, &boe.Logout{
		Reason: reason, Text: boe.MakeText(text), LastReceivedSequenceNumber: s.received, Units: g.units(s),
	})
}

// logOutAnswered first answers all that the member has sent.
func (g *Gateway) logOutAnswered(c *Conn, reason boe.LogoutReason, text string) {
	if g.link.Settle(); c.member() {
		g.logOut(c, reason, text)
	}
}
