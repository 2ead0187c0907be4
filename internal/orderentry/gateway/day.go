package gateway

import (
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/wire/boe"
)

// Recovered is what the gateway must know of a session after a restart.
type Recovered struct {
	exchange.Name
	Port      exchange.Port
	Received  uint32 // the member's highest sequence number
	Connected bool
	Protocol  exchange.Protocol

	FIX     fixcodec.Identity // zero for another protocol
	Numbers fixcodec.Numbers
}

// Recover reads the sessions of an exchange that no gateway serves yet.
func Recover(x *exchange.Exchange, codec *fixcodec.Codec) (sessions []Recovered) {
	for port, s := range x.Sessions {
		found := Recovered{Name: s.Name, Port: port, Received: s.Received, Connected: s.Connected && s.Protocol != exchange.Operator, Protocol: s.Protocol}
		if s.Protocol == exchange.FIX {
			found.FIX, found.Numbers = fixcodec.IdentityOf(&s.Member), codec.Numbers(port)
		}
		sessions = append(sessions, found)
	}
	return sessions
}

func (g *Gateway) recoverSessions() {
	for _, stored := range g.config.Sessions {
		s := &session{identity: identity(stored.Name), received: stored.Received, awaited: stored.Connected, protocol: stored.Protocol, numbers: stored.Numbers}
		g.seat(s, stored.Port)
		if stored.FIX != (fixcodec.Identity{}) {
			g.fix.sessions[stored.FIX] = s
		}
	}
	g.graceEnd = time.Now().Add(g.config.Grace)
}

// seat gives a session the port that the exchange has chosen. Those of scripts leave gaps.
func (g *Gateway) seat(s *session, port exchange.Port) {
	for len(g.ports) <= int(port) {
		g.ports = append(g.ports, new(session))
	}
	s.port, g.ports[port], g.sessions[s.identity] = port, s, s
}

// keepCalendar begins every turn, so that no message is taken into a day that is over.
func (g *Gateway) keepCalendar() {
	if g.config.NextDayEnd != nil && !g.now.Before(g.dayEnd) {
		g.rollOver()
	}
	if !g.graceEnd.IsZero() && !g.now.Before(g.graceEnd) {
		g.endGrace()
	}
}

// endGrace disconnects the recovered sessions that have not come back.
func (g *Gateway) endGrace() {
	g.graceEnd = time.Time{}
	for _, s := range g.ports {
		if s.awaited {
			s.awaited = false
			g.tell(engine.Disconnect, s.port)
		}
	}
	g.link.Settle()
}

func (g *Gateway) rollOver() {
	g.tell(engine.EndDay, 0)
	g.link.Settle()
	for _, s := range g.ports {
		if c := s.conn; c != nil && c.member() {
			g.logOut(c, boe.LogoutEndOfDay, "the trading day has ended")
		}
		if c := s.conn; c != nil && c.state == parting { // its stream and its numbers end here
			g.close(c)
		}
	}
	g.tidy()
	g.endGrace()
	g.tell(engine.StartDay, 0)
	g.link.Settle()
	g.dayEnd = g.config.NextDayEnd(g.now)
	g.config.Log.Info("a trading day has begun", "day", g.config.Streams.Day(), "ends", g.dayEnd)
}

// startDay comes after the old day's last message.
func (g *Gateway) startDay() {
	g.config.Streams.NextDay()
	for _, s := range g.ports {
		s.received, s.numbers = 0, fixcodec.Numbers{}
	}
}
