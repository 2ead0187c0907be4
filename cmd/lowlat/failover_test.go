package main

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/admin/ctl"
	"lowlat/internal/server"
	"lowlat/internal/server/config"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
	"lowlat/wire/pitch"
)

var failovers = flag.Int("failovers", 2, "how often to kill a cluster's leader")

// Only GONE has cancel on disconnect, so that the others' orders stay however slow the machine is.
const nodeConfig = `
listen = { boe = "127.0.0.1:0", http = "127.0.0.1:0" }
capacity = { orders = 16384, special_orders = 64, symbols = 16, sessions = 8 }
matching = { cpu = -1, idle = "park" }
storage = { restart_grace = "1s" }
members = [
	{ username = "TEST", password_hash = %[1]q, sessions = ["BUY", "SELL"], cancel_on_disconnect = false },
	{ username = "TEST", password_hash = %[1]q, sessions = ["GONE"] },
]
`

// testCluster is three real nodes, and the way to reach each.
type testCluster struct {
	nodes  process.Cluster
	dial   func(node *process.Server, service string) (net.Conn, error)
	self   string
	config string
	log    *os.File
}

// newTestCluster prepares for nodes, and shows their log if the test fails.
func newTestCluster(t *testing.T) *testCluster {
	t.Setenv(asLowlat, "1")
	folder := t.TempDir()
	c := &testCluster{config: filepath.Join(folder, "node.toml")}
	c.dial = func(node *process.Server, service string) (net.Conn, error) {
		return new(net.Dialer).DialContext(t.Context(), "tcp", node.Addr[service])
	}
	hash, err := config.HashPassword(server.SandboxPassword)
	noError(t, err)
	noError(t, os.WriteFile(c.config, fmt.Appendf(nil, nodeConfig, hash), 0o600))
	c.self, err = os.Executable()
	noError(t, err)
	c.log, err = os.Create(filepath.Join(folder, "log"))
	noError(t, err)
	t.Cleanup(func() {
		if err := errors.Join(c.nodes.Close(), c.log.Close()); err != nil {
			t.Errorf("stopping the nodes: %v", err)
		}
		if log, _ := os.ReadFile(c.log.Name()); t.Failed() {
			t.Logf("the nodes' log ends:\n%s", log[max(0, len(log)-8000):])
		}
	})
	return c
}

func newTrader(name string, side market.Side) *trader {
	return &trader{name: name, side: side, conn: new(tapped)}
}

func (c *testCluster) tryLogIn(t *testing.T, m *trader, node *process.Server) error {
	if m.Client != nil {
		_ = m.Close() // it may have ended
	}
	conn, err := c.dial(node, "BOE")
	if err != nil {
		return err
	}
	return m.logInOver(t, conn)
}

// logIn gives the node that let the trader in.
func (c *testCluster) logIn(t *testing.T, m *trader, among process.Cluster) *process.Server {
	t.Helper()
	leader, err := among.Find(t.Context(), func(node *process.Server) error { return c.tryLogIn(t, m, node) })
	noError(t, err)
	return leader
}

// place has an order acknowledged on a new session. A slow machine can cause an election at any time, so it
// sends an order again if the replay shows that it was lost.
func (c *testCluster) place(t *testing.T, m *trader, among process.Cluster, symbol string) (*process.Server, boe.ClOrdID) {
	t.Helper()
	m.entered++
	id := m.lastID()
	leader, err := among.Find(t.Context(), func(node *process.Server) error {
		err := c.tryLogIn(t, m, node)
		if _, known := m.leaves[id]; err != nil || known {
			return err
		}
		m.entered--
		if err := errors.Join(m.enter(symbol, 100), m.Flush()); err != nil {
			return err
		}
		message, err := m.Receive()
		if err == nil {
			noError(t, m.book(message))
		}
		return err
	})
	noError(t, err)
	return leader, id
}

func (m *trader) lastID() boe.ClOrdID { return boe.MakeClOrdID(fmt.Sprint(m.entered)) }

func (c *testCluster) without(node *process.Server) process.Cluster {
	return slices.DeleteFunc(slices.Clone(c.nodes), func(n *process.Server) bool { return n == node })
}

