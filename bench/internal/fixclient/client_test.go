package fixclient

import (
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"

	"lowlat/core/market"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

var (
	acme  = Identity{SenderCompID: "ACME", SenderSubID: "0001", TargetCompID: DefaultVenue, Password: "secret"}
	order = client.Order{ID: boe.MakeClOrdID("a2"), Symbol: market.MustSymbol("AAPL"), Side: market.Sell, Qty: 300, Price: 19025 * market.Cent}
)

// acceptor is the other end of a Client, played by a test.
type acceptor struct {
	net.Conn
	in       inbox
	envelope fix.Envelope
	number   uint32
}

// say returns at once, since a pipe has no buffer.
func (a *acceptor) say(kind fix.Type, fields string) {
	a.number++
	message := a.envelope.Append(nil, fix.Heading{Type: kind, Number: a.number}, []byte(strings.ReplaceAll(fields, "|", "\x01")))
	go func() { _, _ = a.Write(message) }() // the Client misses it if this fails
}

func (a *acceptor) expect(t *testing.T, fields string) {
	t.Helper()
	if err := a.in.next(a); err != nil {
		t.Errorf("want %s: %v", fields, err)
		return
	}
	for field := range strings.SplitSeq(fields, "|") {
		tag, want, _ := strings.Cut(field, "=")
		number, _ := fix.Number([]byte(tag))
		if got := a.in.message.Get(fix.Tag(number)); string(got) != want {
			t.Errorf("%s=%s, want %s", tag, got, fields)
		}
	}
}

func connect(t *testing.T, answer func(*acceptor)) (*Client, *acceptor, error) {
	near, far := net.Pipe()
	a := &acceptor{Conn: far, in: inbox{buffer: make([]byte, receiveBytes)}, envelope: fix.NewEnvelope(DefaultVenue, "", "ACME", "0001")}
	go func() {
		a.expect(t, "35=A|34=1|49=ACME|50=0001|56=EDGX|108=30|141=Y|554=secret")
		answer(a)
	}()
	c, err := LogOn(t.Context(), near, acme)
	return c, a, err
}

func logOn(t *testing.T) (*Client, *acceptor) {
	c, a, err := connect(t, func(a *acceptor) { a.say(fix.Logon, "98=0|108=10|141=Y|") })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c, a
}

func TestRequestsAndLogout(t *testing.T) {
	c, a := logOn(t)
	c.Enter(order)
	c.Replace(boe.MakeClOrdID("a1"), order)
	c.Cancel(boe.MakeClOrdID("a1"), order)
	go func() {
		a.expect(t, "35=D|34=2|11=a2|55=AAPL|54=2|38=300|40=2|44=190.25|59=0|47=P|9303=B")
		a.expect(t, "35=G|34=3|11=a2|41=a1|38=300|44=190.25")
		a.expect(t, "35=F|34=4|11=a2|41=a1|55=AAPL|54=2|44=")
		a.expect(t, "35=5|34=5")
		a.say(fix.Logout, "")
	}()
	if err := c.Logout(); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Receive(); !errors.Is(err, io.EOF) {
		t.Errorf("got %v after a Logout that was asked for", err)
	}
}

func TestHeartbeatsWhenIdleAndWhenAsked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, a := logOn(t)
		a.expect(t, "35=0|34=2|112=")
		a.say(fix.TestRequest, "112=PING|")
		received := make(chan error)
		go func() {
			_, err := c.Receive()
			received <- err
		}()
		a.expect(t, "35=0|34=3|112=PING")
		if err := <-received; err != nil {
			t.Error(err)
		}
	})
}

func TestWhatEndsASessionIsExplained(t *testing.T) {
	for want, act := range map[string]func(*acceptor){
		`Logout: "the day is over"`:             func(a *acceptor) { a.say(fix.Logout, "58=the day is over|") },
		`message "7" for its tag "55": "lacks"`: func(a *acceptor) { a.say(fix.Reject, "45=7|371=55|58=lacks|") },
		`message "7": "unsupported"`:            func(a *acceptor) { a.say(fix.BusinessReject, "45=7|58=unsupported|") },
		`from "2" again`:                        func(a *acceptor) { a.say(fix.ResendRequest, "7=2|16=0|") },
		`MsgSeqNum "3", not 2`:                  func(a *acceptor) { a.number++; a.say(fix.Heartbeat, "") },
		"not a FIX stream":                      func(a *acceptor) { go func() { _, _ = a.Write([]byte("HTTP/1.1")) }() },
		"connection lost":                       func(a *acceptor) { _ = a.Close() },
	} {
		c, a := logOn(t)
		act(a)
		if _, err := c.Receive(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRefusedLogon(t *testing.T) {
	for want, answer := range map[string]func(*acceptor){
		"wrong password": func(a *acceptor) { a.say(fix.Logout, "58=wrong password|") },
		"in use":         func(a *acceptor) { _ = a.Close() },
		`MsgType "0"`:    func(a *acceptor) { a.say(fix.Heartbeat, "") },
	} {
		if _, _, err := connect(t, answer); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
