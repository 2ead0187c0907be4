package fixtest

import (
	"io"
	"strconv"
	"testing"

	"lowlat/core/market"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// sellOneByOne keeps the session open for as long as the test, and does not wait for the fills.
func sellOneByOne(t *testing.T, addr string, shares int) {
	seller, err := client.Dial(t.Context(), addr, client.Config{Username: "TEST", Password: server.SandboxPassword, SessionSubID: "S"})
	must(t, err)
	t.Cleanup(func() { _ = seller.Close() })
	go func() {
		for _, err := seller.Receive(); err == nil; {
			_, err = seller.Receive()
		}
	}()
	go func() {
		for range shares {
			_ = seller.Enter(client.Order{ // the reader misses its fills
				ID: boe.MakeClOrdID("s"), Symbol: market.MustSymbol("ZVZZT"), Side: market.Sell, Qty: 1, Price: 10 * market.Dollar, TimeInForce: boe.IOC,
			})
		}
		_ = seller.Flush()
	}()
}

// The fills are many times the limit on a backlog, and come far faster than these readers take them.
func TestAMemberThatReadsIsNeverCutOff(t *testing.T) {
	t.Parallel()
	const shares = 60_000
	exchange := start(t, server.Config{Limits: gateway.Limits{BacklogBytes: 256 << 10}})
	p, drop := logOn(t, exchange, "A"), logOn(t, exchange, "DROP")
	p.send("D", order("a", shares))
	p.send("D", order("other", 100))
	p.want("150=0")
	number := p.want("150=0").number("34")
	sellOneByOne(t, exchange.BOEAddr(), shares)
	for cum := 1; cum <= shares; cum++ {
		got := p.want("14=" + strconv.Itoa(cum) + "|43=")
		if got.number("34") <= number {
			t.Fatalf("%v came after number %d", got, number)
		}
		number = got.number("34")
		drop.want("54=1|17=" + got["17"])
		drop.want("54=2")
	}
	p.send("F", "11=x|41=other")
	p.want("150=4|11=x")
}

func TestALogoutWaitsForWhatComesBeforeIt(t *testing.T) {
	t.Parallel()
	const shares = 40_000
	exchange := start(t, server.Config{Limits: gateway.Limits{BacklogBytes: 256 << 10}})
	p := logOn(t, exchange, "A")
	p.send("D", order("a", shares))
	p.want("150=0")
	sellOneByOne(t, exchange.BOEAddr(), shares)
	last := p.want("150=1")
	for count := 1; last["35"] != "5"; count++ {
		if count == shares/4 {
			p.send("5")
		}
		m, err := p.read()
		if must(t, err); m.number("34") != last.number("34")+1 {
			t.Fatalf("%v came after %v", m, last)
		}
		last = m
	}
	if _, err := p.read(); err != io.EOF { //nolint:errorlint // as bufio gives it
		t.Errorf("after the Logout: %v", err)
	}
}
