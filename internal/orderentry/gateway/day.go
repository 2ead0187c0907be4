package gateway

import (
	"time"

	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

func (g *Gateway) recoverSessions() {
	for _, stored := range g.config.Sessions {
		for len(g.ports) <= int(stored.Port) {
			g.ports = append(g.ports, &session{port: desk.Port(len(g.ports))})
		}
		s := g.ports[stored.Port]
		s.identity, s.received, s.awaited = identity{stored.Username, stored.SessionSubID}, stored.Received, stored.Connected
		g.sessions[s.identity] = s
	}
	g.graceEnd = time.Now().Add(g.config.Grace)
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
			g.tell(desk.Disconnect, s.port)
		}
	}
	g.link.Settle()
}

func (g *Gateway) rollOver() {
	g.tell(desk.EndDay, 0)
	g.link.Settle()
	for _, s := range g.ports {
		if c := s.conn; c != nil && c.member() {
			g.logOut(c, boe.LogoutEndOfDay, "the trading day has ended")
		}
	}
	g.tidy()
	g.endGrace()
	g.tell(desk.StartDay, 0)
	g.link.Settle()
	g.dayEnd = g.config.NextDayEnd(g.now)
	g.config.Log.Info("a trading day has begun", "day", g.config.Streams.Day(), "ends", g.dayEnd)
}

// startDay comes after the old day's last message.
func (g *Gateway) startDay() {
	g.config.Streams.NextDay()
	for _, s := range g.ports {
		s.received = 0
	}
}
