package load

import (
	"bytes"
	"context"
	"net"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

func mustRun(t *testing.T, config Config) *Report {
	t.Helper()
	report, err := Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	if report.Sent == 0 || report.Answered != report.Sent {
		t.Fatalf("not all answered:\n%v", report)
	}
	return report
}

func TestOnlyAnswersAreCounted(t *testing.T) {
	exchange, config := startMock(t, nil)
	r := mustRun(t, config)
	cancels := exchange.cancels.Load()
	if r.Sent != exchange.received.Load() || r.Sent+r.Unsent != 1000 || r.Fills != r.Acknowledged ||
		r.Rejects != cancels/2 || r.Cancelled != cancels-r.Rejects || r.FirstReject != "too late" ||
		r.Acknowledged+r.Modified+cancels != r.Sent {
		t.Errorf("after %d messages, %d of them cancels:\n%v", exchange.received.Load(), cancels, r)
	}
}

// The stall outlasts the run, and most messages cannot even be sent until it is over. Timed from
// the send they would look fast, and a closed loop would see one slow message.
func TestStallShowsInThePercentiles(t *testing.T) {
	const stall = 400 * time.Millisecond
	_, config := startMock(t, func(n int, _ net.Conn) bool {
		if n == 1 {
			time.Sleep(stall)
		}
		return true
	})
	config.Rate = 3 * maxInFlight * int(time.Second/config.Duration)
	r := mustRun(t, config)
	if least := stall - config.Duration; r.P50 < least || r.Max < stall || r.Sent > 2*maxInFlight && r.Lateness.P90 < least {
		t.Errorf("a stall of %v is missing from:\n%v", stall, r)
	}
}

func TestWarmupIsCountedButNotTimed(t *testing.T) {
	for _, connections := range []int{1, 3} {
		exchange, config := startMock(t, nil)
		config.Connections, config.Warmup, config.KeepIntervals = connections, 50*time.Millisecond, true
		g := mustConnect(t, config)
		if err := g.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		r := g.report()
		if r.Sent != 1500 || r.Answered != exchange.received.Load() || r.Measured != 1000 || !strings.Contains(r.String(), "its 500 answers") ||
			r.AchievedRate != 1000/(r.Elapsed-config.Warmup).Seconds() {
			t.Errorf("%d measured:\n%v", r.Measured, r)
		}
		var log bytes.Buffer
		if err := WriteLog(&log, nil, []*Report{r}); err != nil {
			t.Fatal(err)
		}
		logged, err := hdrhistogram.NewHistogramLogReader(&log).NextIntervalHistogram()
		if err != nil || time.UnixMilli(logged.StartTimeMs()).Sub(r.start.Add(config.Warmup)).Abs() > 2*time.Millisecond {
			t.Fatalf("the log does not start at the end of the warm-up: %v", err)
		}
		timed := map[string]int64{"latency": r.Latency.TotalCount(), "lateness": g.lateness.counts.TotalCount(), "log": logged.TotalCount()}
		if connections > 1 {
			for _, m := range g.members {
				timed["connections"] += m.latency.counts.TotalCount()
			}
		}
		for name, count := range timed {
			if count != 1000 {
				t.Errorf("%s: %d times, with %d connections", name, count, connections)
			}
		}
	}
}

func TestImpossibleRateEnds(t *testing.T) {
	t.Parallel()
	_, config := startMock(t, nil)
	config.Rate = maxRate
	if r := mustRun(t, config); r.Unsent == 0 || r.Sent+r.Unsent != maxRate/10 || !strings.Contains(r.String(), "not held") {
		t.Errorf("the shortfall is not reported:\n%v", r)
	}
}

func TestInterruptStopsAndReports(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, config := startMock(t, func(n int, _ net.Conn) bool {
		if n == 100 {
			interrupt()
		}
		return true
	})
	config.Duration = time.Hour
	if r, err := Run(ctx, config); err != nil || !r.Interrupted || r.Sent < 100 || r.Answered != r.Sent {
		t.Errorf("error %v, report:\n%v", err, r)
	}
}

func TestFaultsAreErrorsWithAReport(t *testing.T) {
	t.Parallel()
	for want, f := range map[string]fault{
		"with 1 of 1000 messages unanswered: gave up": func(n int, _ net.Conn) bool { return n != 7 },
		"connection lost": func(n int, conn net.Conn) bool { return n < 7 || conn.Close() == nil },
		"not a BOE stream": func(n int, conn net.Conn) bool {
			if n == 7 {
				_, _ = conn.Write([]byte("hello"))
			}
			return true
		},
	} {
		_, config := startMock(t, f)
		config.Timeout = time.Second
		if r, err := Run(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) || r == nil || r.Answered >= r.Sent {
			t.Errorf("want %q, got error %v and report:\n%v", want, err, r)
		}
	}
}

func TestBadConfig(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"a second, not 0":         func(c *Config) { c.Rate = 0 },
		"a second, not 100000001": func(c *Config) { c.Rate = maxRate + 1 },
		"duration must be":        func(c *Config) { c.Duration = 0 },
		"not 25h":                 func(c *Config) { c.Duration = 25 * time.Hour },
		"warm-up must be":         func(c *Config) { c.Warmup = -1 },
		"1h0m0s, not 2h":          func(c *Config) { c.Warmup = 2 * time.Hour },
		"timeout must be":         func(c *Config) { c.Timeout = -1 },
		`"A B" is not a symbol`:   func(c *Config) { c.Symbols = []string{"A B"} },
		"IBM is named twice":      func(c *Config) { c.Symbols = []string{"IBM", "ibm"} },
		"longer than 4":           func(c *Config) { c.Session = "TOOLONG" },
		"999, not 1000":           func(c *Config) { c.Connections = 1000 },
		"names 1, not 2":          func(c *Config) { c.Connections, c.Session = 2, "A" },
		"pin to CPU -1":           func(c *Config) { c.CPU = new(-1) },
		"no-such-socket":          func(c *Config) { c.Addr = "shm:" + t.TempDir() + "/no-such-socket" },
		"missing port":            func(c *Config) { c.Addr = "127.0.0.1" },
	} {
		_, config := startMock(t, nil)
		spoil(&config)
		if r, err := Run(t.Context(), config); r != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	for _, connections := range []int{1, 5} {
		_, config := startMock(t, nil)
		config.Connections, config.Rate, config.Duration, config.KeepIntervals = connections, 50_000, time.Minute, true
		g := mustConnect(t, config)
		g.start = time.Now()
		allocations := testing.AllocsPerRun(30, func() {
			for goal := g.tally.Answered + 100; g.tally.Answered < goal; {
				if err := g.step(g.now()); err != nil {
					t.Fatal(err)
				}
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations for each 100 messages on %d connections", allocations, connections)
		}
	}
}

func TestCollectorRestsDuringARun(t *testing.T) {
	var cycles [2]atomic.Uint32
	var garbage atomic.Pointer[[32 << 20]byte]
	_, config := startMock(t, func(n int, _ net.Conn) bool {
		if n == 1 || n == 100 {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			cycles[n/100].Store(stats.NumGC)
		} else if n < 6 {
			garbage.Store(new([32 << 20]byte))
		}
		return true
	})
	config.StopCollector = true
	mustRun(t, config)
	if first, last := cycles[0].Load(), cycles[1].Load(); first != last {
		t.Errorf("the count of collections went from %d to %d", first, last)
	}
}

func mustConnect(t *testing.T, config Config) *generator {
	t.Helper()
	g, err := connect(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.close)
	return g
}
