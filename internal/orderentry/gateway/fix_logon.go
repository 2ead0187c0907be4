package gateway

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/wire/boe"
)

const (
	leastHeartBtInt = 5 * time.Second
	mostHeartBtInt  = 300 * time.Second
	maxClockError   = 2 * time.Minute
	fixHandover     = 2 * time.Second // as Limits.Handover
	beginString     = "FIX.4.2"
)

// FIXConfig says whom a Gateway takes over FIX.
type FIXConfig struct {
	// Admit gives a Logon's Profile. Only an error that is ErrNotAuthorized counts as a failed login.
	// With Config.SlowAuthenticate, one that has a Password is judged off the gateway's thread, and such calls never overlap.
	Admit      func(logon *FIXLogon, from netip.Addr) (exchange.Profile, error)
	DropCopies map[fixcodec.Identity]exchange.Profile // that are sent fills before their first Logon
	Lenient    bool                                   // as in fixcodec.Parser
}

// ErrNotAuthorized does not say which part is wrong.
var ErrNotAuthorized = errors.New("wrong SenderCompID (49), SenderSubID (50), Password (554) or address")

// FIXLogon is what a connection's first message says.
type FIXLogon struct {
	fixcodec.Identity
	TargetCompID, TargetSubID string
	Password                  string

	number uint32
	reset  bool
}

// beginFIX comes in the first turn. No FIX member is there yet, whatever the log last said.
func (g *Gateway) beginFIX() {
	g.fix.begun = true
	for _, s := range g.ports {
		if s.numbers.Present {
			fixcodec.Leave(g.link.Next(), s.port)
		}
	}
	ids := slices.SortedFunc(maps.Keys(g.config.FIX.DropCopies), func(a, b fixcodec.Identity) int { return cmp.Compare(a.String(), b.String()) })
	for _, id := range ids {
		if s := g.logInFIX(id, g.config.FIX.DropCopies[id]); s != nil {
			g.tell(engine.Disconnect, s.port)
		} else {
			g.config.Log.Error("a drop copy has no session: all are taken", "session", id, "sessions", g.config.Ports)
		}
	}
	g.link.Settle()
}

// logInFIX gives nil if the session is new, and there is no room for it.
func (g *Gateway) logInFIX(id fixcodec.Identity, profile exchange.Profile) *session {
	s := g.fix.sessions[id]
	if s == nil {
		name := id.FreeName(func(name exchange.Name) bool { return g.sessions[identity(name)] != nil })
		s = &session{identity: identity(name), port: exchange.AnyPort}
	}
	fixcodec.Login(g.link.Next(), s.port, exchange.Name(s.identity), id, profile)
	g.joining = s
	g.link.Settle()
	if s.port == exchange.AnyPort {
		return nil
	}
	g.fix.sessions[id], s.awaited = s, false
	return s
}

// logOn accepts or refuses a connection's first message, or leaves the connection checking or waiting.
func (g *Gateway) logOn(c *Conn) {
	logon := &c.fix.logon
	if c.verdict.status == 0 && c.state == anonymous {
		g.judgeLogon(c)
	}
	if c.verdict.status == 0 {
		return
	}
	g.link.Settle() // for the numbers of a session that has just ended
	switch s := g.fix.sessions[logon.Identity]; {
	case c.verdict.status != boe.LoginAccepted:
		g.refuseFIX(c, 1, c.verdict.text)
	case s != nil && s.conn != nil && g.mayWait(c, fixHandover):
		s.await(c)
	case s != nil && s.conn != nil: // the member would count a Logout against the session that is running
		g.dropFIX(c, "the session is already connected")
	case s != nil && !logon.reset && logon.number <= s.numbers.Received:
		fixcodec.Say(g.link.Next(), s.port, 0, fix.Heartbeat, nil) // it keeps the Logout's number, which the member will count
		g.link.Settle()
		g.refuseFIX(c, s.numbers.Of(g.sent(s).Last()), tooLow(s.numbers.Received+1, logon.number))
	default:
		g.joinFIX(c)
	}
}

func tooLow(expected, number uint32) string {
	return fmt.Sprintf("MsgSeqNum too low, expecting %d but received %d", expected, number)
}

func (g *Gateway) judgeLogon(c *Conn) {
	if err := g.readLogon(c.fix); err != nil {
		c.verdict.refusal = refusal{boe.LoginMalformed, err.Error()}
		return
	}
	logon, from := c.fix.logon, c.from
	c.fix.logon.Password = ""
	g.seekVerdict(check{c, func() verdict {
		switch profile, err := g.config.FIX.Admit(&logon, from); {
		case errors.Is(err, ErrNotAuthorized):
			return verdict{refusal: refusal{boe.LoginNotAuthorized, err.Error()}}
		case err != nil:
			return verdict{refusal: refusal{boe.LoginMalformed, err.Error()}}
		default:
			return verdict{refusal{status: boe.LoginAccepted}, profile}
		}
	}}, g.config.SlowAuthenticate && logon.Password != "")
}

func isID(text []byte) bool { return len(text) <= fixcodec.MaxIDBytes && fix.Printable(text) }

