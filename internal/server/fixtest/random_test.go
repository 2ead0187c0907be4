package fixtest

import (
	"fmt"
	"math/rand/v2"
	"net"
	"strings"
	"testing"

	"lowlat/internal/server"
	"lowlat/internal/storage/audit"
)

// A historian holds the exchange to one meaning for each of its numbers.
type historian struct {
	*peer
	last   int
	sent   map[int]string
	resent int
}

func (h *historian) take(m message) {
	number, meaning := m.number("34"), fmt.Sprint(m["35"], m["17"], m["11"], m["150"], m["45"], m["58"])
	switch was, known := h.sent[number]; {
	case m.has("35=A|141=Y"):
		h.last, h.sent = 1, map[int]string{}
	case m["35"] == "4":
		for skipped := number; skipped < m.number("36"); skipped++ {
			if was, known := h.sent[skipped]; known && strings.ContainsAny(was[:1], "389j") {
				h.Fatalf("%v skips %s", m, was)
			}
		}
	case m["43"] == "Y":
		if h.resent++; known && was != meaning || number > h.last {
			h.Fatalf("%v is resent for %q, with the last at %d", m, was, h.last)
		}
	case number <= h.last || number > h.last+1 && m["35"] != "A" && m["35"] != "5":
		h.Fatalf("%v comes after %d", m, h.last)
	default:
		h.last, h.sent[number] = number, meaning
	}
}

func (p *peer) randomMessage(random *rand.Rand) string {
	number, id := p.next, fmt.Sprint(random.IntN(9))
	if random.IntN(12) == 0 {
		number = max(0, number+random.IntN(5)-1)
	}
	p.next = max(p.next, number+1)
	choices := [][]string{
		{"D", order(id, 100)}, {"D", order(id, 100)}, {"D", again(), order(id, 100)}, {"D", "11=x"}, {"F", "11=c|41=" + id}, {"V", "262=1"},
		{"0"}, {"1", "112=x"}, {"A", "98=0|108=30"}, {"2", fmt.Sprintf("7=%d|16=%d", random.IntN(30), random.IntN(2)*random.IntN(60))},
		{"4", again(), fmt.Sprint("123=Y|36=", number+random.IntN(2))}, {"4", fmt.Sprint("36=", p.next)},
	}
	choice := choices[random.IntN(len(choices))]
	text := p.compose(number, choice[0], choice[1:]...)
	if random.IntN(30) == 0 {
		return text[:random.IntN(len(text))]
	}
	return text
}

func TestRandomSessionsKeepTheirNumbers(t *testing.T) {
	t.Parallel()
	config, random := server.Config{Data: t.TempDir()}, rand.New(rand.NewPCG(1, 4))
	h := &historian{peer: newPeer(t, "A"), sent: map[int]string{}}
	for range 3 {
		exchange := start(t, config)
		for range 100 {
			logon := "98=0|108=30"
			if random.IntN(4) == 0 {
				logon, h.next = logon+"|141=Y", 1
			}
			text := h.compose(h.next, "A", logon)
			h.next++
			for range random.IntN(30) {
				text += h.randomMessage(random)
			}
			h.dial(exchange.Addr("FIX")).write(text)
			must(t, h.conn.(*net.TCPConn).CloseWrite())
			for m, err := h.read(); err == nil; m, err = h.read() {
				h.take(m)
			}
			must(t, h.conn.Close())
			h.next += 3
		}
		must(t, exchange.Close())
	}
	stored, err := audit.Open(config.Data)
	must(t, err)
	_, err = stored.Verify()
	if must(t, err); h.resent < 100 {
		t.Errorf("only %d messages were resent", h.resent)
	}
}
