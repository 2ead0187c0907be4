// Package nodetest stands in for a cluster's nodes in tests of its members. Each Node is a port on
// loopback before one real exchange, so a test chooses exactly what a failover loses.
package nodetest

import (
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"testing"

	"lowlat/core"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

// Exchange starts a small sandbox that keeps orders over a disconnect, as a cluster does over a failover.
func Exchange(t *testing.T, config server.Config) *server.Server {
	t.Helper()
	config.BOE, config.Core, config.Ports = "127.0.0.1:0", core.Config{Orders: 1 << 14, SpecialOrders: 64, Symbols: 32}, 16
	config.Engine, config.Log = engine.Config{CPU: new(-1), Idle: engine.Park}, slog.New(slog.DiscardHandler)
	config.Sandbox.KeepOrdersOnDisconnect = true
	exchange, err := server.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = exchange.Close() })
	return exchange
}

// Node is at first paused: it takes connections and never answers.
type Node struct {
	Addr   string
	Logins atomic.Int64 // connections taken

	// While one is set, the Node drops what goes that way.
	DropOrders, DropReplies atomic.Bool
	Dropped                 atomic.Int64 // reads

	listener net.Listener
	mu       sync.Mutex
	role     func(net.Conn)
	conns    []net.Conn
	dead     bool
}

// Start gives a Node that ends with the test.
func Start(t *testing.T) *Node {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	n := &Node{Addr: listener.Addr().String(), listener: listener, role: discard}
	t.Cleanup(n.Kill)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			n.Logins.Add(1)
			go n.serve(conn)
		}
	}()
	return n
}

func discard(conn net.Conn) { _, _ = io.Copy(io.Discard, conn) }

func (n *Node) serve(conn net.Conn) {
	n.mu.Lock()
	role, dead := n.role, n.dead
	n.conns = append(n.conns, conn)
	if n.mu.Unlock(); !dead {
		role(conn)
	}
	_ = conn.Close()
}

func (n *Node) become(role func(net.Conn)) *Node {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.role = role
	return n
}

// Follow refuses logins from now on, naming a leader, or with "" none.
func (n *Node) Follow(leader string) *Node {
	text := "not the leader: try " + leader
	if leader == "" {
		text = "not the leader: none is elected"
	}
	return n.become(func(conn net.Conn) {
		_, _ = conn.Write((&boe.LoginResponse{Status: boe.LoginDisabled, Text: boe.MakeText(text)}).Append(nil))
		discard(conn) // a close with the login unread could reset the answer away
	})
}

// Lead passes new connections on to the exchange.
func (n *Node) Lead(exchange *server.Server) *Node {
	return n.become(func(member net.Conn) {
		conn, err := net.Dial("tcp", exchange.BOEAddr())
		if err != nil {
			return
		}
		go n.pass(conn, member, &n.DropOrders)
		n.pass(member, conn, &n.DropReplies)
	})
}

func (n *Node) pass(to, from net.Conn, drop *atomic.Bool) {
	defer func() { _ = to.Close() }()
	buffer := make([]byte, 64<<10)
	for size, err := from.Read(buffer); err == nil; size, err = from.Read(buffer) {
		if drop.Load() {
			n.Dropped.Add(1)
		} else if _, err := to.Write(buffer[:size]); err != nil {
			return
		}
	}
}

// Kill ends the Node's connections, and refuses more.
func (n *Node) Kill() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.dead = true
	_ = n.listener.Close()
	for _, conn := range n.conns {
		_ = conn.Close()
	}
}
