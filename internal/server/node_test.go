package server

import (
	"errors"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/cluster"
	"lowlat/internal/storage/cluster/peer"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func smallNode(t *testing.T) Config { return newSite(t, market.EDGX).config }

func (nodes testNodes) without(node *testNode) testNodes {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *testNode) bool { return n == node })
}

func TestAFollowerNamesTheLeader(t *testing.T) {
	nodes := newNodes(t, smallNode(t), 3)
	nodes[:1].start()
	if _, _, err := transcript(t, nodes[0].config.BOE); err == nil || !strings.Contains(err.Error(), "not the leader: none is elected") {
		t.Errorf("a lone node: %v", err)
	}
	nodes[1:].start()
	eventually(t, "the followers name the leader", func() bool {
		leader, _ := nodes.leader()
		follower := nodes.without(leader)[0]
		_, _, err := transcript(t, follower.config.BOE)
		code, _ := follower.ask("GET /api/orders")
		return err != nil && strings.Contains(err.Error(), "not the leader: try "+leader.config.BOE) && code == http.StatusServiceUnavailable
	})
}

func TestEveryNodeGivesTheSameReplay(t *testing.T) {
	for _, layout := range []Layout{Split, Inline} {
		t.Run(string(layout), func(t *testing.T) {
			config := smallNode(t)
			config.Threads.Layout = layout
			nodes := newNodes(t, config, 3)
			nodes.start()
			for _, next := range slices.Concat(nodes, nodes[:1]) {
				if want := nodes.trade(200); nodes.replayAt(next) != want {
					t.Fatalf("%s replays something else", next.name())
				}
			}
			nodes.awaitEqual()
		})
	}
}

func TestNewAndAbsentNodesCatchUpFromASnapshot(t *testing.T) {
	config := smallNode(t)
	config.Cluster.SnapshotEvery = 4
	nodes := newNodes(t, config, 3)
	nodes.start()
	nodes.trade(10)
	absent, fresh, stayers := nodes[2], newNode(t, config), nodes[:2]
	if err := absent.stop(); err != nil {
		t.Fatal(err)
	}
	var want string
	for len(want) < 3*stream.BlockBytes {
		want = stayers.trade(200)
	}
	for _, n := range stayers { // a stop makes a snapshot, and so trims the log
		if err := n.stop(); err != nil {
			t.Fatal(err)
		}
	}
	stayers.start()
	stayers.leader()
	testNodes{absent, fresh}.start()
	nodes.change("PUT /api/cluster/nodes/" + fresh.name())
	nodes = append(nodes, fresh)
	nodes.awaitEqual()
	for _, n := range []*testNode{absent, fresh} {
		if nodes.replayAt(n) != want {
			t.Errorf("%s replays something else", n.name())
		}
	}
	if received, _ := filepath.Glob(filepath.Join(fresh.config.Data, nodeFolder, "snapshots", "*")); len(received) == 0 {
		t.Error("the new node has no snapshot")
	}
	for _, n := range stayers {
		nodes.change("DELETE /api/cluster/nodes/" + n.name())
	}
	if got := (testNodes{absent, fresh}).trade(1); !strings.HasPrefix(got, want) || len(fresh.status().Members) != 2 {
		t.Errorf("the two that remain lost messages, or are %v", fresh.status().Members)
	}
}

func TestANewDayReachesEveryNode(t *testing.T) {
	config := smallNode(t)
	nodes := newNodes(t, config, 3)
	var ends time.Time
	nodes[0].config.NextDayEnd = func(after time.Time) time.Time { // at once, the first time
		if ends.IsZero() {
			ends = after
			return after
		}
		return after.Add(time.Hour)
	}
	nodes[1:].start()
	yesterday := nodes[1:].trade(300)
	nodes[:1].start()
	nodes.handTo(nodes[0])
	today := nodes.trade(1)
	if len(today) >= len(yesterday) || nodes.replayAt(nodes[1]) != today {
		t.Errorf("%d bytes of replay yesterday and %d today, or another node has other ones", len(yesterday), len(today))
	}
}

func TestNodesWithOtherRulesAreRefused(t *testing.T) {
	nodes := newNodes(t, smallNode(t), 3)
	odd := nodes[2]
	odd.config.Core.Without = core.AmendDRT
	nodes.start()
	nodes[:2].trade(1)
	<-odd.ended
	if err := odd.stop(); !errors.Is(err, peer.ErrDiffers) || !strings.Contains(err.Error(), "Without") {
		t.Errorf("the odd node ended with %v", err)
	}
	leader, _ := nodes[:2].leader()
	if code, answer := leader.ask("PUT /api/cluster/nodes/" + fixedAddress(t)); code == http.StatusOK {
		t.Errorf("a node that is not there was added: %s", answer)
	}
	_ = leader.stop()
	leader.config.Core.Venue = market.EDGA
	if err := leader.try(); !errors.Is(err, peer.ErrDiffers) || !strings.Contains(err.Error(), "the folder was made with") {
		t.Errorf("a folder opened under other rules: %v", err)
	}
}

func TestNodesAndSingleServersKeepToTheirOwnFolders(t *testing.T) {
	node := newNodes(t, smallNode(t), 1)[0]
	alone := node.config
	alone.Cluster = cluster.Config{}
	server, err := Start(alone)
	if err != nil || server.Close() != nil {
		t.Fatal(err)
	}
	if err := node.try(); err == nil || !strings.Contains(err.Error(), "belongs to a single server") {
		t.Errorf("the node: %v", err)
	}
	if err := errors.Join(os.RemoveAll(alone.Data), node.try(), node.stop()); err != nil {
		t.Fatal(err)
	}
	if _, err := Start(alone); err == nil || !strings.Contains(err.Error(), "belongs to a node") {
		t.Errorf("the single server: %v", err)
	}
}

// follow points a site at a cluster's new leader.
func (s *site) follow(leader *Server) {
	s.Helper()
	s.Server = leader
	member, err := client.Dial(s.Context(), s.BOEAddr(), client.Config{Username: SandboxUsername, Password: SandboxPassword, SessionSubID: "1"})
	s.must(err)
	s.member = member
	s.Cleanup(func() { _ = member.Close() })
	s.boe.plug(s.BOEAddr())
	s.grp.plug(s.Addr("GRP"))
	s.spin.plug(s.Addr("spin"))
	to, err := net.ResolveUDPAddr("udp", s.venue().Link.Feed.PITCH)
	s.must(err)
	s.other.feed.to.Store(to)
}

func TestANewLeaderReconcilesChildrenAndSendsNoneAgain(t *testing.T) {
	x, a := newSite(t, market.EDGX), newSite(t, market.EDGA)
	x.linkTo(a)
	a.linkTo(x)
	a.keepOrders()
	nodes := newNodes(t, x.config, 3)
	nodes.start()
	a.start()
	x.follow(nodes.handTo(nodes[0]))
	x.awaitLinked()
	x.post("p", 600)
	a.enter(order("before", boe.Sell, 100, ten, boe.BookOnly), "fill before 100 leaves 0 R EDGA")
	x.want("fill p 100 leaves 500 X EDGA")
	a.boe.plug("")
	a.enter(order("meanwhile", boe.Sell, 200, ten, boe.BookOnly), "fill meanwhile 200 leaves 0 R EDGA")
	nodes.handTo(nodes[1]) // a leader that never reaches the venue must pass the child on
	x.follow(nodes.handTo(nodes[2]))
	a.boe.plug(a.BOEAddr())
	x.want("fill p 200 leaves 300 X EDGA")
	x.awaitLinked()
	x.cancelOrder("p")
	x.wantSettled(0, 200, 300)
}
