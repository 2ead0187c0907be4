package gateway

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

func (r *rig) connect3(messages ...boe.Message) *peer {
	p := &peer{rig: r}
	p.conn = r.Open(p, netip.IPv6Loopback(), exchange.BOE3)
	return p.send(messages...)
}

// want3 takes all that has been sent. Each line need only begin as given.
func (p *peer) want3(lines ...string) *peer {
	p.rig.t.Helper()
	var got []string
	for frame, rest, _ := boe3.Split(p.data); frame != nil; frame, rest, _ = boe3.Split(rest) {
		message, _ := boe3.Decode(frame)
		switch m := message.(type) {
		case *boe3.LoginResponse:
			got = append(got, fmt.Sprintf("login %c %d %v %v", m.Status, m.ClientSequence, m.Units, m.Text))
		case *boe3.LogoutResponse:
			got = append(got, fmt.Sprintf("logout %c %v", m.Reason, m.Text))
		default:
			got = append(got, fmt.Sprint(boe3.TypeOf(frame), " ", boe3.HeaderOf(frame).SequenceNumber))
		}
	}
	p.data = nil
	if !slices.EqualFunc(got, lines, strings.HasPrefix) {
		p.rig.t.Fatalf("got %q, want %q", got, lines)
	}
	return p
}

func login3(subID string, replay boe3.ReplayInstruction, units ...boe.UnitSequence) *boe3.LoginRequest {
	shared := loginOf(subID)
	return &boe3.LoginRequest{SessionID: shared.Username, SessionSubID: shared.SessionSubID, ReplayInstruction: replay, Units: units}
}

func order3(sequence uint32) *boe3.NewOrderShort {
	return &boe3.NewOrderShort{
		Header: boe3.Header{SequenceNumber: sequence}, ClOrdID: boe.MakeClOrdID(fmt.Sprint(sequence)),
		Side: boe.Buy, OrderQty: 100, Price: 10_000_000, Symbol: market.MustSymbol("AAPL"), Capacity: boe.Agency,
	}
}

// raw is bytes to send as they are.
type raw []byte

func (raw) Decode([]byte) error        { return boe.ErrType }
func (r raw) Append(dst []byte) []byte { return append(dst, r...) }

func padded(m boe.Message, size int) raw {
	frame := m.Append(nil)
	frame = append(frame, make([]byte, size-len(frame))...)
	binary.LittleEndian.PutUint16(frame[2:], uint16(size-2))
	return frame
}

func TestABOE3SessionAndItsReplays(t *testing.T) {
	r, out := newRig(t, Config{}), new(boe3.LogoutRequest)
	r.connect3(login3("1", 'R'), order3(5), new(boe3.ClientHeartbeat), out).
		want3("login A 0 [{1 0}]", "Replay Complete", "Order Acknowledgment 1", "logout U")
	r.connect3(login3("1", 'R'), out).want3("login A 5 [{1 2}]", "Order Acknowledgment 1", "Order Cancelled 2", "Replay Complete", "logout U")
	r.connect3(login3("1", 'F', boe.UnitSequence{Unit: 1, Sequence: 1}), out).want3("login A", "Order Cancelled 2", "Replay Complete", "logout U")
	r.connect3(login3("1", 'S'), order3(5)).want3("login A", "Replay Complete", "logout ! SequenceNumber 5 is not above 5")
}

func TestBOE3Refusals(t *testing.T) {
	r, one := newRig(t, Config{}), boe.UnitSequence{Unit: 1}
	for want, first := range map[string]boe.Message{
		"login N":                             login3("bad", 'R'),
		"login Q":                             login3("1", 'R', boe.UnitSequence{Unit: 1, Sequence: 1}),
		"login I":                             login3("1", 'R', boe.UnitSequence{Unit: 2, Sequence: 1}),
		"login M 0 [] NumberOfUnits":          login3("1", 'R', one, one),
		"login M 0 [] ReplayInstruction is":   login3("1", 0),
		"login M 0 [] ReplayInstruction F":    login3("1", 'F'),
		"login M 0 [] the first message":      order3(1),
		"login M 0 [] message does not start": loginOf("1"),
	} {
		r.connect3(first).want3(want)
	}
	for want, bad := range map[string]boe.Message{
		"Login Request on": login3("1", 'S'), "MessageType 0x01F8": new(boe3.ServerHeartbeat), "message is longer": padded(order3(0), 84),
	} {
		r.connect3(login3("1", 'S'), bad).want3("login A", "Replay Complete", "logout ! "+want)
	}
}

func TestASessionKeepsToOneVersionADay(t *testing.T) {
	r := newRig(t, Config{})
	r.connect(loginOf("3"), new(boe.LogoutRequest)).want("login A 0, live, logout U") // it has been sent nothing to replay
	r.connect3(login3("3", 'R'), order3(1)).want3("login A", "Replay Complete", "Order Ack").Close()
	r.connect(loginOf("2"), order(1)).want("login A 0, live, ack 1").Close()
	for range 2 {
		r.connect(loginOf("3")).want("login S 0")
		r.connect3(login3("2", 'S')).want3("login S 0 [] the session has used BOE2 today")
		r.crash(r.config)
	}
	r.connect3(login3("3", 'R')).want3("login A 1", "Order Acknowledgment 1", "Order Cancelled 2", "Replay Complete")
}

func TestEveryBOE2MessageMayBePadded(t *testing.T) {
	for _, size := range []int{100, maxOrderBytes, maxOrderBytes + 1, 4096} {
		login := loginOf("1")
		login.Resume(true)
		newRig(t, Config{}).connect(padded(login, size), padded(new(boe.ClientHeartbeat), size), padded(order(1), size),
			padded(&boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID("1")}, size), padded(new(boe.LogoutRequest), size),
		).want("login A 0, live, ack 1, cancelled 2, logout U")
	}
}
