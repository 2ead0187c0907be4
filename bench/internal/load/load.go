// Package load is the load generator. It owns the order mix, the schedule and the percentiles.
//
// It is open-loop: each message is due at a time fixed before the run, and its latency runs
// from then to its answer. So a stall counts against every message that it delays, even one
// that it keeps from being sent on time.
package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/host/cpu"
)

// Config describes a run.
type Config struct {
	Protocol    Protocol
	Addr        string      // host:port, shm:PATH, or with commas the host:port of each node of a cluster
	Units       units.Table // if not empty it takes the place of Addr, and each unit gets as many Connections
	Username    string      // over FIX, the SenderCompID
	Environment string      // FIX's TargetSubID
	Venue       string      // FIX's TargetCompID; if empty, the default venue
	Password    string
	Session     string // a SessionSubID for each connection, with commas; if empty, the first of L001, L002 … that are free
	Connections int    // zero is one

	Rate     int           // messages a second, over all connections
	Warmup   time.Duration // of sending at that rate before Duration, which is not timed
	Duration time.Duration
	Timeout  time.Duration // how long the exchange may go without answering
	Symbols  []string      // busiest first, dealt out among the connections; if empty, test tickers
	Seed     uint64

	Spin          bool // never sleep; shared memory implies it
	CPU           *int // where to pin the generator's thread; nil leaves it free
	StopCollector bool // for the whole process, while the load is sent
	KeepIntervals bool // for WriteLog
}

// testTickers are the default, so that a run leaves the books of real symbols alone.
var testTickers = []string{"ZVZZT", "ZWZZT", "ZXZZT", "ZJZZT", "ZTEST", "ZBZX", "ZTST", "ZEXIT"}

const (
	maxRate     = 100_000_000
	maxDuration = 24 * time.Hour
	maxWarmup   = time.Hour
	maxTimeout  = time.Hour
	maxSessions = 999
)

// Run logs in, sends the load, waits for the answers and logs out. Cancelling ctx ends the
// sending early. The report is nil only if the run never began; after any other error it
// holds what was measured until then.
func Run(ctx context.Context, config Config) (report *Report, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread() // for good, so that the thread's settings end with it
		report, err = runOnThread(ctx, config)
	}()
	<-done
	return report, err
}

func runOnThread(ctx context.Context, config Config) (*Report, error) {
	if config.CPU != nil {
		if err := cpu.Pin(*config.CPU); err != nil {
			return nil, err
		}
	}
	sharpenTimers()
	g, err := connect(ctx, config)
	if err != nil {
		return nil, err
	}
	defer g.close()
	if config.StopCollector {
		runtime.GC()
		defer debug.SetGCPercent(debug.SetGCPercent(-1)) // or Go would collect every two minutes
	}
	err = g.run(ctx)
	return g.report(), err
}

// connect gives a generator whose members have all logged in.
func connect(ctx context.Context, config Config) (*generator, error) {
	config.Connections = cmp.Or(config.Connections, 1)
	if err := config.check(); err != nil {
		return nil, err
	}
	targets, err := config.targets()
	if err != nil {
		return nil, err
	}
	var members []*member
	for _, at := range targets {
		sessions, err := config.openAll(ctx, at)
		if err != nil {
			for _, m := range members {
				m.close()
			}
			return nil, fmt.Errorf("cannot log in at %s: %w", at.addr, err)
		}
		for i, s := range sessions {
			flow := newMix(config.Seed+uint64(len(members)), deal(at.symbols, i, len(sessions)))
			members = append(members, newMember(len(members), at, s, flow))
		}
	}
	return newGenerator(config, members), nil
}

func (c Config) check() error {
	switch {
	case c.Protocol == FIX && (len(c.Units) > 0 || isCluster(c.Addr) || strings.HasPrefix(c.Addr, sharedMemory)):
		return errors.New("FIX goes to one HOST:PORT, and not to shared memory, a cluster or units")
	case c.Rate < 1 || c.Rate > maxRate:
		return fmt.Errorf("the rate must be from 1 to %d messages a second, not %d", maxRate, c.Rate)
	case c.Duration <= 0 || c.Duration > maxDuration:
		return fmt.Errorf("the duration must be above zero and at most %v, not %v", maxDuration, c.Duration)
	case c.Warmup < 0 || c.Warmup > maxWarmup:
		return fmt.Errorf("the warm-up must be from zero to %v, not %v", maxWarmup, c.Warmup)
	case c.Timeout <= 0 || c.Timeout > maxTimeout:
		return fmt.Errorf("the timeout must be above zero and at most %v, not %v", maxTimeout, c.Timeout)
	case c.Connections < 1 || c.Connections > maxSessions:
		return fmt.Errorf("connections must be from 1 to %d, not %d", maxSessions, c.Connections)
	case c.Session != "" && len(c.subIDs()) != c.Connections:
		return fmt.Errorf("name one session for each connection: %q names %d, not %d", c.Session, len(c.subIDs()), c.Connections)
	}
	return nil
}

func (c Config) subIDs() []string { return strings.Split(c.Session, ",") }

// tickers gives enough for each connection to have its own, unless they are named.
func (c Config) tickers() []string {
	switch {
	case len(c.Symbols) > 0:
		return c.Symbols
	case c.Connections <= len(testTickers):
		return testTickers
	}
	tickers := make([]string, c.Connections)
	for i := range tickers {
		tickers[i] = fmt.Sprintf("ZT%03d", i+1)
	}
	return tickers
}

// deal gives one of several members its symbols. They share only if there are too few, since
// a mix cannot foresee trades with another.
func deal(symbols []market.Symbol, member, members int) (hand []market.Symbol) {
	for i := member % len(symbols); i < len(symbols); i += members {
		hand = append(hand, symbols[i])
	}
	return hand
}

func parseSymbols(tickers []string) (symbols []market.Symbol, err error) {
	for _, ticker := range tickers {
		symbol, err := market.ParseSymbol(ticker)
		if err != nil {
			return nil, err
		}
		if slices.Contains(symbols, symbol) {
			return nil, fmt.Errorf("symbol %v is named twice", symbol)
		}
		symbols = append(symbols, symbol)
	}
	return symbols, nil
}
