package gateway_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

func testMembersTradeButTouchOnlyTheirOwnOrders(t *testing.T) {
	s := startExchange(t, server.Config{})
	buyer, seller := join(t, s, login("B")), join(t, s, login("S"))
	buyer.rest("a")
	modify := &boe.ModifyOrder{
		ClOrdID: boe.MakeClOrdID("b"), OrigClOrdID: boe.MakeClOrdID("a"),
		Bitfields: boe.MustSelect(boe.TypeModifyOrder, boe.FieldOrderQty, boe.FieldPrice),
		Optional:  boe.Optional{OrderQty: 1, Price: 100_000},
	}
	join(t, s, login("X")).close()
	seller.send(cancel("a"), modify, sell("a"))
	next[*boe.CancelRejected](seller)
	next[*boe.UserModifyRejected](seller)
	next[*boe.OrderAcknowledgment](seller)
	for _, m := range []*member{seller, buyer} {
		if fill := next[*boe.OrderExecution](m); fill.LastShares != 100 || fill.SequenceNumber != 2 {
			t.Errorf("filled %v as message %d", fill.LastShares, fill.SequenceNumber)
		}
	}
}

func testHeartbeatsKeepASessionAndSilenceEndsIt(t *testing.T) {
	const silence = time.Second
	s := startExchange(t, server.Config{Limits: gateway.Limits{Heartbeat: time.Millisecond, Silence: silence}})
	quiet, lively := join(t, s, login("1")), join(t, s, login("2"))
	quiet.rest("a")
	for start := time.Now(); time.Since(start) < silence*5/4; {
		if got := boe.TypeOf(lively.frame()); got != boe.TypeServerHeartbeat {
			t.Fatal("got ", got)
		}
		lively.send(&boe.ClientHeartbeat{})
	}
	lively.rest("a")
	quiet.loggedOut('!', "no heartbeat")

	quiet = dial(t, s)
	quiet.send(resume("1", after(1)))
	quiet.accepted()
	next[*boe.OrderCancelled](quiet)
}

func testMemberSequenceNumbers(t *testing.T) {
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	m.send(numbered(1), numbered(7), numbered(0), numbered(7), numbered(8))
	for range 3 {
		next[*boe.OrderAcknowledgment](m)
	}
	if got := m.loggedOut('!', "7 is not above 7"); got.LastReceivedSequenceNumber != 7 {
		t.Errorf("Logout says %d was received", got.LastReceivedSequenceNumber)
	}

	m = dial(t, s)
	m.send(resume("1"), numbered(3))
	if got := m.accepted(); got.LastReceivedSequenceNumber != 7 || got.Units[0] != after(6) {
		t.Errorf("login says %d was received and %v sent", got.LastReceivedSequenceNumber, got.Units)
	}
	next[*boe.ReplayComplete](m)
	m.loggedOut('!', "3 is not above 7")
}

func testLogoutAnswersWhatCameBeforeAndThenCancels(t *testing.T) {
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	m.send(buy("a"), &boe.LogoutRequest{}, buy("too late"))
	next[*boe.OrderAcknowledgment](m)
	if got := m.loggedOut('U', ""); !slices.Equal(got.Units, []boe.UnitSequence{after(1)}) {
		t.Errorf("Logout has units %v", got.Units)
	}

	seller := join(t, s, login("2"))
	seller.send(sell("s"), cancel("s"))
	next[*boe.OrderAcknowledgment](seller)
	next[*boe.OrderCancelled](seller) // nothing was left to trade with

	m = dial(t, s)
	m.send(resume("1", after(1)))
	m.accepted()
	next[*boe.OrderCancelled](m)
	next[*boe.ReplayComplete](m)
}

func testStoppingLogsMembersOut(t *testing.T) {
	s := startExchange(t, server.Config{})
	m := join(t, s, login("1"))
	m.rest("a")
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	m.loggedOut('A', "shutting down")
}

func testPurgeOrdersIsAnsweredInItsTurn(t *testing.T) {
	m := join(t, startExchange(t, server.Config{}), login("1"))
	m.send(buy("a"), &boe.PurgeOrders{}, cancel("a"))
	next[*boe.OrderAcknowledgment](m)
	next[*boe.PurgeRejected](m)
	next[*boe.OrderCancelled](m)
}

