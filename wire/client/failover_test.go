package client_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/internal/server/nodetest"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

var sandbox = client.Config{Username: "TEST", Password: "test", SessionSubID: "1"}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func addrs(nodes ...*nodetest.Node) string {
	var list []string
	for _, n := range nodes {
		list = append(list, n.Addr)
	}
	return strings.Join(list, ",")
}

func dial(t *testing.T, addr string, config client.Config) *client.Client {
	t.Helper()
	c, err := client.Dial(t.Context(), addr, config)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

func bid(c *client.Client, id, ticker string) error {
	return errors.Join(c.Enter(client.Order{ID: boe.MakeClOrdID(id), Symbol: market.MustSymbol(ticker), Side: market.Buy, Qty: 100, Price: market.Dollar}), c.Flush())
}

func expect(t *testing.T, c *client.Client, want ...string) {
	t.Helper()
	for _, line := range want {
		message, err := c.Receive()
		must(t, err)
		got := fmt.Sprintf("%T", message)
		if ack, is := message.(*boe.OrderAcknowledgment); is {
			got = fmt.Sprintf("%v #%d.%d", ack.ClOrdID, ack.MatchingUnit, ack.SequenceNumber)
		}
		if got != line {
			t.Fatalf("got %s, want %s", got, line)
		}
	}
}

func await(t *testing.T, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never happened")
		}
	}
}

const replayComplete = "*boe.ReplayComplete"

func TestDialPassesOverTheDeadThePausedAndAnUnlistedHint(t *testing.T) {
	exchange := nodetest.Exchange(t, server.Config{})
	dead, paused, unlisted := nodetest.Start(t), nodetest.Start(t), nodetest.Start(t).Lead(exchange)
	dead.Kill()
	c := dial(t, addrs(dead, paused, nodetest.Start(t).Follow(unlisted.Addr), nodetest.Start(t).Lead(exchange)), sandbox)
	must(t, bid(c, "A", "IBM"))
	if expect(t, c, "A #1.1"); unlisted.Logins.Load() != 0 {
		t.Error("the password went to an address that was not listed")
	}
}

func TestAFailoverTellsWhatHadEffect(t *testing.T) {
	exchange := nodetest.Exchange(t, server.Config{Unit: 3})
	earlier := dial(t, exchange.BOEAddr(), sandbox)
	must(t, bid(earlier, "earlier", "IBM"))
	expect(t, earlier, "earlier #3.1")
	must(t, earlier.Close())

	first, second := nodetest.Start(t).Lead(exchange), nodetest.Start(t).Follow("")
	var c *client.Client
	var leaders []string
	config := sandbox
	config.FailedOver = func(leader string) {
		if leaders = append(leaders, leader); !errors.Is(bid(c, "early", "IBM"), client.ErrFailingOver) {
			t.Error("an order was taken before the caller knew the fate of the rest")
		}
	}
	c = dial(t, addrs(second, first), config)
	first.DropReplies.Store(true)
	must(t, bid(c, "unheard", "IBM"))
	await(t, func() bool { return first.Dropped.Load() > 0 })
	first.DropOrders.Store(true)
	must(t, bid(c, "lost", "IBM"), c.Cancel(boe.MakeClOrdID("unheard"))) // the cancel stays in the buffer
	first.Kill()
	refused := second.Logins.Load()
	go func() {
		for second.Logins.Load() < refused+2 && t.Context().Err() == nil {
			time.Sleep(time.Millisecond)
		}
		second.Lead(exchange)
	}()

	expect(t, c, "unheard #3.2", replayComplete)
	must(t, bid(c, "lost", "IBM"), c.Logout())
	expect(t, c, "lost #3.3")
	if _, err := c.Receive(); !errors.Is(err, io.EOF) || !slices.Equal(leaders, []string{second.Addr}) {
		t.Errorf("ended with %v after the leaders %v", err, leaders)
	}
}

func TestASilentLeaderIsLeft(t *testing.T) {
	t.Parallel()
	exchange := nodetest.Exchange(t, server.Config{})
	first, second := nodetest.Start(t).Lead(exchange), nodetest.Start(t).Follow("")
	c := dial(t, addrs(first, second), sandbox)
	must(t, bid(c, "A", "IBM"))
	expect(t, c, "A #1.1")
	first.DropReplies.Store(true)
	second.Lead(exchange)
	must(t, bid(c, "B", "IBM"))
	expect(t, c, "B #1.2", replayComplete)
}

func TestALeaderThatStopsIsLeft(t *testing.T) {
	config := server.Config{Data: t.TempDir()}
	config.Store.SegmentBytes = 1 << 20
	exchange, next := nodetest.Exchange(t, config), nodetest.Start(t).Follow("")
	c := dial(t, exchange.BOEAddr()+","+next.Addr, sandbox)
	must(t, bid(c, "A", "IBM"))
	expect(t, c, "A #1.1")
	must(t, exchange.Close())
	next.Lead(nodetest.Exchange(t, config))
	expect(t, c, replayComplete)
	must(t, bid(c, "B", "IBM"))
	expect(t, c, "B #1.2")
}

