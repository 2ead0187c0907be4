package server

import (
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/storage/journal"
	"lowlat/internal/venues/away"
	"lowlat/internal/venues/remote"
	"lowlat/wire/boe"
	"lowlat/wire/client"
	"lowlat/wire/pitch"
)

const anyPort = "127.0.0.1:0"

// A cable is a TCP proxy that can lose what goes either way, and be pulled out.
type cable struct {
	net.Listener
	loseSent, loseAnswers atomic.Bool
	lost                  atomic.Int64 // reads that held more than a heartbeat

	mu    sync.Mutex
	to    string // nothing while it is pulled out
	conns []net.Conn
}

func newCable(t *testing.T) *cable {
	listener, err := net.Listen("tcp", anyPort)
	if err != nil {
		t.Fatal(err)
	}
	c := &cable{Listener: listener}
	t.Cleanup(func() { _ = c.Close(); c.plug("") })
	go func() {
		for near, err := c.Accept(); err == nil; near, err = c.Accept() {
			c.connect(near)
		}
	}()
	return c
}

func (c *cable) connect(near net.Conn) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.to != "" {
		if far, err := net.Dial("tcp", c.to); err == nil {
			c.conns = append(c.conns, near, far)
			go c.carry(near, far, &c.loseSent)
			go c.carry(far, near, &c.loseAnswers)
			return
		}
	}
	_ = near.Close()
}

func (c *cable) carry(from, to net.Conn, lose *atomic.Bool) {
	defer func() { _, _ = from.Close(), to.Close() }()
	buffer, heartbeat := make([]byte, 1<<16), len(new(boe.ClientHeartbeat).Append(nil))
	for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
		if !lose.Load() {
			_, _ = to.Write(buffer[:n])
		} else if n > heartbeat {
			c.lost.Add(1)
		}
	}
}

// plug ends every connection, and leads new ones to an address, losing nothing.
func (c *cable) plug(to string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.conns {
		_ = conn.Close()
	}
	c.to, c.conns = to, nil
	c.loseSent.Store(false)
	c.loseAnswers.Store(false)
}

// A relay passes on a feed's datagrams, or what spoil makes of them.
type relay struct {
	net.PacketConn
	to    atomic.Pointer[net.UDPAddr]
	spoil atomic.Pointer[func([]byte) []byte]
}

func newRelay(t *testing.T) *relay {
	socket, err := net.ListenPacket("udp", anyPort)
	if err != nil {
		t.Fatal(err)
	}
	r := &relay{PacketConn: socket}
	t.Cleanup(func() { _ = r.Close() })
	go func() {
		buffer := make([]byte, 1<<16)
		for n, _, err := r.ReadFrom(buffer); err == nil; n, _, err = r.ReadFrom(buffer) {
			datagram := buffer[:n]
			if spoil := r.spoil.Load(); spoil != nil {
				datagram = (*spoil)(datagram)
			}
			if to := r.to.Load(); to != nil && datagram != nil {
				_, _ = r.WriteTo(datagram, to)
			}
		}
	}()
	return r
}

// A site is one of two linked exchanges. The other reaches it by cables, so it can come back on new ports.
type site struct {
	rig
	config         Config
	other          *site
	boe, grp, spin *cable
	feed           *relay
}

// newSites gives EDGX and EDGA, not yet started.
func newSites(t *testing.T) (x, a *site) {
	t.Parallel()
	x, a = newSite(t, market.EDGX), newSite(t, market.EDGA)
	x.linkTo(a)
	a.linkTo(x)
	return x, a
}

func newSite(t *testing.T, venue market.Venue) *site {
	s := &site{rig: rig{T: t}, boe: newCable(t), grp: newCable(t), spin: newCable(t), feed: newRelay(t)}
	s.config = Config{
		BOE: anyPort, HTTP: anyPort, Ports: 8, Core: core.Config{Venue: venue, Orders: 512, SpecialOrders: 128, Symbols: 2},
		Patience: forever, Grace: forever, Log: slog.New(slog.NewTextHandler(io.Discard, nil)),
		Feed: feed.Config{
			Addr: s.feed.LocalAddr().String(), GRP: feed.Listener{Addr: anyPort}, Spin: feed.Listener{Addr: anyPort},
			Limits:       feed.Limits{History: 4096, Heartbeat: 20 * time.Millisecond},
			Authenticate: func(_, _, _ string) byte { return pitch.Accepted },
		},
	}
	s.config.Engine.CPU, s.config.Engine.Idle, s.config.Store.SegmentBytes = new(-1), "park", journal.MinSegmentBytes
	return s
}

func (s *site) linkTo(other *site) {
	s.other, s.config.Venues = other, []VenueConfig{{Config: remote.Config{
		Venue: other.config.Core.Venue, BOE: other.boe.Addr().String(), Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "LINK",
		Feed: subscribe.Config{Feed: anyPort, GRP: other.grp.Addr().String(), Spin: other.spin.Addr().String(), Silence: forever},
	}}}
}