func testFramesSplitAtAnyByte(t *testing.T) {
	s := startExchange(t, server.Config{})
	clock := join(t, s, login("C"))
	for cut := 1; ; cut++ {
		data := encode(login(fmt.Sprint(cut)), buy("a"), cancel("a"), &boe.LogoutRequest{})
		if cut == len(data) {
			return
		}
		m := dial(t, s)
		m.write(data[:cut])
		clock.rest(fmt.Sprint(cut)) // gives the loop a turn in which to read the first part
		m.write(data[cut:])
		m.accepted()
		next[*boe.ReplayComplete](m)
		next[*boe.OrderAcknowledgment](m)
		next[*boe.OrderCancelled](m)
		m.loggedOut('U', "")
		m.close()
	}
}

func testAMalformedFrameCostsOnlyItsConnection(t *testing.T) {
	resized := func(message boe.Message, by int) []byte {
		frame := append(encode(message), slices.Repeat([]byte{1}, max(by, 0))...) // zeros would be padding
		frame = frame[:len(frame)+min(by, 0)]
		frame[2], frame[3] = byte(len(frame)-2), byte((len(frame)-2)>>8)
		return frame
	}
	s := startExchange(t, server.Config{})
	bystander := join(t, s, login("by"))
	for text, data := range map[string][]byte{
		"BA BA":              {0xBA, 0x00},
		"MessageLength":      {0xBA, 0xBA, 7, 0},
		"longer than 4096":   {0xBA, 0xBA, 0xFF, 0xFF},
		"0x77":               {0xBA, 0xBA, 8, 0, 0x77, 0, 0, 0, 0, 0},
		"0x09":               encode(&boe.ServerHeartbeat{}),
		"that is logged in":  encode(login("1")),
		"shorter than":       resized(buy("x"), -1),
		"fixed fields":       resized(cancel("x"), -15),
		"longer than its":    resized(buy("x"), 1000),
		"its fields call":    resized(&boe.ClientHeartbeat{}, 1),
		"ends inside its fi": resized(&boe.PurgeOrders{}, -3),
	} {
		t.Run(text, func(t *testing.T) {
			m := join(t, s, resume("1"))
			m.write(slices.Concat(encode(buy("before")), data, encode(sell("after"))))
			next[*boe.OrderAcknowledgment](m)
			m.loggedOut('!', text)

			m = dial(t, s)
			m.send(resume("1"), &boe.LogoutRequest{})
			if sent := m.accepted().Units[0].Sequence; sent%2 != 0 {
				t.Errorf("%d messages: want an acknowledgment and a cancel for each bad connection", sent)
			}
			next[*boe.ReplayComplete](m)
			m.loggedOut('U', "")
		})
	}
	bystander.rest("unharmed")
}

func testOneOrderMakesMoreRepliesThanTheRingsHold(t *testing.T) {
	const orders = 200
	s := startExchange(t, server.Config{Engine: engine.Config{RingSlots: 4}})
	buyer, seller := join(t, s, login("B")), join(t, s, login("S"))
	var data []byte
	for i := range orders {
		data = buy(fmt.Sprint(i)).Append(data)
	}
	buyer.write(data)
	for range orders {
		next[*boe.OrderAcknowledgment](buyer)
	}
	sweep := sell("sweep")
	sweep.OrderQty *= orders
	seller.send(sweep)
	next[*boe.OrderAcknowledgment](seller)
	for i := range orders {
		next[*boe.OrderExecution](seller)
		if got := next[*boe.OrderExecution](buyer).ClOrdID.String(); got != fmt.Sprint(i) {
			t.Fatalf("fill %d is for order %s", i, got)
		}
	}
}

func testASlowReaderIsCutOff(t *testing.T) {
	s := startExchange(t, server.Config{Limits: gateway.Limits{BacklogBytes: 64 << 10}})
	slow, bystander := join(t, s, login("slow")), join(t, s, login("by"))
	slow.rest("a")
	rejected := bytes.Repeat(encode(cancel("unknown")), 1000)
	for range 2000 {
		if _, err := slow.conn.Write(rejected); err != nil {
			break
		}
	}
	bystander.rest("unharmed")
	again := dial(t, s)
	again.send(resume("slow", after(1)))
	again.accepted()
	next[*boe.OrderCancelled](again)
}
