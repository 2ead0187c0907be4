// Package gateway owns the session layers of BOE and FIX: logins, heartbeats, sequence numbers, replay and
// logout. It passes BOE's order frames to the matching thread unread, and FIX's as records, and routes the replies.
//
// A Gateway belongs to one thread and knows a connection only as a Wire. A transport calls Open,
// Receive and Closed as things happen and Poll every so often. Each call is one turn: it hands its
// inputs to the matching thread, waits for the answers and writes them, so between turns nothing
// is in flight. A Transport is either gnet's event loop or a thread that polls sockets and shared memory.
package gateway

import (
	"net/netip"
	"slices"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/guard"
	"lowlat/internal/host/stages"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/orderentry/stream"
	"lowlat/wire/boe"
)

// Gateway is the session layer of one matching unit.
type Gateway struct {
	config   Config
	link     *engine.Link
	wakes    chan struct{}
	sessions map[identity]*session
	ports    []*session

	joining  *session // whose login was the last to go to the matching thread
	dayEnd   time.Time
	graceEnd time.Time // zero once no recovered session is awaited

	conns    []*Conn
	touched  []*Conn // have bytes to write at the end of the turn
	departed []*Conn // have stopped being members, and are yet to be tidied away
	resuming []*Conn // were waiting for a session that is now free
	busy     bool    // a replay, or replies, are waiting for a socket

	checker  checker
	failures [2]guard.Failures // by family
	refusals guard.Throttle

	inTurn    bool
	hadOrders bool      // in this turn
	clock     time.Time // as last read from the wall
	now       time.Time // the start of the turn
	request   boe.LoginRequest
	block     [stream.BlockBytes]byte
	unpadded  [maxOrderBytes]byte

	fix fixLayer
}

// New makes the gateway to a matching thread.
func New(config Config, matching *engine.Engine) *Gateway {
	config.Limits = config.Limits.withDefaults(config.Ports)
	g := &Gateway{config: config, wakes: make(chan struct{}, 1), sessions: map[identity]*session{}, clock: time.Now()}
	g.link = matching.Attach(g.deliver, g.wake)
	g.dayEnd, g.refusals.Log, g.checker.verdicts = config.DayEnd, config.Log, make(chan verdict, 1)
	g.fix.sessions, g.fix.parser.Lenient = map[fixcodec.Identity]*session{}, config.FIX.Lenient
	g.recoverSessions()
	g.wake() // the day may have ended while the exchange was down
	return g
}

// Wakes signals that a Poll is due for outputs that no read caused. It may be used from any goroutine.
func (g *Gateway) Wakes() <-chan struct{} { return g.wakes }

func (g *Gateway) wake() {
	select {
	case g.wakes <- struct{}{}:
	default:
	}
}

// Busy reports whether bytes would go out sooner for an early Poll.
func (g *Gateway) Busy() bool { return g.busy }

// Open admits a new connection. It is for the transport to keep to Limits.Connections.
func (g *Gateway) Open(wire Wire, from netip.Addr, protocol exchange.Protocol) *Conn {
	c := &Conn{wire: wire, from: from, protocol: protocol, index: len(g.conns), deadline: time.Now().Add(g.config.Limits.Login)}
	if protocol == exchange.FIX {
		c.fix = new(fixConn)
	}
	g.conns = append(g.conns, c)
	return c
}

// Receive takes bytes from a connection, cut anywhere. It keeps no reference to them.
func (g *Gateway) Receive(c *Conn, data []byte) {
	g.Gather(c, data)
	g.endTurn()
}

// Gather is Receive, but leaves the turn open, so that other connections' orders share its commit. A Flush or Poll must follow.
func (g *Gateway) Gather(c *Conn, data []byte) {
	if !g.inTurn {
		g.config.Stages.Mark(stages.Read)
		g.beginTurn()
	}
	c.heard, c.readSince = g.now, c.readSince+len(data)
	g.read(c, data)
}

// Flush ends the turn, if one is open.
func (g *Gateway) Flush() {
	if g.inTurn {
		g.endTurn()
	}
}

// Rest does the work that a polling transport's turns have left for a moment with nothing to read.
func (g *Gateway) Rest() { g.link.Rest() }