// keepOrders has a site keep its data, and its members' orders when they leave.
func (s *site) keepOrders() {
	s.config.Data, s.config.Sandbox = s.TempDir(), exchange.Profile{Settings: exchange.Settings{KeepOrdersOnDisconnect: true}}
}

// startBoth returns once each can route to the other.
func startBoth(x, a *site) {
	x.Helper()
	x.start()
	a.start()
	x.awaitLinked()
	a.awaitLinked()
}

// start logs the member in with no replay, before anyone else can reach the site.
func (s *site) start() {
	s.Helper()
	server, err := Start(s.config)
	s.must(err)
	s.Server = server
	s.Cleanup(func() { s.must(server.Close()) })
	member, err := client.Dial(s.Context(), s.BOEAddr(), client.Config{Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "1"})
	s.must(err)
	giveUp := time.AfterFunc(forever, func() { _ = member.Close() })
	s.member = member
	s.Cleanup(func() { giveUp.Stop(); _ = member.Close() })
	s.boe.plug(s.BOEAddr())
	s.grp.plug(s.Addr("GRP"))
	s.spin.plug(s.Addr("spin"))
	if link := s.venue().Link; link != nil {
		to, err := net.ResolveUDPAddr("udp", link.Feed.PITCH)
		s.must(err)
		s.other.feed.to.Store(to)
	}
}

// crash leaves a site that is at rest stopped, with its data as kill -9 would and its link pulled out.
func (s *site) crash() {
	s.Helper()
	kept := s.TempDir()
	s.must(os.CopyFS(kept, os.DirFS(s.config.Data)))
	s.boe.plug("")
	s.other.boe.plug("")
	s.must(s.Close())
	s.config.Data = kept
}

// venue is the other site, as this one's operator sees it.
func (s *site) venue() away.VenueState {
	s.Helper()
	return s.state("GET /api/away", "").Venues[s.other.config.Core.Venue.String()]
}

func (s *site) await(what string, done func(away.VenueState) bool) {
	s.Helper()
	for deadline := time.Now().Add(forever); !done(s.venue()); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("never %s: %+v %+v", what, s.venue(), s.venue().Link)
		}
	}
}

func (s *site) awaitLinked() {
	s.Helper()
	s.await("linked", func(v away.VenueState) bool { return v.Accessible && v.Link.Up && v.Link.Feed.State == "synced" })
}

func (s *site) awaitDown() {
	s.Helper()
	s.await("down", func(v away.VenueState) bool { return !v.Accessible && !v.Link.Up })
}

func (s *site) awaitQuoted(symbols int) {
	s.Helper()
	s.await("quoted as wanted", func(v away.VenueState) bool { return v.Link.Feed.Quoted == symbols })
}

// awaitLoss returns once the link has lost a message.
func (s *site) awaitLoss() {
	s.Helper()
	s.await("losing", func(away.VenueState) bool { return s.other.boe.lost.Load() != 0 })
}

func order(id string, side boe.Side, qty market.Qty, price market.Price, routing byte) *boe.NewOrder {
	m := buy(id, price, "")
	m.Side, m.OrderQty, m.Optional.RoutingInst[0] = side, qty, routing
	return m
}

func (s *site) enter(m *boe.NewOrder, replies ...string) {
	s.Helper()
	s.must(s.member.Send(m))
	s.want(append([]string{"ack " + m.ClOrdID.String()}, replies...)...)
}

// show rests an order, and returns once the other site has it as a quote.
func (s *site) show(id string, side boe.Side, qty market.Qty, price market.Price) {
	s.Helper()
	before := s.other.venue().Link.Feed.Quotes
	s.enter(order(id, side, qty, price, boe.BookOnly))
	s.other.await("quoted", func(v away.VenueState) bool { return v.Link.Feed.Quotes > before })
}

// post rests the member's buy at $10 at the other site, and returns once its quote has come back.
func (s *site) post(id string, qty market.Qty) {
	s.Helper()
	m := order(id, boe.Buy, qty, ten, boe.PostAway)
	m.Optional.ExDestination = map[market.Venue]byte{market.EDGA: 'J', market.EDGX: 'K'}[s.other.config.Core.Venue]
	s.enter(m)
	s.awaitQuoted(1)
}

// wantSettled requires that no child is out, and that the venue's totals are as given and without fault.
func (s *site) wantSettled(children, filled, returned uint64) {
	s.Helper()
	s.await("settled", func(v away.VenueState) bool { return v.SharesFilled+v.SharesReturned >= filled+returned })
	if v := s.venue(); v.Children != children || v.SharesFilled != filled || v.SharesReturned != returned || v.Faults != 0 {
		s.Errorf("got %+v, want %d children, %d filled and %d returned", v.Counts, children, filled, returned)
	}
	if out := s.state("GET /api/away", "").Children; len(out) != 0 {
		s.Errorf("still out: %+v", out)
	}
}

// cancelOrder also shows that nothing else came first.
func (s *site) cancelOrder(id string) {
	s.Helper()
	s.must(s.member.Cancel(boe.MakeClOrdID(id)))
	s.want("cancelled " + id + " U")
}
