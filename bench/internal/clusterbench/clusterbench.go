// Package clusterbench times three nodes beside a single server with durability disk.
// All four are processes on this machine, and the two exchanges take turns.
package clusterbench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"lowlat/bench/internal/load"
	"lowlat/bench/internal/wirebench"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
)

const (
	inFlight = 16_384
	turn     = 500 * time.Millisecond // at the fixed rate
	budget   = 18 * time.Second       // after which no round begins
)

// Config describes a run.
type Config struct {
	Binary    string // lowlat
	Rounds    int
	Rate      int // messages a second, for the latency
	Pipelined int // messages in each turn, for the sustained rate
	Log       io.Writer
}

// Figures are those of one exchange.
type Figures struct {
	Sustained float64       `json:"sustained_per_second"` // commands a second, in the median turn
	P50       time.Duration `json:"p50_ns"`
	P99       time.Duration `json:"p99_ns"`

	rates   []float64
	latency *hdrhistogram.Histogram
}

// Result is what a run measured.
type Result struct {
	Rounds  int     `json:"rounds"`
	Rate    int     `json:"rate"`
	Cluster Figures `json:"cluster"`
	Single  Figures `json:"single"`
}

// Run starts the servers, and stops them again.
func Run(ctx context.Context, config Config) (result Result, err error) {
	flags := []string{"--cpu=-1", "--idle=park", "--orders=65536", "--special-orders=64"} // four servers share the CPUs
	nodes, err := process.ServeCluster(config.Binary, config.Log, flags...)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, nodes.Close()) }()
	single, err := process.Serve(config.Binary, append(flags, "--durability=disk")...)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, single.Close()) }()
	result.Rate = config.Rate
	for start := time.Now(); result.Rounds < config.Rounds && time.Since(start) < budget; {
		result.Rounds++
		if err := result.Cluster.takeTurn(ctx, config, nodes); err != nil {
			return result, fmt.Errorf("the cluster: %w", err)
		}
		if err := result.Single.takeTurn(ctx, config, process.Cluster{single}); err != nil {
			return result, fmt.Errorf("the single server: %w", err)
		}
	}
	return result, nil
}

func (f *Figures) takeTurn(ctx context.Context, config Config, nodes process.Cluster) error {
	round := len(f.rates) + 1
	leader, session, err := nodes.LogIn(ctx, fmt.Sprint("F", round))
	if err != nil {
		return err
	}
	_ = session.Close() // it only found the leader
	report, err := load.Run(ctx, load.Config{
		Addr: leader.Addr["BOE"], Username: server.SandboxUsername, Password: server.SandboxPassword, Session: fmt.Sprint("L", round),
		Symbols: []string{"ZWZZT"}, Rate: config.Rate, Duration: turn, Timeout: 5 * time.Second,
	})
	if err = errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	elapsed, err := wirebench.Sustain(leader, round, config.Pipelined, inFlight)
	if err == nil {
		f.add(report.Latency, float64(config.Pipelined)/elapsed.Seconds())
	}
	return err
}

func (f *Figures) add(latency *hdrhistogram.Histogram, rate float64) {
	if f.latency == nil {
		f.latency = latency
	} else {
		f.latency.Merge(latency)
	}
	f.rates = append(f.rates, rate)
	slices.Sort(f.rates)
	f.Sustained = f.rates[(len(f.rates)-1)/2]
	f.P50, f.P99 = time.Duration(f.latency.ValueAtQuantile(50)), time.Duration(f.latency.ValueAtQuantile(99))
}

func (r Result) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%-18s %18s %10s %10s\n", "", "commands a second", "p50", "p99")
	row := func(name string, f Figures) {
		fmt.Fprintf(&text, "%-18s %18.0f %10v %10v\n", name, f.Sustained, f.P50.Round(time.Microsecond), f.P99.Round(time.Microsecond))
	}
	row("three nodes", r.Cluster)
	row("one server, disk", r.Single)
	fmt.Fprintf(&text, "The rate is the median of %d turns, with up to %d in flight. Latency is at %d messages a second.\n", r.Rounds, inFlight, r.Rate)
	return text.String()
}