func TestCloseEndsAFailover(t *testing.T) {
	first, second := nodetest.Start(t).Lead(nodetest.Exchange(t, server.Config{})), nodetest.Start(t)
	c := dial(t, addrs(first, second), sandbox)
	first.Kill()
	ended := make(chan error)
	go func() { _, err := c.Receive(); ended <- err }()
	await(t, func() bool { return errors.Is(bid(c, "A", "IBM"), client.ErrFailingOver) })
	must(t, c.Close())
	if received, sent := <-ended, bid(c, "B", "IBM"); received == nil || sent == nil || errors.Is(sent, client.ErrFailingOver) {
		t.Errorf("Receive gave %v, and a send %v", received, sent)
	}
}

func TestDialGivesUpAndSaysWhy(t *testing.T) {
	follower, leader := nodetest.Start(t).Follow(""), nodetest.Start(t).Lead(nodetest.Exchange(t, server.Config{}))
	wrong, long := sandbox, sandbox
	wrong.Password, long.Username = "wrong", "TOOLONG"
	for _, c := range []struct {
		addr   string
		config client.Config
		want   string
	}{
		{addrs(follower, leader), wrong, "wrong Username or Password"},
		{addrs(follower, leader), long, "longer than 4"},
		{addrs(follower), sandbox, "none is elected"},
		{addrs(leader, leader), sandbox, "is listed twice"},
		{leader.Addr + ",", sandbox, `"" in a list of addresses is not a HOST:PORT`},
	} {
		if _, err := client.Dial(t.Context(), c.addr, c.config); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "no leader") {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestSeekFollowsHintsButNotInACircle(t *testing.T) {
	for want, hints := range map[string]map[string]string{
		"a:1 c:1":             {"a:1": "c:1", "b:1": "c:1"},
		"a:1 b:1 b:1 a:1 c:1": {"a:1": "b:1", "b:1": "a:1"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var tried []string
			_, err := client.Seek(t.Context(), "a:1, b:1, c:1", func(_ context.Context, addr string) (io.Closer, error) {
				if tried = append(tried, addr); hints[addr] == "" {
					return io.NopCloser(nil), nil
				}
				return nil, &client.LoginError{Status: boe.LoginDisabled, Text: "not the leader: try " + hints[addr]}
			})
			if got := strings.Join(tried, " "); err != nil || got != want {
				t.Errorf("tried %s, want %s; error %v", got, want, err)
			}
		})
	}
}

func TestSeekWaitsForASlowLeaderAndNotForever(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		delay := 3 * time.Second
		login := func(ctx context.Context, addr string) (io.Closer, error) {
			if addr == "dead:1" {
				return nil, errors.New("refused")
			}
			select {
			case <-ctx.Done():
				return nil, ctx.Err()
			case <-time.After(delay):
				return io.NopCloser(nil), nil
			}
		}
		_, err := client.Seek(t.Context(), "slow:1,dead:1", login)
		must(t, err)
		delay = time.Hour
		if _, err = client.Seek(t.Context(), "slow:1,dead:1", login); !errors.Is(err, context.DeadlineExceeded) ||
			!strings.Contains(err.Error(), "slow:1: no answer; dead:1: refused") {
			t.Errorf("got %v", err)
		}
	})
}

func TestAnotherGoroutinesOrdersAreEachAnsweredOrLost(t *testing.T) {
	exchange := nodetest.Exchange(t, server.Config{})
	nodes := []*nodetest.Node{nodetest.Start(t).Lead(exchange), nodetest.Start(t).Follow(""), nodetest.Start(t).Follow("")}
	var mu sync.Mutex
	unanswered, config, leader := map[string]bool{}, sandbox, 0
	config.FailedOver = func(string) { mu.Lock(); clear(unanswered); mu.Unlock(); leader++ }
	c := dial(t, addrs(nodes...), config)
	room, stop := make(chan struct{}, 50), make(chan struct{})
	var sender sync.WaitGroup
	defer sender.Wait()
	defer close(stop)
	sender.Go(func() {
		for n := range 1_000_000 {
			select {
			case <-stop:
				return
			case room <- struct{}{}:
			case <-time.After(time.Millisecond): // lost orders make no room
			}
			mu.Lock()
			unanswered[fmt.Sprint(n)] = true
			_ = bid(c, fmt.Sprint(n), "IBM") // one that is refused is unanswered too
			mu.Unlock()
		}
	})
	for acks, killed := uint32(0), 0; leader < 2 || acks < 900; {
		message, err := c.Receive()
		must(t, err)
		if ack, is := message.(*boe.OrderAcknowledgment); is {
			mu.Lock()
			awaited := unanswered[ack.ClOrdID.String()]
			delete(unanswered, ack.ClOrdID.String())
			mu.Unlock()
			if acks++; !awaited || ack.SequenceNumber != acks {
				t.Fatalf("acknowledgment %d is number %d, of order %v, which was awaited: %t", acks, ack.SequenceNumber, ack.ClOrdID, awaited)
			}
			select {
			case <-room:
			default:
			}
		}
		if killed == leader && killed < 2 && acks >= 300*uint32(killed+1) {
			nodes[killed].Kill()
			killed++
			nodes[killed].Lead(exchange)
		}
	}
}
