package fixtest

import (
	"errors"
	"net/netip"
	"strings"
	"testing"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func TestLogons(t *testing.T) {
	together(t, map[string]func(*testing.T){"malformed": malformedLogons, "members": membersOnly, "lockout": lockout, "limits": limits})
}

func refused(t *testing.T, exchange *server.Server, ids, fields, why string) {
	t.Helper()
	p := (&peer{T: t, ids: ids, next: 1}).dial(exchange.Addr("FIX"))
	p.send("A", fields)
	p.want("35=5|58~" + why)
	p.wantEnd()
}

func malformedLogons(t *testing.T) {
	exchange := start(t, server.Config{})
	refused(t, exchange, "49=A|56=EDGX", "98=0", "(108)")
	refused(t, exchange, "49=A|56=EDGX", "98=0|108=", "(108)")
	refused(t, exchange, "49=A|56=EDGX", "98=1|108=30", "(98)")
	refused(t, exchange, "49=A\n|56=EDGX", "98=0|108=30", "(49)")
	refused(t, exchange, "49=A", "98=0|108=30", "(56)")
	for body, why := range map[string]string{"35=0|52=" + now(): "Logon", "35=A|52=20010101-00:00:00": "(52)", "35=A|52=" + now(): "(34)"} {
		p := newPeer(t, "A").dial(exchange.Addr("FIX"))
		p.write(frame(body + "|49=A|56=EDGX|108=30"))
		p.want("35=5|58~" + why)
	}
	if _, err := server.Start(small(server.Config{FIX: server.FIXConfig{Addr: "0.0.0.0:0"}})); err == nil || !strings.Contains(err.Error(), "not loopback") {
		t.Errorf("a sandbox beyond loopback: %v", err)
	}
}

func configured() server.Config {
	member := func(subID string, dropCopy bool, from ...netip.Prefix) server.FIXMember {
		return server.FIXMember{
			CompID: "ACME", SubID: subID, Profile: exchange.Profile{Firm: [4]byte([]byte("ACME")), DropCopy: dropCopy}, From: from,
			Disabled: subID == "OFF", OpensWith: func(password string) bool { return password == "secret" },
		}
	}
	return server.Config{
		Members: func(_, _, _ string) (exchange.Profile, boe.LoginStatus) { return exchange.Profile{}, boe.LoginAccepted },
		FIX: server.FIXConfig{Members: []server.FIXMember{
			member("1", false, netip.MustParsePrefix("127.0.0.0/8")), member("COPY", true),
			member("FAR", false, netip.MustParsePrefix("192.0.2.0/24")), member("OFF", false),
		}},
	}
}

func membersOnly(t *testing.T) {
	exchange := start(t, configured())
	for ids, why := range map[string]string{
		"49=WHO|50=1|56=EDGX|57=TEST": "wrong", "49=ACME|56=EDGX|57=TEST": "wrong", "49=ACME|50=FAR|56=EDGX|57=TEST": "wrong",
		"49=ACME|50=1|56=EDGA|57=TEST": "(56)", "49=ACME|50=1|56=EDGX": "(57)", "49=ACME|50=OFF|56=EDGX|57=TEST": "disabled",
	} {
		refused(t, exchange, ids, "108=30|554=secret", why)
	}
	p := &peer{T: t, ids: "49=ACME|50=1|56=EDGX|57=TEST", next: 1}
	refused(t, exchange, p.ids, "108=30|554=guess", "wrong")
	p.logOn(exchange.Addr("FIX"))
	p.send("D", order("a", 100))
	p.want("150=0")
	sell(t, exchange.BOEAddr(), "ELSE", 30)
	sell(t, exchange.BOEAddr(), "ACME", 20)

	drop := &peer{T: t, ids: "49=ACME|50=COPY|56=EDGX|57=TEST", next: 1}
	drop.logOn(exchange.Addr("FIX"), "554=secret")
	drop.resent(1, "54=1|32=30", "54=1|32=20|14=50", "54=2|32=20")

	_, err := client.Dial(t.Context(), exchange.BOEAddr(), client.Config{Username: "#FIX", SessionSubID: "ACME"})
	if refusal, ok := errors.AsType[*client.LoginError](err); !ok || refusal.Status != boe.LoginNotAuthorized {
		t.Errorf("a FIX session's identity over TCP: %v", err)
	}
}

func lockout(t *testing.T) {
	config := configured()
	config.Limits.FailedLogins = 1
	exchange := start(t, config)
	refused(t, exchange, "49=ACME|50=1|56=EDGX|57=TEST", "108=30|554=guess", "wrong")
	refused(t, exchange, "49=ACME|50=1|56=EDGX|57=TEST", "108=30|554=secret", "too many")
}

func limits(t *testing.T) {
	newPeer(t, "A").dial(start(t, server.Config{Limits: gateway.Limits{Login: 10 * time.Millisecond}}).Addr("FIX")).wantEnd()

	exchange := start(t, server.Config{Ports: 1})
	logOn(t, exchange, "A")
	refused(t, exchange, "49=B|56=EDGX", "108=30", "no room")

	exchange = start(t, server.Config{Limits: gateway.Limits{Connections: 1, Login: forever}})
	newPeer(t, "A").dial(exchange.Addr("FIX"))
	newPeer(t, "B").dial(exchange.Addr("FIX")).wantEnd()
}
