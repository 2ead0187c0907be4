package server

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"lowlat/internal/storage/cluster"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// A testNode is RunNode in this process.
type testNode struct {
	*testing.T
	config  Config
	http    string
	leading atomic.Pointer[Server]
	stop    func() error
	ended   chan struct{}
}

var takenPorts sync.Map

// fixedAddress is below the ports that the system hands out, so that it stays free while its node is down.
func fixedAddress(t *testing.T) string {
	for range 1000 {
		addr := fmt.Sprint("127.0.0.1:", 12_000+rand.IntN(17_000)) // stored clusters have those above
		if _, taken := takenPorts.LoadOrStore(addr, true); taken {
			continue
		}
		if listener, err := net.Listen("tcp", addr); err == nil && listener.Close() == nil {
			return addr
		}
	}
	t.Fatal("no port is free")
	return ""
}

func newNode(t *testing.T, config Config) *testNode {
	config.Data, config.BOE, config.Cluster.Bind = t.TempDir(), fixedAddress(t), fixedAddress(t)
	if config.BOE3 != "" {
		config.BOE3 = fixedAddress(t)
	}
	config.Sandbox.KeepOrdersOnDisconnect = true
	return &testNode{T: t, config: config}
}

type testNodes []*testNode

func newNodes(t *testing.T, config Config, n int) (nodes testNodes) {
	var peers []string
	for range n {
		node := newNode(t, config)
		nodes, peers = append(nodes, node), append(peers, node.name())
	}
	for _, node := range nodes {
		node.config.Cluster.Peers = peers
	}
	return nodes
}

func (n *testNode) name() string { return n.config.Cluster.Bind }

// try returns once the node is ready or has failed.
func (n *testNode) try() (err error) {
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended, config := make(chan struct{}), make(chan struct{}), n.config
	var result error
	go func() {
		defer close(ended)
		result = RunNode(ctx, config, Duties{
			Ready: func(services []Service) { n.http = services[len(services)-1].Addr; close(ready) },
			Lead: func(s *Server) (func(), error) {
				n.leading.Store(s)
				return func() { n.leading.Store(nil) }, nil
			},
		})
	}()
	stop := func() error { cancel(); <-ended; return result }
	n.stop, n.ended = stop, ended
	n.Cleanup(func() { _ = stop() })
	select {
	case <-ready:
		return nil
	case <-ended:
		return result
	}
}

func (nodes testNodes) start() {
	for _, n := range nodes {
		if err := n.try(); err != nil {
			n.Fatal(err)
		}
	}
}

func (n *testNode) ask(route string) (int, string) {
	return (&rig{T: n.T, Server: &Server{httpAddr: n.http}}).ask(route, "")
}

func (n *testNode) status() (s cluster.Status) {
	if code, answer := n.ask("GET /api/cluster"); code != http.StatusOK || json.Unmarshal([]byte(answer), &s) != nil {
		n.Fatalf("%d %s", code, answer)
	}
	return s
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(forever); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never: %s", what)
		}
	}
}

func (nodes testNodes) leader() (found *testNode, server *Server) {
	nodes[0].Helper()
	eventually(nodes[0].T, "a node leads", func() bool {
		for _, found = range nodes {
			if server = found.leading.Load(); server != nil && !server.node.term.Over() {
				return true
			}
		}
		return false
	})
	return found, server
}

// change asks whichever node leads, until that agrees.
func (nodes testNodes) change(route string) {
	nodes[0].Helper()
	eventually(nodes[0].T, route, func() bool {
		leader, _ := nodes.leader()
		code, _ := leader.ask(route)
		return code == http.StatusOK
	})
}

func (nodes testNodes) handTo(next *testNode) *Server {
	next.Helper()
	var server *Server
	eventually(next.T, next.name()+" leads", func() bool {
		var leader *testNode
		if leader, server = nodes.leader(); leader != next {
			leader.ask("POST /api/cluster/transfer?to=" + next.name())
		}
		return leader == next
	})
	return server
}

func (nodes testNodes) awaitEqual() {
	nodes[0].Helper()
	eventually(nodes[0].T, "the nodes are equal", func() bool {
		first := nodes[0].status()
		for _, n := range nodes {
			if s := n.status(); s.Applied != s.Committed || s.Applied != first.Applied || s.Hash != first.Hash {
				return false
			}
		}
		return true
	})
}

// transcript logs a member in, and gives every message of its replay.
func transcript(t *testing.T, addr string) (*client.Client, string, error) {
	var all strings.Builder
	member, err := client.Dial(t.Context(), addr, client.Config{
		Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "1", Replay: func(m boe.Message) { all.Write(m.Append(nil)) },
	})
	if err == nil {
		t.Cleanup(func() { _ = member.Close() })
	}
	return member, all.String(), err
}

// trade has pairs of orders fill each other, and gives the member's whole replay afterwards.
// A slow machine can cause an election at any time, and then it tries again with other IDs.
func (nodes testNodes) trade(pairs int) (replay string) {
	t := nodes[0].T
	t.Helper()
	eventually(t, "the orders trade", func() bool {
		_, server := nodes.leader()
		member, _, err := transcript(t, server.BOEAddr())
		if err != nil {
			return false
		}
		for i, batch := 0, rand.Uint32(); i < 2*pairs && err == nil; i++ {
			err = member.Send(order(fmt.Sprint(batch, "-", i), []boe.Side{boe.Buy, boe.Sell}[i%2], 100, ten, boe.BookOnly))
		}
		_ = member.Flush() // Receive tells
		for i := 0; i < 4*pairs && err == nil; i++ {
			_, err = member.Receive()
		}
		_ = member.Close()
		return err == nil
	})
	return nodes.replayAt(nil)
}

// replayAt gives the member's replay at a node, or at whichever leads.
func (nodes testNodes) replayAt(at *testNode) (replay string) {
	t := nodes[0].T
	t.Helper()
	eventually(t, "a login", func() bool {
		_, server := nodes.leader()
		if at != nil {
			server = nodes.handTo(at)
		}
		member, text, err := transcript(t, server.BOEAddr())
		if replay = text; err == nil {
			_ = member.Close()
		}
		return err == nil
	})
	return replay
}