// Closed reports the end of a connection. A Wire's method may call it before returning.
func (g *Gateway) Closed(c *Conn) {
	g.leave(c, closed)
	if !g.inTurn {
		g.beginTurn()
		g.endTurn()
	}
}

// Poll does what is due to time passing: heartbeats, timeouts and the next part of long replays.
func (g *Gateway) Poll() {
	g.clock = time.Now()
	g.beginTurn()
	g.busy = false
	if g.config.Latencies != nil {
		g.config.Latencies.keepTime(g.now)
	}
	g.link.Attend()
	g.takeVerdict()
	for _, c := range g.conns {
		g.attend(c)
	}
	g.endTurn()
}

// LogOutAll tells every member that the exchange is stopping.
func (g *Gateway) LogOutAll() {
	g.beginTurn()
	g.link.Settle()
	for _, c := range g.conns {
		if c.member() {
			g.logOut(c, boe.LogoutAdmin, "the exchange is shutting down")
		} else if c.state < parting {
			g.drop(c)
		}
	}
	g.endTurn()
}

// Drained reports, after LogOutAll, whether every peer has all that was written to it.
func (g *Gateway) Drained() bool {
	return !slices.ContainsFunc(g.conns, func(c *Conn) bool { return c.state != lingering || !c.wire.Delivered() })
}

// Close waits for a slow Authenticate that is still running, after the transport has stopped.
func (g *Gateway) Close() error {
	if g.checker.current != nil {
		<-g.checker.verdicts
		g.checker.current = nil
	}
	return nil
}

func (g *Gateway) beginTurn() {
	g.inTurn, g.now = true, g.clock.Add(time.Since(g.clock)) // half the cost of time.Now
	g.link.Begin(g.now)
	g.keepCalendar()
	if !g.fix.begun {
		g.beginFIX()
	}
}

// endTurn loops because a write can end a connection, and that is news for the matching thread.
func (g *Gateway) endTurn() {
	for {
		g.link.Settle()
		g.flushTouched()
		if len(g.departed)+len(g.resuming) == 0 {
			g.config.Stages.Mark(stages.Written)
			g.timeTurn()
			g.link.End(g.config.polled)
			g.inTurn = false
			return
		}
		g.tidy()
		g.resumeWaiting()
	}
}

// leave may be called anywhere, even inside deliver, so it only marks the connection.
func (g *Gateway) leave(c *Conn, to state) {
	if c.state != closed {
		c.state = to
		g.departed = append(g.departed, c)
	}
}

// tidy frees the sessions of departed connections. Its cost does not depend on how many others there are.
func (g *Gateway) tidy() {
	for len(g.departed) > 0 {
		c := g.departed[len(g.departed)-1]
		g.departed = slices.Delete(g.departed, len(g.departed)-1, len(g.departed))
		if s := c.session; s != nil {
			g.resuming = append(g.resuming, s.waiting...)
			c.session, s.conn, s.waiting = nil, nil, nil
			g.disconnect(c, s)
		}
		if c.state == closed && c.index >= 0 {
			g.forget(c)
		}
	}
}

// disconnect has a FIX member leave first, so that the cancels count as made while it is away.
func (g *Gateway) disconnect(c *Conn, s *session) {
	if c.fix != nil {
		fixcodec.Leave(g.link.Next(), s.port)
	}
	if c.fix == nil || c.fix.logoutPlace == 0 {
		g.tell(engine.Disconnect, s.port)
	}
}

func (g *Gateway) forget(c *Conn) {
	last := len(g.conns) - 1
	g.conns[c.index], g.conns[last].index = g.conns[last], c.index
	g.conns, c.index = slices.Delete(g.conns, last, last+1), -1
}

func (g *Gateway) resumeWaiting() {
	for _, c := range g.resuming {
		if c.state == waiting {
			g.read(c, nil)
		}
	}
	g.resuming = nil
}

// tell gives the matching thread an input that has no data.
func (g *Gateway) tell(kind engine.InputKind, port exchange.Port) {
	in := g.link.Next()
	in.Kind, in.Port, in.Len = kind, port, 0
}
