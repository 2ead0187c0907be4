package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/server/process"
	"lowlat/wire/boe"
)

// spreadCluster has each node in a network namespace of its own.
type spreadCluster struct {
	*testCluster
	network      network
	stays, moves *trader // one member stays with a failing node, and one seeks the leader
}

func startSpreadCluster(t *testing.T) *spreadCluster {
	network := newNetwork(t, 3)
	c := &spreadCluster{newTestCluster(t), network, newTrader("BUY", market.Buy), newTrader("SELL", market.Sell)}
	c.dial = func(node *process.Server, service string) (net.Conn, error) {
		return network.dial(c.number(node), node.Addr[service])
	}
	cert, key := writeCertificate(t, 3)
	peers := []string{raftAddress(1), raftAddress(2), raftAddress(3)}
	for i, addr := range peers {
		node, err := process.StartLogging(c.log, []string{
			"ip", "netns", "exec", network.name(i + 1), c.self, "serve", "--config", c.config, "--data", process.Folder + "/data",
			"--raft", addr, "--peers", strings.Join(peers, ","), "--raft-cert", cert, "--raft-key", key, "--raft-ca", cert,
		})
		noError(t, err)
		c.nodes = append(c.nodes, node)
	}
	return c
}

func raftAddress(i int) string { return hostOf(i) + ":9500" }

func (c *spreadCluster) number(node *process.Server) int { return 1 + slices.Index(c.nodes, node) }

// strand sends an order to a node that has no majority. The node must end the session without answering it.
func (c *spreadCluster) strand(t *testing.T, sent func()) boe.ClOrdID {
	_ = errors.Join(c.stays.enter("BIDS", 100), c.stays.Flush()) // the node may have stepped down already
	sent()
	message, err := c.stays.Receive()
	if err == nil {
		t.Fatalf("a node without a majority answered with %T %+v", message, message)
	}
	return c.stays.lastID()
}

func (c *spreadCluster) checkRefused(t *testing.T, nodes ...*process.Server) {
	for _, node := range nodes {
		if c.tryLogIn(t, c.stays, node) == nil {
			t.Fatalf("node %d took a login without a majority", c.number(node))
		}
	}
}

// checkEqual has each node lead in turn, and replay all that the members have been sent.
func (c *spreadCluster) checkEqual(t *testing.T) {
	for _, next := range c.nodes {
		_, err := c.nodes.Find(t.Context(), func(node *process.Server) error {
			if err := errors.Join(c.tryLogIn(t, c.stays, node), c.tryLogIn(t, c.moves, node)); err != nil || node == next {
				return err
			}
			return errors.Join(fmt.Errorf("node %d leads, not node %d", c.number(node), c.number(next)), c.handOver(t.Context(), node, next))
		})
		noError(t, err)
	}
}

func (c *spreadCluster) handOver(ctx context.Context, from, to *process.Server) error {
	api := http.Client{Transport: &http.Transport{
		DialContext: func(context.Context, string, string) (net.Conn, error) { return c.dial(from, "HTTP") }, DisableKeepAlives: true,
	}}
	url := fmt.Sprintf("http://%s/api/cluster/transfer?to=%s", from.Addr["HTTP"], raftAddress(c.number(to)))
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, nil)
	if err != nil {
		return err
	}
	response, err := api.Do(request)
	if err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		err = fmt.Errorf("the transfer was answered with %s", response.Status)
	}
	return errors.Join(err, response.Body.Close())
}

func (c *spreadCluster) checkLost(t *testing.T, id boe.ClOrdID) {
	if _, known := c.stays.leaves[id]; known {
		t.Fatalf("order %v reached only a deposed leader, but took effect", id)
	}
}

func (c *spreadCluster) cutOffLeader(t *testing.T) {
	old, _ := c.place(t, c.stays, c.nodes, "BIDS")
	noError(t, c.network.cut(c.number(old)))
	id := c.strand(t, func() { c.place(t, c.moves, c.without(old), "ASKS") })
	c.checkRefused(t, old)
	noError(t, c.network.heal(c.number(old)))
	c.checkEqual(t)
	c.checkLost(t, id)
}

func (c *spreadCluster) pauseLeader(t *testing.T) {
	old, _ := c.place(t, c.stays, c.nodes, "BIDS")
	noError(t, old.Signal(syscall.SIGSTOP))
	c.place(t, c.moves, c.without(old), "ASKS")
	id := c.strand(t, func() { noError(t, old.Signal(syscall.SIGCONT)) })
	c.checkEqual(t)
	c.checkLost(t, id)
}

// loseMajority allows the stranded order to take effect after healing, but a replay refuses it twice.
func (c *spreadCluster) loseMajority(t *testing.T) {
	old, _ := c.place(t, c.stays, c.nodes, "BIDS")
	for _, node := range c.without(old) {
		noError(t, c.network.cut(c.number(node)))
	}
	c.strand(t, func() {})
	c.checkRefused(t, c.nodes...)
	for _, node := range c.without(old) {
		noError(t, c.network.heal(c.number(node)))
	}
	c.checkEqual(t)
}

func TestOnlyAMajorityAcknowledges(t *testing.T) {
	c := startSpreadCluster(t)
	_ = t.Run("a leader that is cut off", c.cutOffLeader) &&
		t.Run("a leader that is paused", c.pauseLeader) &&
		t.Run("a lost majority", c.loseMajority)
}
