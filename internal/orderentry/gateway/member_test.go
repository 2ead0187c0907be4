package gateway_test

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

const patience = 30 * time.Second

// startExchange starts a real server that, unless config says otherwise, never times a member out.
func startExchange(t *testing.T, config server.Config) *server.Server {
	t.Helper()
	config.BOE, config.Log = "127.0.0.1:0", slog.New(slog.DiscardHandler)
	config.Core = core.Config{Orders: 1 << 14, Symbols: 8}
	if config.Limits.Silence == 0 {
		config.Limits.Silence = time.Hour
	}
	useTransport(t, &config)
	s, err := server.Start(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// member is a client with no session logic of its own.
type member struct {
	t      *testing.T
	conn   net.Conn
	reader *bufio.Reader
	buffer [4096]byte
}

func dial(t *testing.T, s *server.Server) *member {
	t.Helper()
	conn, err := connect(t, s)
	if err != nil {
		t.Fatal(err)
	}
	m := &member{t: t, conn: conn, reader: bufio.NewReader(conn)}
	t.Cleanup(m.close)
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		t.Fatal(err)
	}
	return m
}

// join logs in to a session that has nothing to replay.
func join(t *testing.T, s *server.Server, request *boe.LoginRequest) *member {
	t.Helper()
	m := dial(t, s)
	m.send(request)
	m.accepted()
	next[*boe.ReplayComplete](m)
	return m
}

func (m *member) close() { _ = m.conn.Close() }

func (m *member) write(data []byte) {
	m.t.Helper()
	if _, err := m.conn.Write(data); err != nil {
		m.t.Fatal(err)
	}
}

func (m *member) send(messages ...boe.Message) {
	m.t.Helper()
	m.write(encode(messages...))
}

func encode(messages ...boe.Message) (data []byte) {
	for _, message := range messages {
		data = message.Append(data)
	}
	return data
}

// frame does not allocate. Its result is good until the next call.
func (m *member) frame() []byte {
	_, err := io.ReadFull(m.reader, m.buffer[:4])
	size := 2 + int(binary.LittleEndian.Uint16(m.buffer[2:]))
	if err == nil {
		_, err = io.ReadFull(m.reader, m.buffer[4:size])
	}
	if err != nil {
		m.t.Fatal("reading a frame: ", err)
	}
	return m.buffer[:size]
}

func (m *member) frameAfterHeartbeats() []byte {
	for {
		if frame := m.frame(); boe.TypeOf(frame) != boe.TypeServerHeartbeat {
			return frame
		}
	}
}

// next requires the next message, heartbeats aside, to be an M.
func next[M boe.Message](m *member) M {
	m.t.Helper()
	message, err := boe.Decode(m.frameAfterHeartbeats())
	wanted, ok := message.(M)
	if err != nil || !ok {
		m.t.Fatalf("want %T, got %T %+[2]v, %v", wanted, message, err)
	}
	return wanted
}

func (m *member) accepted() *boe.LoginResponse {
	m.t.Helper()
	response := next[*boe.LoginResponse](m)
	if response.Status != boe.LoginAccepted {
		m.t.Fatalf("login refused with %c: %s", response.Status, response.Text)
	}
	return response
}

func (m *member) refused(status boe.LoginStatus, text string) {
	m.t.Helper()
	got := next[*boe.LoginResponse](m)
	if got.Status != status || !strings.Contains(got.Text.String(), text) || len(got.Units) != 0 {
		m.t.Fatalf("got %c %q with units %v, want %c %q", got.Status, got.Text, got.Units, status, text)
	}
	m.ended()
}

func (m *member) loggedOut(reason boe.LogoutReason, text string) *boe.Logout {
	m.t.Helper()
	got := next[*boe.Logout](m)
	if got.Reason != reason || !strings.Contains(got.Text.String(), text) {
		m.t.Fatalf("got Logout %c %q, want %c %q", got.Reason, got.Text, reason, text)
	}
	m.ended()
	return got
}

func (m *member) ended() {
	m.t.Helper()
	if b, err := m.reader.ReadByte(); !errors.Is(err, io.EOF) {
		m.t.Fatalf("want the end of the stream, got %#x, %v", b, err)
	}
}

// rest enters a buy order that does not trade.
func (m *member) rest(id string) {
	m.t.Helper()
	m.send(buy(id))
	if ack := next[*boe.OrderAcknowledgment](m); ack.ClOrdID.String() != id {
		m.t.Fatalf("acknowledged %q, want %q", ack.ClOrdID, id)
	}
}

// churn enters and cancels orders, and gives the two replies to each as they came.
func (m *member) churn(orders int) (replies []byte) {
	const batch = 100
	for i := range orders / batch {
		var data []byte
		for j := range batch {
			id := fmt.Sprint(i, "-", j)
			data = cancel(id).Append(buy(id).Append(data))
		}
		m.write(data)
		for range 2 * batch {
			replies = append(replies, m.frameAfterHeartbeats()...)
		}
	}
	return replies
}

func login(subID string) *boe.LoginRequest {
	request := new(boe.LoginRequest)
	boe.Pad(request.SessionSubID[:], subID)
	boe.Pad(request.Username[:], server.SandboxUsername)
	boe.Pad(request.Password[:], server.SandboxPassword)
	return request
}

func resume(subID string, received ...boe.UnitSequence) *boe.LoginRequest {
	request := login(subID)
	request.Resume(false, received...)
	return request
}

func after(sequence uint32) boe.UnitSequence { return boe.UnitSequence{Unit: 1, Sequence: sequence} }

var orderFields = boe.MustSelect(boe.TypeNewOrder, boe.FieldPrice, boe.FieldSymbol, boe.FieldCapacity, boe.FieldRoutingInst)

func buy(id string) *boe.NewOrder {
	order := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(id), Side: boe.Buy, OrderQty: 100, Bitfields: orderFields}
	symbol, _ := market.ParseSymbol("AAPL")
	order.Optional = boe.Optional{Price: 100_000, Symbol: symbol, Capacity: boe.Agency, RoutingInst: [4]byte{boe.BookOnly}}
	return order
}

func sell(id string) *boe.NewOrder {
	order := buy(id)
	order.Side = boe.Sell
	return order
}

func numbered(sequence uint32) *boe.NewOrder {
	order := buy(fmt.Sprint("n", sequence))
	order.SequenceNumber = sequence
	return order
}

func cancel(id string) *boe.CancelOrder { return &boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID(id)} }
