package fixtest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
)

var keepOrders = exchange.Profile{Settings: exchange.Settings{KeepOrdersOnDisconnect: true}}

func TestSessions(t *testing.T) {
	together(t, map[string]func(*testing.T){
		"trade": trade, "cancel on disconnect": cancelOnDisconnect, "reset": reset, "gap": gap, "bad messages": badMessages,
		"drop copy": dropCopy, "rollover": rollover, "in use": inUse, "stalled": stalled, "first heartbeat": firstHeartbeat,
		"end of day": endOfDay, "long resend": longResend, "unfilled gap": unfilledGap,
	})
}

func trade(t *testing.T) {
	exchange := start(t, server.Config{})
	p := newPeer(t, "A")
	p.ids += "|50=DESK|57=TEST"
	if got := p.logOn(exchange.Addr("FIX")); !got.has("34=1|49=EDGX|56=A|50=TEST|57=DESK|108=30|142=|141=") {
		t.Fatalf("got %v", got)
	}
	p.send("D", order("a", 100))
	p.want("35=8|150=0|11=a|57=DESK|142=")
	sell(t, exchange.BOEAddr(), "TEST", 30)
	p.want("150=1|32=30|14=30|151=70")
	p.send("G", "41=a", order("b", 200))
	p.send("F", "11=c|41=b")
	p.send("F", "11=d|41=b")
	p.want("150=5|11=b|41=a|151=170")
	p.want("150=4|11=c|41=b|14=30")
	p.want("35=9|11=d|102=1")
	p.resent(1, "150=0", "150=1|382=1|375=EDGX", "150=5", "150=4|11=c", "35=9")
	p.send("D", order("e", 100))
	p.send("5")
	p.want("150=0|11=e")
	p.want("35=5")
	p.wantEnd()
}

func cancelOnDisconnect(t *testing.T) {
	exchange := start(t, server.Config{})
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	last := p.want("150=0").number("34")
	must(t, p.conn.Close())
	p.logOn(exchange.Addr("FIX"))
	p.resent(last+1, "150=4|11=a")
	if filled := sell(t, exchange.BOEAddr(), "TEST", 100); filled != 0 {
		t.Errorf("%d shares were still there", filled)
	}
}

func reset(t *testing.T) {
	exchange := start(t, server.Config{Sandbox: keepOrders})
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	p.send("5")
	p.want("150=0")
	p.want("35=5")
	p.wantEnd()
	sell(t, exchange.BOEAddr(), "TEST", 30)

	p.next = 1
	if got := p.logOn(exchange.Addr("FIX"), "141=Y"); !got.has("34=1|141=Y") {
		t.Fatalf("got %v", got)
	}
	p.want("150=1|14=30|43=")
	p.send("F", "11=b|41=a")
	p.want("150=4|14=30")
	p.resent(1, "150=1", "150=4")
}

func gap(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.write(strings.Replace(p.compose(2, "D", order("a", 100)), "38=100", "38=900", 1) + "noise 8=")
	p.write(p.compose(3, "D", order("b", 100)))
	p.want("35=2|7=2|16=0")
	p.write(p.compose(2, "D", again(), order("a", 100)))
	p.want("150=8|11=a|58~PossDup")
	p.want("150=0|11=b")
	p.write(p.compose(3, "D", again(), order("b", 100)))
	p.next = 4
	p.wantNoMore()
	p.write(p.compose(2, "0"))
	p.want("35=5|58~too low")
}

func badMessages(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	for _, c := range []struct{ msgType, fields, want string }{
		{"D", strings.Replace(order("a", 100), "|55=ZVZZT", "", 1), "35=3|371=55|373=1|372=D"},
		{"D", strings.Replace(order("a", 100), "38=100", "38=x", 1), "35=3|371=38|373=6"},
		{"D", order("a", 100) + "|59=", "35=3|371=59|373=4"},
		{"D", order("a", 100) + "|0=1", "35=3|371=0|373=0"},
		{"V", "262=1", "35=j|372=V|380=3"},
		{"2", "7=|16=0", "35=3|371=7|373=4"},
		{"2", "16=0", "35=3|371=7|373=1"},
		{"4", "123=Y|36=", "35=3|371=36|373=4"},
		{"4", "123=Y", "35=3|371=36|373=1"},
		{"1", "58=x", "35=3|371=112|373=1"},
		{"*", "58=x", "35=3|373=11"},
	} {
		p.send(c.msgType, c.fields)
		p.want(fmt.Sprintf("%s|45=%d", c.want, p.next-1))
	}
	p.write(p.compose(p.next, "0", "212=900|213=x"))
	p.send("2", "7=900|16=4")
	p.wantNoMore()
	p.write(frame("35=0|34=|" + p.ids))
	p.want("35=5|58~MsgSeqNum (34)")
	p.wantEnd()
}

