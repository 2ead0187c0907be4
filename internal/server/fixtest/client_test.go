package fixtest

import (
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/store/file"

	"lowlat/internal/server"
)

// An engineClient is quickfix, which checks every message against the dictionary that members are given.
type engineClient struct {
	on       chan quickfix.SessionID
	messages chan string
}

func (engineClient) OnCreate(quickfix.SessionID)                       {}
func (c engineClient) OnLogon(id quickfix.SessionID)                   { c.on <- id }
func (engineClient) OnLogout(quickfix.SessionID)                       {}
func (engineClient) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (c engineClient) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	if m.IsMsgTypeOf("3") {
		c.messages <- "the client rejects a message: " + m.String()
	}
}

func (engineClient) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (c engineClient) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	c.messages <- strings.ReplaceAll(m.String(), "\x01", "|")
	return nil
}

func TestAnotherEngineTradesAndRecovers(t *testing.T) {
	t.Parallel()
	exchange := start(t, server.Config{Sandbox: keepOrders})
	_, port, _ := net.SplitHostPort(exchange.Addr("FIX"))
	settings, err := quickfix.ParseSettings(strings.NewReader("[SESSION]\nBeginString=FIX.4.2\nSenderCompID=QF\nTargetCompID=EDGX\nHeartBtInt=30\n" +
		"SocketConnectHost=127.0.0.1\nSocketConnectPort=" + port + "\nDataDictionary=../../../examples/fix/lowlat-FIX42.xml\nFileStorePath=" + t.TempDir()))
	must(t, err)
	c := engineClient{make(chan quickfix.SessionID, 1), make(chan string, 10)}
	want := func(fields string) {
		t.Helper()
		if got := await(t, c.messages); !strings.Contains(got, fields) {
			t.Fatalf("got %s, want %s", got, fields)
		}
	}
	connect := func() *quickfix.Initiator {
		initiator, err := quickfix.NewInitiator(c, file.NewStoreFactory(settings), settings, quickfix.NewNullLogFactory())
		must(t, err)
		must(t, initiator.Start())
		return initiator
	}

	initiator, m := connect(), quickfix.NewMessage()
	m.Header.SetString(35, "D")
	for field := range strings.SplitSeq(order("a", 100), "|") {
		tag, value, _ := strings.Cut(field, "=")
		number, _ := strconv.Atoi(tag)
		m.Body.SetString(quickfix.Tag(number), value)
	}
	must(t, quickfix.SendToTarget(m, await(t, c.on)))
	want("|150=0|")
	initiator.Stop()
	sell(t, exchange.BOEAddr(), "TEST", 30)
	defer connect().Stop()
	want("|43=Y|")
}

func await[T any](t *testing.T, values <-chan T) T {
	t.Helper()
	select {
	case value := <-values:
		return value
	case <-time.After(forever):
		t.Fatal("nothing came")
		panic("unreachable")
	}
}
