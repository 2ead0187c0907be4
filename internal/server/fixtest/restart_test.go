package fixtest

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/internal/server"
)

const dataVariable = "LOWLAT_TEST_FIX_DATA"

// TestMain makes the test binary an exchange that can be killed.
func TestMain(m *testing.M) {
	data := os.Getenv(dataVariable)
	if data == "" {
		os.Exit(m.Run())
	}
	exchange, err := server.Start(small(server.Config{Data: data, Grace: time.Hour}))
	if err != nil {
		panic(err)
	}
	fmt.Println(exchange.Addr("FIX"), exchange.BOEAddr())
	_, _ = io.Copy(io.Discard, os.Stdin) // until the test has gone
}

func startProcess(t *testing.T, data string) (fixAddr, boeAddr string, kill func()) {
	process := exec.Command(os.Args[0])
	process.Env, process.Stderr = append(os.Environ(), dataVariable+"="+data), os.Stderr
	_, err := process.StdinPipe()
	must(t, err)
	out, err := process.StdoutPipe()
	must(t, err)
	must(t, process.Start())
	kill = func() { _, _ = process.Process.Kill(), process.Wait() }
	t.Cleanup(kill)
	_, err = fmt.Fscanln(bufio.NewReader(out), &fixAddr, &boeAddr)
	must(t, err)
	return fixAddr, boeAddr, kill
}

func TestRestarts(t *testing.T) {
	together(t, map[string]func(*testing.T){"clean": cleanRestart, "kill -9": killed})
}

func cleanRestart(t *testing.T) {
	config := server.Config{Data: t.TempDir(), Sandbox: keepOrders}
	config.Store.Sync = true
	exchange := start(t, config)
	p := logOn(t, exchange, "A")
	p.send("D", order("a", 100))
	p.want("150=0")
	sell(t, exchange.BOEAddr(), "TEST", 30)
	p.want("150=1")
	closed := make(chan error)
	go func() { closed <- exchange.Close() }()
	p.want("35=5|58~shutting down")
	p.send("5")
	p.wantEnd()
	must(t, <-closed)

	exchange = start(t, config)
	sell(t, exchange.BOEAddr(), "TEST", 20)
	p.logOn(exchange.Addr("FIX"))
	p.resent(1, "150=0", "14=30", "14=50|32=20|6=10.00")
}

// A trader keeps a FIX session as an engine would, and counts the answers to its orders.
type trader struct {
	*peer
	expected int
	asked    bool
	orders   map[int]bool // by MsgSeqNum, which is also the ClOrdID
	answers  map[string]string
}

func (tr *trader) take(m message) {
	switch number := m.number("34"); {
	case m["35"] == "2" && m["43"] == "":
		for n := m.number("7"); n < tr.next; n++ {
			if tr.orders[n] {
				tr.write(tr.compose(n, "D", again(), order(strconv.Itoa(n), 1)))
			} else {
				tr.write(tr.compose(n, "4", again(), fmt.Sprint("123=Y|36=", n+1)))
			}
		}
		m["35"] = "0"
		tr.take(m)
	case number > tr.expected && !tr.asked:
		tr.asked = true
		tr.send("2", fmt.Sprintf("7=%d|16=0", tr.expected))
	case number < tr.expected && m["43"] != "Y":
		tr.Fatalf("got %v, when %d was expected", m, tr.expected)
	case number == tr.expected:
		if tr.expected, tr.asked = max(number+1, m.number("36")), false; m["35"] == "8" {
			if tr.answers[m["11"]] != "" {
				tr.Fatalf("a second answer: %v", m)
			}
			tr.answers[m["11"]] = m["150"]
		}
	}
}

func (tr *trader) awaitAnswers(count int) {
	for len(tr.answers) < count {
		m, err := tr.read()
		must(tr.T, err)
		tr.take(m)
	}
}

func killed(t *testing.T) {
	const rounds, burst = 3, 400
	data := t.TempDir()
	tr := &trader{peer: newPeer(t, "A"), expected: 1, orders: map[int]bool{}, answers: map[string]string{}}
	for round := range rounds + 1 {
		fixAddr, boeAddr, kill := startProcess(t, data)
		tr.asked = false
		tr.take(tr.logOn(fixAddr))
		tr.awaitAnswers(len(tr.orders))
		if round == rounds {
			var accepted market.Qty
			for _, execType := range tr.answers {
				accepted += market.Qty(strings.Count(execType, "0"))
			}
			if resting := sell(t, boeAddr, "TEST", 9999); resting != accepted || accepted < rounds {
				t.Errorf("%d orders were acknowledged, and %d are on the book", accepted, resting)
			}
			return
		}
		var all strings.Builder
		for range burst {
			all.WriteString(tr.compose(tr.next, "D", order(strconv.Itoa(tr.next), 1)))
			tr.orders[tr.next] = true
			tr.next++
		}
		tr.write(all.String())
		tr.awaitAnswers(len(tr.answers) + 10)
		kill()
	}
}
