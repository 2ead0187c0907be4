package fixtest

import (
	"context"
	"fmt"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/server"
)

// A leader is a node that has just begun to serve.
type leader struct {
	fix, boe string
	stop     func()
}

func startCluster(t *testing.T) <-chan leader {
	var peers []string
	for range 3 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		peers = append(peers, listener.Addr().String())
		must(t, listener.Close())
	}
	leaders := make(chan leader, 100)
	for _, peer := range peers {
		config := small(server.Config{Data: t.TempDir(), Grace: time.Hour, Sandbox: keepOrders})
		config.Cluster.Bind, config.Cluster.Peers = peer, peers
		ctx, cancel := context.WithCancel(context.Background())
		ended := make(chan error, 1)
		go func() {
			ended <- server.RunNode(ctx, config, server.Duties{Ready: func([]server.Service) {}, Lead: func(s *server.Server) (func(), error) {
				leaders <- leader{s.Addr("FIX"), s.BOEAddr(), cancel}
				return func() {}, nil
			}})
		}()
		t.Cleanup(func() {
			cancel()
			must(t, <-ended)
		})
	}
	return leaders
}

func TestAFailoverLosesAndDoublesNoReport(t *testing.T) {
	t.Parallel()
	const burst = 300
	leaders := startCluster(t)
	first := await(t, leaders)
	tr := &trader{peer: newPeer(t, "A"), expected: 1, orders: map[int]bool{}, answers: map[string]string{}}
	drop := newPeer(t, "DROP")
	drop.logOn(first.fix)
	tr.take(tr.logOn(first.fix))
	var all strings.Builder
	for range burst {
		all.WriteString(tr.compose(tr.next, "D", order(strconv.Itoa(tr.next), 1)))
		tr.orders[tr.next] = true
		tr.next++
	}
	tr.write(all.String())
	tr.awaitAnswers(10)
	first.stop() // with the rest unread

	second := await(t, leaders)
	tr.asked = false
	tr.take(tr.logOn(second.fix))
	tr.awaitAnswers(burst)
	var fills []string
	for _, execType := range tr.answers {
		if execType == "0" {
			fills = append(fills, "54=1", fmt.Sprint("54=2|14=", len(fills)/2+1))
		}
	}
	if resting := sell(t, second.boe, "TEST", 9999); resting != market.Qty(len(fills)/2) {
		t.Errorf("%d orders were acknowledged, and %d are on the book", len(fills)/2, resting)
	}
	drop.logOn(second.fix)
	drop.resent(1, fills...)
}