// readLogon makes the Envelope even with an error, so that the member can be told.
func (g *Gateway) readLogon(f *fixConn) error {
	m, l := &g.fix.message, &f.logon
	text := func(tag fix.Tag) string { return string(m.Get(tag)) }
	*l = FIXLogon{
		Identity:     fixcodec.Identity{CompID: text(fix.SenderCompID), SubID: text(fix.SenderSubID)},
		TargetCompID: text(fix.TargetCompID), TargetSubID: text(fix.TargetSubID), Password: text(fix.Password), reset: m.Flag(fix.ResetSeqNumFlag),
	}
	f.envelope = fix.NewEnvelope(l.TargetCompID, l.TargetSubID, l.CompID, l.SubID)
	sent, timeErr := g.fix.calendar.Parse(m.Get(fix.SendingTime))
	var isNumber bool
	l.number, isNumber = fix.Number(m.Get(fix.MsgSeqNum))
	switch {
	case text(fix.BeginString) != beginString:
		return errors.New("BeginString (8) must be " + beginString)
	case m.Type != fix.Logon:
		return errors.New("the first message must be a Logon (35=A)")
	case l.CompID == "" || l.TargetCompID == "" || !isID(m.Get(fix.SenderCompID)) || !isID(m.Get(fix.TargetCompID)):
		return errors.New("SenderCompID (49) and TargetCompID (56) must be 1 to 64 printable characters")
	case !isID(m.Get(fix.SenderSubID)):
		return errors.New("SenderSubID (50) must be 1 to 64 printable characters")
	case timeErr != nil:
		return errors.New("SendingTime (52) is missing or not a UTC timestamp")
	case !g.isNow(sent):
		return fmt.Errorf("SendingTime (52) is not within %v of the exchange's clock, in UTC", maxClockError)
	case !isNumber:
		return errNoNumber
	case l.number == 0:
		return errors.New(tooLow(1, 0))
	}
	return f.readTerms(m)
}

var errNoNumber = errors.New("MsgSeqNum (34) is missing or not a number")

func (g *Gateway) isNow(unixNanos int64) bool {
	return time.Duration(g.now.UnixNano()-unixNanos).Abs() < maxClockError
}

// readTerms takes what any Logon of a connection sets.
func (f *fixConn) readTerms(m *fix.Message) error {
	seconds, isNumber := fix.Number(m.Get(fix.HeartBtInt))
	if !isNumber {
		return errors.New("HeartBtInt (108) is missing or not a number of seconds")
	}
	if len(bytes.TrimLeft(m.Get(fix.EncryptMethod), "0")) != 0 {
		return errors.New("EncryptMethod (98) must be 0")
	}
	f.interval = min(max(time.Duration(seconds)*time.Second, leastHeartBtInt), mostHeartBtInt)
	return nil
}

func (g *Gateway) refuseFIX(c *Conn, number uint32, text string) {
	g.refusals.Warn(g.now, "FIX logon refused", "from", c.from, "session", c.fix.logon.Identity, "cause", text)
	g.sendFIX(c, fix.Heading{Type: fix.Logout, Number: number, Time: g.now.UnixNano()}, g.body().Text(fix.Text, []byte(text)))
	g.close(c)
}

// dropFIX ends a connection with no Logout.
func (g *Gateway) dropFIX(c *Conn, cause string) {
	g.refusals.Warn(g.now, "FIX connection ended", "from", c.from, "session", c.fix.logon.Identity, "cause", cause)
	g.drop(c)
}

func (g *Gateway) joinFIX(c *Conn) {
	f := c.fix
	s := g.logInFIX(f.logon.Identity, c.verdict.profile)
	if s == nil {
		g.refuseFIX(c, 1, fmt.Sprintf("no room for a new session: all %d are taken", g.config.Ports))
		return
	}
	s.conn, c.session, c.state, c.heard, c.unsent = c, s, live, g.now, make([]byte, 0, writeBytes)
	c.replayed, c.took = g.sent(s).Last(), g.now
	f.readyAt = g.now.Add(readyAfter)
	if f.logon.reset {
		g.resetFIX(c, f.logon.number)
		return
	}
	fixcodec.Arrive(g.link.Next(), s.port, false)
	f.expected = s.numbers.Received + 1
	g.answerLogon(c, f.logon.number)
}

func (g *Gateway) logonBody(c *Conn) fix.Body {
	return g.body().Char(fix.EncryptMethod, '0').Uint(fix.HeartBtInt, uint64(c.fix.interval/time.Second))
}

// answerLogon comes before any Resend Request for a gap that the Logon shows.
func (g *Gateway) answerLogon(c *Conn, number uint32) {
	if number == c.fix.expected {
		g.answer(c, fix.Logon, g.logonBody(c))
		return
	}
	g.sayFIX(c, fix.Logon, g.logonBody(c))
	g.holdAhead(c, number, nil)
}

// resetFIX starts both sides from 1. The reports that were made while the member was away follow the Logon.
func (g *Gateway) resetFIX(c *Conn, number uint32) {
	f, s := c.fix, c.session
	if f.greeted {
		g.link.Settle() // under the old numbers
	}
	c.behind, f.greeted = true, true
	fixcodec.Arrive(g.link.Next(), s.port, true)
	g.link.Settle()
	if !s.numbers.Reset { // this node no longer leads
		g.drop(c)
		return
	}
	f.expected, f.gap, f.resend = 2, gap{}, resend{}
	g.sendFIX(c, fix.Heading{Type: fix.Logon, Number: 1, Time: g.now.UnixNano()}, g.logonBody(c).Char(fix.ResetSeqNumFlag, 'Y'))
	c.replayed = s.numbers.PlaceOf(1)
	g.replay(c)
	if number > 1 {
		g.holdAhead(c, number, nil)
	}
}
