package gateway_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

func testConnectionsAreLimited(t *testing.T) {
	s := startExchange(t, server.Config{Limits: gateway.Limits{Connections: 2, Login: patience}})
	m := join(t, s, login("1"))
	dial(t, s)
	for range 50 {
		extra := dial(t, s)
		extra.send(login("2"))
		extra.refused('D', "the limit is 2")
		extra.close()
	}
	m.rest("unharmed")
}

func testRunningOutOfDescriptorsStopsNothing(t *testing.T) {
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	release := useUpDescriptors(t)
	late, err := net.Dial("tcp", s.BOEAddr()) // takes the last one, so that the server has none to accept with
	if err != nil {
		t.Fatal(err)
	}
	defer late.Close() //nolint:errcheck // it was never used
	m.churn(300)
	release()
	m.rest("unharmed")
	join(t, s, login("3")).rest("a")
}

// useUpDescriptors leaves this process one, under a limit that is lowered until release.
func useUpDescriptors(t *testing.T) (release func()) {
	var usual syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &usual); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 128, Max: usual.Max}); err != nil {
		t.Fatal(err)
	}
	var files []*os.File
	for file, err := os.Open(os.DevNull); err == nil; file, err = os.Open(os.DevNull) {
		files = append(files, file)
	}
	release = sync.OnceFunc(func() {
		err := syscall.Setrlimit(syscall.RLIMIT_NOFILE, &usual)
		for _, file := range files[1:] {
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(release)
	if err := files[0].Close(); err != nil {
		t.Fatal(err)
	}
	return release
}

func testAConnectionThatNeverLogsInIsRefused(t *testing.T) {
	m := dial(t, startExchange(t, server.Config{Limits: gateway.Limits{Login: 20 * time.Millisecond}}))
	m.refused('M', "no Login Request")
}

func testFrameBytes(t *testing.T) {
	m := join(t, startExchange(t, server.Config{Limits: gateway.Limits{FrameBytes: len(encode(buy("a")))}}), login("1"))
	m.rest("a")
	long := buy("b")
	long.Bitfields = everyField
	m.write(encode(long)[:4])
	m.loggedOut('!', "longer than")
}

func wrongPassword() *boe.LoginRequest {
	request := login("1")
	request.Password[0] = 'x'
	return request
}

func testFailedLogins(t *testing.T) {
	for limit, locked := range map[int]bool{0: false, 3: true, 4: false} {
		s := startExchange(t, server.Config{Limits: gateway.Limits{FailedLogins: limit}})
		for range 3 {
			m := dial(t, s)
			m.send(wrongPassword())
			m.refused('N', "Password")
		}
		m := dial(t, s)
		if m.send(login("1")); locked {
			m.refused('D', "too many failed logins")
		} else {
			m.accepted()
		}
	}
}

func testASlowLoginHoldsUpNoTrading(t *testing.T) {
	started, gate := make(chan struct{}), make(chan struct{})
	s := startExchange(t, server.Config{Members: func(_, subID, _ string) (exchange.Profile, boe.LoginStatus) {
		if subID == "slow" {
			close(started)
			<-gate
		}
		return exchange.Profile{MaxOrderQty: 100}, boe.LoginAccepted
	}})
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	trader, slow, eager := join(t, s, login("1")), dial(t, s), dial(t, s)
	large := buy("large")
	large.OrderQty++
	slow.send(login("slow"), buy("a"))
	<-started
	slow.send(large)
	eager.write(append(encode(login("2")), bytes.Repeat(encode(buy("a")), 2000)...))
	eager.refused('M', "before the Login Response")
	trader.churn(200)
	open()
	slow.accepted()
	next[*boe.ReplayComplete](slow)
	next[*boe.OrderAcknowledgment](slow)
	next[*boe.OrderRejected](slow) // the Profile came with the login
}

// flood sends orders and their cancels until stopped or cut off, and at most a gigabyte.
func (m *member) flood(stop *atomic.Bool) {
	data := bytes.Repeat(encode(buy("f"), cancel("f")), 1000)
	for sent := 0; sent < 1<<30 && !stop.Load(); sent += len(data) {
		if _, err := m.conn.Write(data); err != nil {
			return
		}
	}
}

func testAFloodHoldsUpNoOtherMember(t *testing.T) {
	s := startExchange(t, server.Config{})
	flooder, other := join(t, s, login("F")), join(t, s, login("O"))
	var stop, ended atomic.Bool
	var running sync.WaitGroup
	running.Go(func() { flooder.flood(&stop); ended.Store(true) })
	next[*boe.OrderAcknowledgment](flooder)
	running.Go(func() { _, _ = io.Copy(io.Discard, flooder.reader) })
	for i := range 30 {
		other.rest(fmt.Sprint(i))
	}
	if ended.Load() {
		t.Error("the flood was over before the other member had its answers")
	}
	stop.Store(true)
	flooder.close()
	running.Wait()
}

func testAStopDeliversEveryReply(t *testing.T) {
	const orders = 50_000 // their replies are more than the sockets hold
	s := startExchange(t, server.Config{Limits: gateway.Limits{Drain: patience}})
	m, witness := join(t, s, login("1")), join(t, s, login("2"))
	witness.rest("w")
	m.write(append(bytes.Repeat(encode(buy("a"), cancel("a")), orders), encode(sell("last"))...))
	next[*boe.OrderExecution](witness)

	var stopping sync.WaitGroup
	defer stopping.Wait()
	stopping.Go(func() { _ = s.Close() }) // the cleanup sees its error
	witness.loggedOut('A', "shutting down")
	m.send(buy("too late")) // would reset a socket that had been closed
	for range orders {
		next[*boe.OrderAcknowledgment](m)
		next[*boe.OrderCancelled](m)
	}
	next[*boe.OrderAcknowledgment](m)
	next[*boe.OrderExecution](m)
	m.loggedOut('A', "shutting down")
	m.close()
	witness.close()
}

func testAStopDoesNotWaitForEver(t *testing.T) {
	s := startExchange(t, server.Config{Limits: gateway.Limits{Drain: time.Millisecond}})
	join(t, s, login("1")).write(bytes.Repeat(encode(cancel("unknown")), 100_000))
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
}
