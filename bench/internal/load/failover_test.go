package load

import (
	"strings"
	"testing"
	"time"

	"lowlat/internal/server"
	"lowlat/internal/server/nodetest"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func sandboxAt(addr string) Config {
	return Config{Addr: addr, Username: "TEST", Password: "test", Rate: 5000, Duration: time.Minute, Timeout: 30 * time.Second}
}

func stepUntil(t *testing.T, g *generator, done func() bool) {
	t.Helper()
	for !done() {
		if err := g.step(g.now()); err != nil || g.now() > g.config.Duration {
			t.Fatalf("stopped by %v:\n%v", err, g.report())
		}
	}
}

func sendMore(t *testing.T, g *generator) {
	t.Helper()
	goal := g.tally.Sent + 200
	stepUntil(t, g, func() bool { return g.tally.Sent >= goal })
}

// finish collects the answers and logs out.
func finish(t *testing.T, g *generator) *Report {
	t.Helper()
	g.sendUntil = g.now()
	stepUntil(t, g, func() bool { return len(g.awaited) == 0 && g.failovers.absent == 0 })
	if err := g.logout(); err != nil {
		t.Fatal(err)
	}
	return g.report()
}

// told counts what the exchange itself has on record for the run's sessions.
func told(t *testing.T, exchange *server.Server, g *generator) (r Report) {
	for _, m := range g.members {
		c, err := client.Dial(t.Context(), exchange.BOEAddr(), client.Config{Username: "TEST", Password: "test", SessionSubID: m.subID, Replay: func(message boe.Message) {
			switch m := message.(type) {
			case *boe.OrderAcknowledgment:
				r.Acknowledged++
			case *boe.OrderModified:
				r.Modified++
			case *boe.OrderExecution:
				r.Fills++
			case *boe.OrderCancelled:
				if m.Reason == boe.ReasonUser {
					r.Cancelled++
				}
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		_ = c.Close()
	}
	return r
}

func TestAFailoverCountsEachMessageOnce(t *testing.T) {
	for name, fail := range map[string]func(*nodetest.Node){"killed": (*nodetest.Node).Kill, "silent": func(*nodetest.Node) {}} {
		t.Run(name, func(t *testing.T) {
			exchange := nodetest.Exchange(t, server.Config{})
			first, second := nodetest.Start(t).Lead(exchange), nodetest.Start(t).Follow("")
			config := sandboxAt(second.Addr + "," + first.Addr)
			config.Connections = 3
			g := mustConnect(t, config)
			g.start = time.Now()
			sendMore(t, g)
			first.DropReplies.Store(true)
			sendMore(t, g)
			first.DropOrders.Store(true)
			sendMore(t, g)
			fail(first)
			second.Lead(exchange)
			stepUntil(t, g, func() bool { return g.tally.Failovers >= 3 })
			sendMore(t, g)

			r := finish(t, g)
			want := told(t, exchange, g)
			if r.Lost < 200 || r.Answered+r.Lost != r.Sent || r.Latency.TotalCount() != int64(r.Answered) || !strings.Contains(r.String(), "lost with no effect") ||
				r.Acknowledged != want.Acknowledged || r.Modified != want.Modified || r.Cancelled != want.Cancelled || r.Fills != want.Fills {
				t.Errorf("the exchange has %+v, and the report:\n%v", want, r)
			}
		})
	}
}

func TestARunWithNoLeaderLeftSaysWhy(t *testing.T) {
	first, second := nodetest.Start(t).Lead(nodetest.Exchange(t, server.Config{})), nodetest.Start(t).Follow("")
	config := sandboxAt(first.Addr + "," + second.Addr)
	config.Connections = 2
	g := mustConnect(t, config)
	g.config.Timeout = 300 * time.Millisecond
	first.Kill()
	err := g.run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "found no leader") || g.tally.Answered != 0 || g.tally.Lost != 0 {
		t.Errorf("error %v, report:\n%v", err, g.report())
	}
}
