package load

import (
	"strings"
	"testing"
	"time"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/server"
	"lowlat/wire/boe"
)

var protocols = map[string]Protocol{"BOE": BOE, "BOE3": BOE3, "FIX": FIX}

func startExchangeFor(t *testing.T, name string) Config {
	const anyPort = "127.0.0.1:0"
	exchange, err := server.Start(server.Config{BOE: anyPort, BOE3: anyPort, FIX: server.FIXConfig{Addr: anyPort}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = exchange.Close() })
	return Config{
		Protocol: protocols[name], Addr: exchange.Addr(name), Username: "TEST", Password: "test",
		Connections: 3, Rate: 50_000, Duration: 100 * time.Millisecond, Timeout: 10 * time.Second,
	}
}

func TestEveryProtocolGivesTheSameCountsRunAfterRun(t *testing.T) {
	counts := func(r *Report) [6]uint64 {
		return [...]uint64{r.Sent, r.Acknowledged, r.Cancelled, r.Modified, r.Fills, r.Rejects}
	}
	want := counts(mustRun(t, startExchangeFor(t, "BOE")))
	for name := range protocols {
		config := startExchangeFor(t, name)
		for range 2 {
			if r := mustRun(t, config); counts(r) != want {
				t.Errorf("%s: want %v, got\n%v", name, want, r)
			}
		}
	}
}

// The other member's trades make some cancels and modifies come too late.
func TestEveryProtocolCountsRejectsAsAnswers(t *testing.T) {
	for name := range protocols {
		config := startExchangeFor(t, name)
		config.Symbols = []string{"ONE"}
		if r := mustRun(t, config); r.Rejects == 0 || r.FirstReject == "" || strings.Contains(r.FirstReject, "\x00") {
			t.Errorf("%s:\n%v", name, r)
		}
	}
}

func TestNoProtocolAllocates(t *testing.T) {
	for name := range protocols {
		config := startExchangeFor(t, name)
		config.Duration = time.Minute
		g := mustConnect(t, config)
		g.start = time.Now()
		allocations := testing.AllocsPerRun(30, func() {
			for goal := g.tally.Answered + 100; g.tally.Answered < goal; {
				if err := g.step(g.now()); err != nil {
					t.Fatal(err)
				}
			}
		})
		if allocations >= 10 { // the exchange is in this process too, and its streams grow
			t.Errorf("%s: %v allocations for each 100 messages", name, allocations)
		}
	}
}

func TestFIXGoesToOneAddress(t *testing.T) {
	for _, addr := range []string{"shm:" + t.TempDir() + "/s", "127.0.0.1:0,127.0.0.1:0"} {
		_, err := Run(t.Context(), Config{Protocol: FIX, Addr: addr, Rate: 1, Duration: time.Second, Timeout: time.Second})
		if err == nil || !strings.Contains(err.Error(), "one HOST:PORT") {
			t.Errorf("%s: %v", addr, err)
		}
	}
}

func TestFIXLogsOnToAConfiguredExchange(t *testing.T) {
	exchange, err := server.Start(server.Config{
		BOE: "127.0.0.1:0", Core: core.Config{Orders: 1024, Symbols: 16},
		Members: func(_, _, _ string) (exchange.Profile, boe.LoginStatus) {
			return exchange.Profile{}, boe.LoginNotAuthorized
		},
		FIX: server.FIXConfig{Addr: "127.0.0.1:0", Environment: "PROD", Members: []server.FIXMember{
			{CompID: "ACME", SubID: "0001", OpensWith: func(password string) bool { return password == "secret" }},
		}},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer exchange.Close() //nolint:errcheck // it has no data
	_, err = Run(t.Context(), Config{
		Protocol: FIX, Addr: exchange.Addr("FIX"), Username: "ACME", Password: "secret", Session: "0001", Environment: "PROD",
		Rate: 100, Duration: 100 * time.Millisecond, Timeout: time.Minute,
	})
	if err != nil {
		t.Error(err)
	}
}
