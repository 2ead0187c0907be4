package gateway

import (
	"slices"
	"strings"

	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// ReservedPrefix begins the Usernames of scripts and of FIX sessions, which no BOE login can claim.
const ReservedPrefix = "#"

type credentials struct{ username, subID, password string }

// A verdict has no status until the credentials have been judged, and then boe.LoginAccepted or a refusal.
type verdict struct {
	refusal
	profile exchange.Profile
}

var (
	lockedOut = verdict{refusal: refusal{boe.LoginDisabled, "too many failed logins from this address: wait a minute"}}
	queueFull = verdict{refusal: refusal{boe.LoginDisabled, "too many logins are being checked: try again"}}
)

// A checker runs a slow Authenticate off the gateway's thread, for one login at a time.
type checker struct {
	current  *Conn
	queue    []check
	verdicts chan verdict // on current
}

type check struct {
	conn  *Conn
	judge func() verdict
}

// authenticate gives a connection its verdict on g.request, or leaves it checking.
func (g *Gateway) authenticate(c *Conn) {
	r := &g.request
	claim := credentials{boe.Trim(r.Username[:]), boe.Trim(r.SessionSubID[:]), boe.Trim(r.Password[:])}
	g.seekVerdict(check{c, func() verdict { return g.judge(claim) }}, g.config.SlowAuthenticate)
}

// seekVerdict gives a connection its verdict, or if that is slow to come leaves it checking.
func (g *Gateway) seekVerdict(next check, slow bool) {
	switch c := next.conn; {
	case g.locksOut(c):
		c.verdict = lockedOut
	case !slow:
		g.record(c, next.judge())
	case !g.checker.hasRoom(g.config.Limits.PendingLogins):
		c.verdict = queueFull
	case g.checker.current == nil:
		c.state = checking
		g.startCheck(next)
	default:
		c.state = checking
		g.checker.queue = append(g.checker.queue, next)
	}
}

// hasRoom does not count those that have given up.
func (k *checker) hasRoom(limit int) bool {
	if len(k.queue) >= limit {
		k.queue = slices.DeleteFunc(k.queue, func(queued check) bool { return queued.conn.state != checking })
	}
	return len(k.queue) < limit
}

// judge may run on any goroutine.
func (g *Gateway) judge(claim credentials) verdict {
	profile, status := g.config.Authenticate(claim.username, claim.subID, claim.password)
	if strings.HasPrefix(claim.username, ReservedPrefix) {
		status = boe.LoginNotAuthorized
	}
	switch status {
	case boe.LoginAccepted:
		return verdict{refusal{status: status}, profile}
	case boe.LoginDisabled:
		return verdict{refusal: refusal{status, "the session is disabled"}}
	case boe.LoginBadSession:
		return verdict{refusal: refusal{status, "this Username has no such SessionSubID"}}
	default:
		return verdict{refusal: refusal{boe.LoginNotAuthorized, "wrong Username or Password"}}
	}
}

func (g *Gateway) record(c *Conn, v verdict) {
	c.verdict = v
	if v.status != boe.LoginAccepted && v.status != boe.LoginMalformed && g.config.Limits.FailedLogins > 0 {
		g.failures[family(c.protocol)].Add(c.from, g.now)
	}
}

func (g *Gateway) locksOut(c *Conn) bool {
	limit := g.config.Limits.FailedLogins
	return limit > 0 && g.failures[family(c.protocol)].Count(c.from, g.now) >= limit
}

func (g *Gateway) startCheck(next check) {
	g.checker.current = next.conn
	go func() {
		g.checker.verdicts <- next.judge()
		g.wake()
	}()
}

// takeVerdict goes on with a login whose check has ended, and starts the next check.
func (g *Gateway) takeVerdict() {
	k := &g.checker
	if len(k.verdicts) == 0 {
		return
	}
	g.record(k.current, <-k.verdicts)
	g.resumeChecked(k.current)
	for k.current = nil; k.current == nil && len(k.queue) > 0; k.queue = slices.Delete(k.queue, 0, 1) {
		switch c := k.queue[0].conn; {
		case c.state != checking:
		case g.locksOut(c): // guesses made side by side count as if made in turn
			c.verdict = lockedOut
			g.resumeChecked(c)
		default:
			g.startCheck(k.queue[0])
		}
	}
}

func (g *Gateway) resumeChecked(c *Conn) {
	if c.state == checking {
		c.state = anonymous
		g.read(c, nil)
	}
}