// awaitEmptyBook asks the operator's route, since a login would end the wait for the member.
func (c *testCluster) awaitEmptyBook(t *testing.T, symbol string) {
	_, err := c.nodes.Find(t.Context(), func(node *process.Server) error {
		api, err := ctl.New(ctl.Options{HTTP: node.Addr["HTTP"], Timeout: time.Minute})
		noError(t, err)
		orders, err := api.Do(t.Context(), http.MethodGet, "/api/orders?symbol="+symbol, nil)
		if strings.Contains(string(orders), symbol) {
			return fmt.Errorf("an order is still open: %s", orders)
		}
		return err
	})
	noError(t, err)
}

// feedTap wants each PITCH sequence number at most once, whichever node sends it.
type feedTap struct {
	net.PacketConn
	sync.Mutex
	highest uint32
}

func tapFeed(t *testing.T) *feedTap {
	conn, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	noError(t, err)
	tap := &feedTap{PacketConn: conn}
	var reading sync.WaitGroup
	reading.Go(func() {
		if err := tap.read(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(func() { _ = conn.Close(); reading.Wait() })
	return tap
}

func (f *feedTap) read() error {
	seen, datagram := map[uint32]bool{}, make([]byte, pitch.MaxDatagram)
	for n, _, err := f.ReadFrom(datagram); err == nil; n, _, err = f.ReadFrom(datagram) {
		block, err := pitch.ParseBlock(datagram[:n])
		if err != nil {
			return err
		}
		for number := block.Sequence; number < block.Sequence+uint32(block.Count); number++ {
			if seen[number] {
				return fmt.Errorf("PITCH used sequence number %d twice", number)
			}
			seen[number] = true
		}
		f.Lock()
		f.highest = max(f.highest, block.Sequence)
		f.Unlock()
	}
	return nil
}

// awaitBeyond gives the highest number so far. A heartbeat makes up for a dropped datagram.
func (f *feedTap) awaitBeyond(t *testing.T, number uint32) uint32 {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		f.Lock()
		highest := f.highest
		if f.Unlock(); highest > number {
			return highest
		}
	}
	t.Fatalf("PITCH did not go on from %d", number)
	return 0
}

func TestNothingAcknowledgedIsLostToAFailover(t *testing.T) {
	feed, c := tapFeed(t), newTestCluster(t)
	var err error
	c.nodes, err = process.ServeCluster(c.self, c.log, "--config", c.config, "--pitch", feed.LocalAddr().String(), "--grp=", "--spin=")
	noError(t, err)
	traders, gone := newTraders(), newTrader("GONE", market.Buy)
	buyer, seller := traders[0], traders[1]
	var pauses []time.Duration
	for range *failovers {
		_, abandoned := c.place(t, gone, c.nodes, "LEFT")
		_, resting := c.place(t, buyer, c.nodes, "REST")
		leader := c.logIn(t, seller, c.nodes)
		var killed time.Time
		noError(t, underLoad(traders, func() error { killed = time.Now(); return leader.Kill() }))
		published := feed.awaitBeyond(t, 0)

		c.place(t, seller, c.without(leader), "REST")
		pauses = append(pauses, time.Since(killed).Round(time.Millisecond))
		noError(t, leader.Restart())
		feed.awaitBeyond(t, published)
		c.awaitEmptyBook(t, "LEFT")
		for _, m := range []*trader{gone, buyer, seller} {
			c.logIn(t, m, c.nodes)
		}
		if gone.leaves[abandoned] != 0 || buyer.leaves[resting] != 0 || buyer.traded != seller.traded {
			t.Fatalf("%d shares outlived their member, %d from before the kill did not trade, and %d were bought but %d sold",
				gone.leaves[abandoned], buyer.leaves[resting], buyer.traded, seller.traded)
		}
	}
	if slices.Sort(pauses); len(pauses) > 0 {
		t.Logf("%d orders and %d fills; from each kill to the next acknowledgment: %v", len(buyer.leaves)+len(seller.leaves), len(buyer.execs), pauses)
	}
}
