package gateway

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/boe3codec"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

// maxWaitingBytes bounds what a member may send behind a login that is yet to be answered.
const maxWaitingBytes = readBytes

type identity exchange.Name

func (id identity) LogValue() slog.Value {
	return slog.StringValue(exchange.Name(id).String())
}

// A session is what outlives a member's connections.
type session struct {
	identity identity
	port     exchange.Port
	protocol exchange.Protocol // of its last login
	received uint32            // the member's highest sequence number
	conn     *Conn
	waiting  []*Conn          // logins that want it when conn ends
	awaited  bool             // was connected when the exchange last stopped, and has not been back
	numbers  fixcodec.Numbers // of a FIX session, as when it last came or went
}

func (g *Gateway) sent(s *session) *stream.Stream { return g.config.Streams.Of(uint16(s.port)) }

// A refusal with no status is none.
type refusal struct {
	status boe.LoginStatus
	text   string
}

// logIn accepts or refuses a connection's first frame, or leaves the connection waiting.
func (g *Gateway) logIn(c *Conn, frame []byte) {
	no := g.checkRequest(c, frame)
	if no.status == 0 && c.state == checking {
		return
	}
	id := identity{Username: g.request.Username, SessionSubID: g.request.SessionSubID}
	s := g.sessions[id]
	if no.status == 0 {
		no = g.checkVersion(c, s)
	}
	if no.status == 0 {
		no = g.checkSession(s)
	}
	switch {
	case no.status == 0:
		g.join(c, id)
	case no.status == boe.LoginInUse && c.verdict.status == boe.LoginAccepted && g.mayWait(c, g.config.Limits.Handover):
		s.await(c)
	default:
		g.refuse(c, no)
	}
}

// await has a login tried again when the session is free.
func (s *session) await(c *Conn) {
	c.state = waiting
	s.waiting = append(slices.DeleteFunc(s.waiting, func(w *Conn) bool { return w == c || w.state != waiting }), c)
}

// mayWait allows for a member that has closed and reconnected, whose new login can be read before
// the end of its old connection.
func (g *Gateway) mayWait(c *Conn, most time.Duration) bool {
	if c.state != waiting {
		c.deadline = g.now.Add(most)
	}
	return g.now.Before(c.deadline)
}

// checkRequest decodes the frame into g.request.
func (g *Gateway) checkRequest(c *Conn, frame []byte) refusal {
	err := g.decodeLogin(c, frame)
	_, badBit := errors.AsType[*boe.BitError](err)
	if err != nil && !badBit {
		return refusal{boe.LoginMalformed, err.Error()}
	}
	if c.state == anonymous && c.verdict.status == 0 {
		g.authenticate(c)
	}
	switch {
	case c.verdict.status != boe.LoginAccepted:
		return c.verdict.refusal // none while checking
	case badBit:
		return refusal{boe.LoginBadBitfield, err.Error()}
	}
	return g.checkUnits()
}

// checkUnits lets a member list a unit that is not here, as long as it has had nothing from it.
func (g *Gateway) checkUnits() refusal {
	group := g.request.UnitSequences()
	if group == nil {
		return refusal{}
	}
	listed := false
	for _, pair := range group.Units {
		ours := pair.Unit == g.config.Unit
		if !ours && pair.Sequence != 0 {
			return refusal{boe.LoginBadUnit, fmt.Sprintf("no unit %d: this exchange is unit %d", pair.Unit, g.config.Unit)}
		}
		if ours && listed {
			return refusal{boe.LoginMalformed, fmt.Sprintf("unit %d is listed twice", pair.Unit)}
		}
		listed = listed || ours
	}
	return refusal{}
}

// checkSession takes nil for a session that has never logged in.
func (g *Gateway) checkSession(s *session) refusal {
	after, wanted := g.replayWanted()
	var last uint32
	if s != nil {
		last = g.sent(s).Last()
	}
	switch {
	case s != nil && s.conn != nil:
		return refusal{boe.LoginInUse, "the session is already connected"}
	case after > last:
		return refusal{boe.LoginSequenceAhead, fmt.Sprintf("unit %d has sent %d messages, not %d", g.config.Unit, last, after)}
	case s != nil && wanted && !g.sent(s).Keeps(after):
		return refusal{boe.LoginDisabled, "the replay was lost to a disk fault: log in without it"}
	}
	return refusal{}
}

// replayWanted says whether the request asks for a replay, and above which sequence number.
func (g *Gateway) replayWanted() (after uint32, wanted bool) {
	group := g.request.UnitSequences()
	if group == nil {
		return 0, true
	}
	for _, pair := range group.Units {
		if pair.Unit == g.config.Unit {
			return pair.Sequence, true
		}
	}
	return 0, group.NoUnspecifiedUnitReplay == 0
}

func (g *Gateway) refuse(c *Conn, no refusal) {
	g.refusals.Warn(g.now, "login refused", "from", c.from, "status", string(rune(no.status)), "cause", no.text)
	g.hangUp(c, &boe.LoginResponse{Status: no.status, Text: boe.MakeText(no.text)})
}

// join waits for the matching thread's answer, so that an order right behind the login is in time.
func (g *Gateway) join(c *Conn, id identity) {
	s := cmp.Or(g.sessions[id], &session{identity: id, port: exchange.AnyPort})
	s.conn, s.awaited, c.heard = c, false, g.now
	c.session, c.state, c.unsent = s, joining, make([]byte, 0, writeBytes)
	s.protocol = c.protocol
	if c.protocol == exchange.BOE3 {
		boe3codec.Login(g.link.Next(), s.port, exchange.Name(id), &c.verdict.profile)
	} else {
		boecodec.Login(g.link.Next(), s.port, &g.request, &c.verdict.profile)
	}
	g.joining = s
	g.link.Settle()
	if s.port == exchange.AnyPort {
		c.session = nil
		g.refuse(c, refusal{boe.LoginBadSession, fmt.Sprintf("no room for a new session: all %d are taken", g.config.Ports)})
	}
}

// welcome answers g.request, now that all that the session was sent before is in its stream.
func (g *Gateway) welcome(c *Conn) {
	s := c.session
	response := boe.LoginResponse{
		Status: boe.LoginAccepted, Text: boe.MakeText("Accepted"),
		LastReceivedSequenceNumber: s.received, Units: g.units(s), ParamGroups: g.request.ParamGroups,
	}
	if group := g.request.UnitSequences(); group != nil {
		response.NoUnspecifiedUnitReplay = group.NoUnspecifiedUnitReplay
	}
	c.state, c.behind, c.replayed = replaying, true, g.sent(s).Last()
	if after, wanted := g.replayWanted(); wanted {
		c.replayed = after
	}
	g.say(c, &response)
	g.replay(c)
}

func (g *Gateway) units(s *session) []boe.UnitSequence {
	return []boe.UnitSequence{{Unit: g.config.Unit, Sequence: g.sent(s).Last()}}
}