func dropCopy(t *testing.T) {
	exchange := start(t, server.Config{})
	drop := logOn(t, exchange, "DROP1")
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	id := p.want("150=0")["37"]
	for _, cum := range []string{"30", "60"} {
		sell(t, exchange.BOEAddr(), "TEST", 30) // also as "a"
		drop.want("150=1|54=1|11=a|198=|37=" + id + "|14=" + cum + "|17=" + p.want("150=1")["17"])
		drop.want("150=2|54=2|11=a|14=30")
	}
	drop.send("D", order("a", 100))
	drop.want("150=8|58~drop copy")
	drop.wantNoMore()
}

func rollover(t *testing.T) {
	// The first day is cut short by a restart, so that no test has to beat a clock.
	config := server.Config{Data: t.TempDir(), Sandbox: keepOrders}
	config.Store.KeepDays = 1
	exchange := start(t, config)
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	p.want("150=0")
	must(t, p.conn.Close())
	must(t, exchange.Close())

	ends := time.Now()
	config.NextDayEnd = func(after time.Time) time.Time {
		if after.Before(ends) {
			return ends
		}
		return after.Add(time.Hour)
	}
	p = newPeer(t, "A")
	if got := p.logOn(start(t, config).Addr("FIX")); !got.has("34=1") {
		t.Fatalf("got %v", got)
	}
	p.resent(1)
}

func inUse(t *testing.T) {
	exchange := start(t, server.Config{})
	p := logOn(t, exchange, "A")
	second := newPeer(t, "A").dial(exchange.Addr("FIX"))
	second.send("A", "98=0|108=30|141=Y")
	second.wantEnd()
	p.wantNoMore()
}

func stalled(t *testing.T) {
	exchange := start(t, server.Config{Limits: gateway.Limits{BacklogBytes: 64 << 10}})
	p := logOn(t, exchange, "A")
	other := logOn(t, exchange, "B")
	p.send("D", order("a", 100))
	var err error
	for i := 0; i < 50_000 && err == nil; i++ {
		_, err = p.conn.Write([]byte(p.compose(p.next+i, "1", "112="+strings.Repeat("x", 3000))))
		if i%1000 == 0 {
			other.wantNoMore()
			sell(t, exchange.BOEAddr(), "TEST", 1)
		}
	}
	if err == nil || strings.Contains(err.Error(), "timeout") {
		t.Fatalf("not cut off: %v", err)
	}
	other.wantNoMore()
}

func firstHeartbeat(t *testing.T) {
	exchange := start(t, server.Config{})
	p := newPeer(t, "A").dial(exchange.Addr("FIX"))
	p.send("A", "98=0|108=9999")
	p.want("35=A|108=300")
	p.want("35=0")
	p.write("8=FIX.4.2\x019=99999999\x01")
	p.want("35=5|58~BodyLength (9)")
	p.wantEnd()
}

func endOfDay(t *testing.T) {
	exchange := start(t, server.Config{NextDayEnd: func(after time.Time) time.Time { return after.Add(2 * time.Second) }})
	p := logOn(t, exchange, "A")
	p.want("35=5|58~trading day")
	must(t, p.conn.Close())
	if got := newPeer(t, "A").logOn(exchange.Addr("FIX")); !got.has("34=1") {
		t.Errorf("got %v", got)
	}
}

// longResend asks for several times what a member may leave unread.
func longResend(t *testing.T) {
	p := logOn(t, start(t, server.Config{Limits: gateway.Limits{BacklogBytes: 64 << 10}}), "A")
	var acks []string
	for i := range 1500 {
		p.send("D", order(fmt.Sprint(i), 100))
		acks = append(acks, "11="+p.want("150=0")["11"])
	}
	p.resent(1, acks...)
}

func unfilledGap(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	var flood strings.Builder
	for i := range 9000 {
		flood.WriteString(p.compose(3+i, "0"))
	}
	_, err := p.conn.Write([]byte(flood.String()))
	for began := time.Now(); err == nil && time.Since(began) < forever/2; {
		_, err = p.read()
	}
	if err == nil {
		t.Error("not cut off")
	}
}
