package load

import (
	"context"
	"errors"
	"testing"
	"time"

	"lowlat/internal/server"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

func startExchange(t *testing.T) Config { return startExchangeOn(t, server.Threads{}) }

func startExchangeOn(t *testing.T, threads server.Threads) Config {
	exchange, err := server.Start(server.Config{BOE: "127.0.0.1:0", Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = exchange.Close() })
	addr := exchange.BOEAddr()
	if threads.SHM != "" {
		addr = "shm:" + threads.SHM
	}
	return Config{
		Addr: addr, Username: "TEST", Password: "test",
		Rate: 100_000, Duration: 200 * time.Millisecond, Timeout: 10 * time.Second,
	}
}

// A single reject would mean that the mix's view of the book had parted from the exchange's.
func TestRunsInARowShareASessionAndAreNeverRejected(t *testing.T) {
	config := startExchange(t)
	for config.Seed = range uint64(2) {
		if r := mustRun(t, config); r.Session != "L001" || r.Rejects != 0 || r.Fills == 0 {
			t.Errorf("session %s:\n%v", r.Session, r)
		}
	}
}

func TestRunsAtOnceTradeWithEachOther(t *testing.T) {
	config := startExchange(t)
	for seed := range uint64(2) {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			own := config
			own.Seed = seed
			mustRun(t, own)
		})
	}
}

func TestBusySessionIsPassedOverUnlessNamed(t *testing.T) {
	config := startExchange(t)
	other, err := config.login(t.Context(), config.Addr, "L001")
	if err != nil {
		t.Fatal(err)
	}
	defer other.close()
	if r := mustRun(t, config); r.Session != "L002" {
		t.Errorf("took session %s beside %s", r.Session, other.subID)
	}
	config.Session = other.subID
	_, err = Run(t.Context(), config)
	if refusal, ok := errors.AsType[*client.LoginError](err); !ok || refusal.Status != boe.LoginInUse {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestFloodStarvesNobody(t *testing.T) {
	for name, threads := range map[string]server.Threads{
		"gnet": {Transport: server.Gnet}, "poll": {Transport: server.Poll}, "shm": {SHM: t.TempDir() + "/s"},
	} {
		t.Run(name, func(t *testing.T) { floodBeside99(t, startExchangeOn(t, threads)) })
	}
}

func floodBeside99(t *testing.T, config Config) {
	flood := config
	flood.Rate, flood.Duration = maxRate, 30*time.Second
	flooder := mustConnect(t, flood)
	config.Connections, config.Rate = 99, 99*100
	others := mustConnect(t, config)

	ctx, stop := context.WithCancel(t.Context())
	flooded := make(chan error)
	go func() { flooded <- flooder.run(ctx) }()
	err := others.run(t.Context())
	stop()
	if err = errors.Join(err, <-flooded); err != nil {
		t.Fatal(err)
	}
	r, f := others.report(), flooder.report()
	if !f.Interrupted || f.Sent == 0 || f.Answered != f.Sent || len(r.Connections) != 99 || r.Rejects != 0 {
		t.Errorf("the flood:\n%v\nthe others:\n%v", f, r)
	}
	for _, c := range r.Connections {
		if c.Sent != 20 || c.Answered != 20 {
			t.Errorf("%+v, want 20 sent and answered", c)
		}
	}
}

func TestConnectionsShareTooFewSymbols(t *testing.T) {
	config := startExchange(t)
	config.Connections, config.Session, config.Symbols, config.Rate, config.Spin = 3, "A,B,C", []string{"ONE"}, 5000, true
	if r := mustRun(t, config); r.Connections[2].Session != "C" || r.Connections[0].Sent != 334 || r.Connections[2].Sent != 333 {
		t.Errorf("%+v", r.Connections)
	}
}
