package load

import (
	"net"
	"sync/atomic"
	"testing"
	"time"

	"lowlat/wire/boe"
)

// fault is called before the mock answers its nth order message, with the connection.
// It reports whether to answer.
type fault func(n int, conn net.Conn) bool

// mock is an exchange that accepts every order, and wraps each answer in messages that are not answers.
type mock struct {
	fault    fault
	received atomic.Uint64
	cancels  atomic.Uint64
}

// mockPort is the mock's end of one connection.
type mockPort struct {
	*mock
	order     boe.NewOrder
	cancel    boe.CancelOrder
	modify    boe.ModifyOrder
	ack       boe.OrderAcknowledgment
	cancelled boe.OrderCancelled
	modified  boe.OrderModified
	fill      boe.OrderExecution
	refused   boe.CancelRejected
}

// startMock gives a mock, and a short run against it.
func startMock(t *testing.T, f fault) (*mock, Config) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	m := &mock{fault: f}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				(&mockPort{mock: m}).serve(conn)
				_ = conn.Close()
			}()
		}
	}()
	return m, Config{Addr: listener.Addr().String(), Rate: 10_000, Duration: 100 * time.Millisecond, Timeout: 10 * time.Second}
}

func (m *mockPort) serve(conn net.Conn) {
	buffer, out := make([]byte, 1<<16), make([]byte, 0, 1<<10)
	for unread := buffer[:0]; ; {
		frame, rest, _ := boe.Split(unread)
		if unread = rest; frame != nil {
			_, _ = conn.Write(m.reply(out, frame, conn))
			continue
		}
		kept := copy(buffer, unread)
		n, err := conn.Read(buffer[kept:])
		if err != nil {
			return
		}
		unread = buffer[:kept+n]
	}
}

func (m *mockPort) reply(out, frame []byte, conn net.Conn) []byte {
	switch boe.TypeOf(frame) {
	case boe.TypeLoginRequest:
		return new(boe.ReplayComplete).Append((&boe.LoginResponse{Status: boe.LoginAccepted}).Append(out))
	case boe.TypeLogoutRequest:
		return (&boe.Logout{Reason: boe.LogoutUser}).Append(out)
	case boe.TypeClientHeartbeat:
		return new(boe.ServerHeartbeat).Append(out)
	}
	if n := m.received.Add(1); m.fault != nil && !m.fault(int(n), conn) {
		return nil
	}
	switch {
	case m.order.Decode(frame) == nil:
		m.ack.ClOrdID, m.fill.ClOrdID = m.order.ClOrdID, m.order.ClOrdID
		return m.fill.Append(m.ack.Append(out))
	case m.modify.Decode(frame) == nil:
		m.modified.ClOrdID = m.modify.ClOrdID
		return m.modified.Append(out)
	case m.cancel.Decode(frame) == nil:
		return m.answerCancel(out)
	}
	return nil
}

// answerCancel has every other cancel come too late, just after the order has expired.
func (m *mockPort) answerCancel(out []byte) []byte {
	m.cancelled.ClOrdID, m.cancelled.Reason = m.cancel.OrigClOrdID, boe.ReasonUser
	if m.cancels.Add(1)%2 == 1 {
		return m.cancelled.Append(out)
	}
	m.cancelled.Reason = boe.ReasonExpired
	m.refused.ClOrdID, m.refused.Text = m.cancel.OrigClOrdID, boe.MakeText("too late")
	return m.refused.Append(m.cancelled.Append(out))
}
