package gateway

import (
	"time"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
)

const logoutWait = time.Second // for the answer to the exchange's Logout

// expel logs a member out for a fault.
func (g *Gateway) expel(c *Conn, text string) {
	g.refusals.Warn(g.now, "FIX session logged out", "session", c.session.identity, "cause", text)
	g.logOutFIX(c, text)
}

// logOutFIX cancels on disconnect after the Logout, as over BOE, so the member gets those reports at its next Logon.
func (g *Gateway) logOutFIX(c *Conn, text string) {
	f, s := c.fix, c.session
	g.sayFIX(c, fix.Logout, g.body().Text(fix.Text, []byte(text)))
	fixcodec.Leave(g.link.Next(), s.port)
	g.link.Settle()
	if c.state == live {
		c.state, c.deadline, f.logoutPlace = parting, g.now.Add(logoutWait), g.sent(s).Last()
		g.tell(engine.Disconnect, s.port)
		g.part(c)
	}
}

// receiveParting takes no more orders, and leaves them uncounted, to be asked for at the next Logon.
func (g *Gateway) receiveParting(c *Conn) {
	m := &g.fix.message
	switch number, _ := fix.Number(m.Get(fix.MsgSeqNum)); {
	case m.Type == fix.Logout:
		g.pass(c, number)
		c.fix.agreed = true
		g.part(c)
	case m.Type == fix.ResendRequest && !g.check(c).Exists():
		g.pass(c, number)
		g.startResend(c)
	case m.Type == fix.Heartbeat:
		g.pass(c, number)
	}
}

// part closes once the member has been sent the Logout, and has answered or had the time to.
func (g *Gateway) part(c *Conn) {
	if !c.behind && (c.fix.agreed || !g.now.Before(c.deadline)) {
		g.close(c)
	}
}
