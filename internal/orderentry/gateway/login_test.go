package gateway_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

func testLoginRefusals(t *testing.T) {
	changed := func(change func(*boe.LoginRequest)) []byte {
		request := login("1")
		change(request)
		return encode(request)
	}
	missingGroup := encode(login("1"))
	missingGroup[len(missingGroup)-1] = 1
	badBit := boe.ParamGroup{Type: boe.GroupReturnBitfields, MessageType: boe.TypeCancelRejected, Bitfields: boe.RawBitfields(0, 4)}

	s := startExchange(t, server.Config{Ports: 1})
	for name, c := range map[string]struct {
		data   []byte
		status boe.LoginStatus
		text   string
	}{
		"password":      {changed(func(r *boe.LoginRequest) { r.Password[4] = 'x' }), 'N', "Password"},
		"username":      {changed(func(r *boe.LoginRequest) { r.Username[0] = 'B' }), 'N', "Username"},
		"ahead":         {encode(resume("2", after(1))), 'Q', "not 1"},
		"unknown unit":  {encode(resume("3", boe.UnitSequence{Unit: 9, Sequence: 1})), 'I', "unit 9"},
		"unit twice":    {encode(resume("4", after(0), after(0))), 'M', "twice"},
		"return bit":    {changed(func(r *boe.LoginRequest) { r.ParamGroups = []boe.ParamGroup{badBit} }), 'F', "byte 2, bit 0x04"},
		"missing group": {missingGroup, 'M', ""},
		"order first":   {encode(buy("a")), 'M', "Login Request"},
		"not BOE":       {[]byte("GET / HTTP/1.1\r\n\r\n"), 'M', "BA BA"},
	} {
		t.Run(name, func(t *testing.T) {
			m := dial(t, s)
			m.write(c.data)
			m.refused(c.status, c.text)
		})
	}

	first := join(t, s, resume("only", boe.UnitSequence{Unit: 9})) // no refusal took the one port
	second := dial(t, s)
	second.send(login("only"))
	second.refused('B', "already connected")
	third := dial(t, s)
	third.send(login("more"))
	third.refused('S', "no room")
	first.rest("unharmed")
}

func testReturnBitfieldsAreEchoedAndHoldForOneLogin(t *testing.T) {
	s := startExchange(t, server.Config{})
	request := resume("1")
	if err := request.Return(boe.TypeOrderAcknowledgment, boe.FieldPrice, boe.FieldLeavesQty); err != nil {
		t.Fatal(err)
	}
	m := dial(t, s)
	m.send(request, buy("a"))
	response := m.accepted()
	echo := login("1")
	echo.ParamGroups = response.ParamGroups
	if !bytes.Equal(encode(echo), encode(request)) || response.NoUnspecifiedUnitReplay != 1 ||
		!slices.Equal(response.Units, []boe.UnitSequence{after(0)}) {
		t.Errorf("response %+v", response)
	}
	next[*boe.ReplayComplete](m)
	if got := next[*boe.OrderAcknowledgment](m).Optional; got.Price != 100_000 || got.LeavesQty != 100 {
		t.Errorf("returned price %v and leaves %v", got.Price, got.LeavesQty)
	}
	m.close()

	m = join(t, s, resume("1"))
	m.send(buy("b"))
	if ack := next[*boe.OrderAcknowledgment](m); !ack.Bitfields.Empty() {
		t.Error("the last login's bitfields are still in force")
	}
}

func captured(t *testing.T, name string) []byte {
	lines, err := os.ReadFile("../../../../shared/protocols/vectors/boe-captures.jsonl")
	if err != nil {
		t.Skip("the captures are absent: ", err)
	}
	for line := range bytes.Lines(lines) {
		var vector struct{ Name, Hex string }
		if json.Unmarshal(line, &vector) == nil && vector.Name == "boe2014-"+name+"Message.pcap" {
			if data, err := hex.DecodeString(vector.Hex); err == nil {
				return data
			}
		}
	}
	t.Fatal("no capture of ", name)
	return nil
}

func testThe2014ClientLogsInAndTrades(t *testing.T) {
	request := captured(t, "LoginRequest") // session 0010, resuming after 40
	copy(request[14:], server.SandboxUsername)
	s := startExchange(t, server.Config{})
	m := dial(t, s)
	m.write(request)
	m.refused('Q', "not 40")

	m = join(t, s, login("0010"))
	for id := range 'T' - '@' {
		m.rest(string('A' + id))
	}
	m.close() // 20 acknowledgments and 20 cancels

	m = dial(t, s)
	m.write(append(request, captured(t, "NewOrder")...))
	const groupsAt = 28
	if response := m.frame(); response[10] != 'A' || !bytes.HasSuffix(response, request[groupsAt:]) {
		t.Fatalf("response %q", response)
	}
	next[*boe.ReplayComplete](m)
	if ack := next[*boe.OrderAcknowledgment](m); ack.SequenceNumber != 41 || ack.MatchingUnit != 1 {
		t.Errorf("acknowledged as %+v", ack.Header)
	}
}

func testALoginWaitsForTheOldConnectionToEnd(t *testing.T) {
	s := startExchange(t, server.Config{Limits: gateway.Limits{Handover: patience}})
	old := join(t, s, login("1"))
	fresh := dial(t, s)
	fresh.send(resume("1", after(1)), buy("new"))
	old.rest("old")
	old.close()
	fresh.accepted()
	next[*boe.OrderCancelled](fresh)
	next[*boe.ReplayComplete](fresh)
	next[*boe.OrderAcknowledgment](fresh)
}

func testQuickReconnects(t *testing.T) {
	s := startExchange(t, server.Config{Ports: 1, Limits: gateway.Limits{Handover: patience}})
	for range 300 { // more than the limit on connections, which must therefore be freed
		m := join(t, s, resume("1"))
		m.send(buy("a"))
		m.close()
	}
}
