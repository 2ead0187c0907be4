package fixtest

import (
	"fmt"
	"strings"
	"testing"

	"lowlat/internal/server"
)

func TestSequences(t *testing.T) {
	together(t, map[string]func(*testing.T){
		"high logon": highLogon, "low logon": lowLogon, "second logon": secondLogon, "rejects are resent": rejectsAreResent,
		"sequence resets": sequenceResets, "both have gaps": bothHaveGaps, "two gaps": twoGaps, "overrun": overrun,
		"fatal headers": fatalHeaders, "data field": dataField, "routes": routesAreReversed, "byte by byte": byteByByte,
	})
}

func highLogon(t *testing.T) {
	exchange := start(t, server.Config{})
	for compID, fill := range map[string]int{"A": 5, "B": 6} { // up to the Logon, and up to the order
		p := newPeer(t, compID).dial(exchange.Addr("FIX"))
		p.write(p.compose(5, "A", "98=0|108=30") + p.compose(6, "D", order("a", 100)))
		p.want("35=A|34=1")
		p.want("35=2|7=1|16=0")
		p.write(p.compose(1, "4", again(), fmt.Sprint("123=Y|36=", fill)))
		p.want("150=0|11=a")
		p.next = 7
		p.wantNoMore()
	}
}

func lowLogon(t *testing.T) {
	exchange := start(t, server.Config{Sandbox: keepOrders})
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	p.send("5")
	p.want("150=0")
	p.want("35=5|34=3")
	p.wantEnd()

	p.dial(exchange.Addr("FIX")).write(p.compose(1, "A", "98=0|108=30"))
	p.want("35=5|34=4|58=MsgSeqNum too low, expecting 4 but received 1")
	p.wantEnd()
	sell(t, exchange.BOEAddr(), "TEST", 30)
	p.next = 1
	p.logOn(exchange.Addr("FIX"), "141=Y")
	p.want("150=1|34=3|43=") // behind the place of that Logout
}

func secondLogon(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	for asked, inForce := range map[string]string{"0": "5", "9999": "300"} {
		p.send("A", "98=0|108="+asked)
		p.want("35=A|108=" + inForce)
		p.wantNoMore()
	}
	p.send("D", order("a", 100))
	p.want("150=0")
	p.next = 1
	p.send("A", "98=0|108=1|141=Y")
	p.want("35=A|34=1|108=5|141=Y")
	p.send("F", "11=b|41=a")
	p.want("150=4")
	p.resent(1, "150=4")
}

func rejectsAreResent(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.send("D", "11=a")
	p.send("1", "112=x")
	p.send("V", "262=1")
	first := p.want("35=3")
	p.want("35=0|112=x")
	p.want("35=j")
	p.resent(1, "35=3|45=2|371=55|122="+first["52"], "35=j|45=4")
}

func sequenceResets(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.write(p.compose(0, "4", "36=25") + p.compose(0, "4", "36=25|123=N") + p.compose(0, "4", "36=3"))
	p.want("35=3|45=0|373=5")
	p.write(p.compose(25, "4", "123=Y|36=25"))
	p.want("35=3|45=25|373=5")
	p.write(p.compose(3, "4", again(), "123=Y|36=99") + p.compose(26, "4", "123=Y|36=30"))
	p.next = 30
	p.wantNoMore()
	p.write(p.compose(3, "4", "123=Y|36=99"))
	p.want("35=5|58~too low")
}

func bothHaveGaps(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.send("D", order("a", 100))
	number := p.want("150=0")["34"]
	p.write(p.compose(5, "2", "7="+number+"|16="+number))
	p.want("150=0|43=Y")
	p.want("35=2|7=3|16=0")
	p.write(p.compose(3, "4", again(), "123=Y|36=5"))
	p.next = 6
	p.wantNoMore()
}

func twoGaps(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.write(p.compose(3, "D", order("a", 100)) + p.compose(5, "D", order("b", 100)))
	p.want("35=2|7=2")
	p.write(p.compose(2, "0", again()))
	p.want("150=0|11=a")
	p.want("35=2|7=4")
	p.write(p.compose(4, "0", again()))
	p.want("150=0|11=b")
	p.write(p.compose(9, "5")) // a Logout does not wait
	p.want("35=5")
	p.wantEnd()
}

func overrun(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	short := func(number int) string {
		return strings.Replace(p.compose(number, "0", "112=0123456789"), "0123456789", "", 1)
	}
	p.write(short(2) + p.compose(2, "1", "112=in turn"))
	p.want("35=0|112=in turn")
	p.write(short(3) + p.compose(4, "0") + p.compose(3, "0") + p.compose(4, "1", "112=again"))
	p.want("35=0|112=again")
	p.write(short(5) + p.compose(6, "0"))
	p.want("35=2|7=5")
}

func fatalHeaders(t *testing.T) {
	exchange := start(t, server.Config{})
	for i, c := range []struct{ fields, reject, text string }{
		{"49=WHO|56=EDGX|52=" + now(), "373=9", "CompID"},
		{"49=US|56=WHO|52=" + now(), "373=9", "CompID"},
		{"49=US|56=EDGX|52=20010101-00:00:00", "373=10", "SendingTime"},
		{"49=US|56=EDGX|52=" + now() + "|43=Y|122=21000101-00:00:00", "373=10", "OrigSendingTime"},
	} {
		compID := fmt.Sprint("A", i)
		p := logOn(t, exchange, compID)
		p.write(frame("35=0|34=2|" + strings.Replace(c.fields, "49=US", "49="+compID, 1)))
		p.want("35=3|45=2|" + c.reject)
		p.want("35=5|58~" + c.text)
		p.next = 3
		p.send("5")
		p.wantEnd()
		p.logOn(exchange.Addr("FIX"))
		p.wantNoMore() // both were counted
	}
}

func dataField(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.send("D", "354=3|355=a|b", order("a", 100))
	p.want("150=0|11=a")
}

func routesAreReversed(t *testing.T) {
	p := logOn(t, start(t, server.Config{}), "A")
	p.send("D", "115=MPID|116=SUB|144=NY", "11=a")
	p.want("35=3|128=MPID|129=SUB|145=NY|115=")
	p.write(p.compose(2, "0", "43=Y"))
	p.want("35=3|45=2|371=122|373=1")
	p.wantNoMore()
}

func byteByByte(t *testing.T) {
	p := newPeer(t, "A").dial(start(t, server.Config{}).Addr("FIX"))
	for _, c := range []byte(p.compose(1, "A", "98=0|108=30") + p.compose(2, "D", order("a", 100))) {
		p.write(string([]byte{c}))
	}
	p.want("35=A")
	p.want("150=0")
}
