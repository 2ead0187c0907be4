package subscribe

import (
	"context"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"lowlat/wire/pitch"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// mockServer answers logins itself, and other messages by reply.
func mockServer(t *testing.T, reply func(pitch.Message) []pitch.Message) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go serveMock(conn, reply)
		}
	}()
	return listener.Addr().String()
}

func serveMock(conn net.Conn, reply func(pitch.Message) []pitch.Message) {
	defer func() { _ = conn.Close() }()
	blocks := pitch.NewReader(conn)
	for block, err := blocks.Read(); err == nil; block, err = blocks.Read() {
		for m := new(pitch.Message); block.Next(m); {
			answer := reply(*m)
			if m.Type == pitch.Login && m.Password[0] == 0 {
				answer = []pitch.Message{{Type: pitch.LoginResponse, Status: pitch.LoginNotAuthorized}}
			} else if m.Type == pitch.Login {
				answer = slices.Insert(answer, 0, pitch.Message{Type: pitch.LoginResponse, Status: pitch.Accepted})
			}
			_, _ = conn.Write(pitch.AppendBlock(nil, 0, 0, answer...))
		}
	}
}

func spinOf200(m pitch.Message) []pitch.Message {
	if m.Type == pitch.Login {
		return []pitch.Message{{Type: pitch.SpinImageAvailable, Sequence: 200}}
	}
	spin := []pitch.Message{{Type: pitch.SpinResponse, Sequence: 200, Count: 200, Status: pitch.Accepted}}
	for _, sequence := range span(1, 200) {
		spin = append(spin, add(sequence, 0))
	}
	return append(spin, pitch.Message{Type: pitch.SpinFinished, Sequence: 200})
}

func start(t *testing.T, r *Reader) net.Conn {
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- r.Run(ctx, Handler{}) }()
	t.Cleanup(func() {
		stop()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return dial(t, r.Addr())
}

func dial(t *testing.T, to net.Addr) net.Conn {
	conn := must(net.Dial("udp", to.String()))
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// beatUntil sends a heartbeat until the reader's status is as wanted.
func beatUntil(t *testing.T, r *Reader, feed net.Conn, next uint32, wanted func(Status) bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !wanted(r.Status()); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%+v", r.Status())
		}
		must(feed.Write(datagram(next, 0, 0)))
	}
}

func TestSpinThenGapOverSockets(t *testing.T) {
	replies := make(chan net.Conn, 1)
	grp := mockServer(t, func(m pitch.Message) []pitch.Message {
		if m.Type != pitch.GapRequest {
			return nil
		}
		conn := <-replies
		_, _ = conn.Write(datagram(m.Sequence, int(m.Count), 0))
		replies <- conn
		m.Type, m.Status = pitch.GapResponse, pitch.Accepted
		return []pitch.Message{m}
	})
	r := must(Open(Config{Feed: "127.0.0.1:0", Gap: "localhost:0", GRP: grp, Spin: mockServer(t, spinOf200), Login: must(pitch.NewCredentials("1", "TEST", "test"))}))
	replies <- dial(t, r.gap.LocalAddr())
	feed := start(t, r)
	beatUntil(t, r, feed, 201, func(s Status) bool { return s.State == Synced })
	beatUntil(t, r, feed, 451, func(s Status) bool { return s.Sequence == 450 })
	r.View(func(book *pitch.Book, s Status) {
		if !slices.Equal(ids(book), span(1, 450)) || s.Spins != 1 || s.Recovered != 1 || s.Messages != 250 {
			t.Errorf("%d orders, %+v", book.Len(), s)
		}
	})
}

func TestFailedSpinsAreExplained(t *testing.T) {
	short := func(m pitch.Message) []pitch.Message {
		return slices.DeleteFunc(spinOf200(m), func(m pitch.Message) bool { return m.OrderID == 7 })
	}
	for password, want := range map[string]string{"": "login refused: wrong username or password", "test": "promised 200 orders and gave 199"} {
		r := must(Open(Config{Feed: "127.0.0.1:0", Spin: mockServer(t, short), Login: must(pitch.NewCredentials("1", "TEST", password))}))
		beatUntil(t, r, start(t, r), 201, func(s Status) bool { return s.State == Waiting && strings.Contains(s.Reason, want) })
	}
}

func TestASecondUnicastReaderIsToldWhatToDo(t *testing.T) {
	first := must(Open(Config{Feed: "127.0.0.1:0"}))
	defer func() { _ = first.Close() }()
	if _, err := Open(Config{Feed: first.Addr().String()}); err == nil || !strings.Contains(err.Error(), "multicast address") {
		t.Error(err)
	}
}

func TestBadAddresses(t *testing.T) {
	for _, config := range []Config{{Feed: "9410"}, {Feed: "127.0.0.1:0", GRP: "x"}, {Feed: "127.0.0.1:0", Gap: "127.0.0.1:70000"}} {
		if _, err := Open(config); err == nil || !strings.Contains(err.Error(), "use HOST:PORT") {
			t.Errorf("%+v: %v", config, err)
		}
	}
	if grp, spin, err := Servers("239.1.1.1:9410"); grp != "127.0.0.1:9411" || spin != "127.0.0.1:9412" || err != nil {
		t.Error(grp, spin, err)
	}
}
