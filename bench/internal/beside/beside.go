// Package beside measures what the exchange's other services add to BOE's latency. Each case has a server
// of its own, and the cases take turns, so that the machine's moods fall on all alike.
package beside

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"lowlat/bench/internal/load"
	"lowlat/internal/server"
	"lowlat/internal/server/process"
)

const (
	rate      = 10_000
	roundTime = 400 * time.Millisecond
	settle    = 500 * time.Millisecond // for the last case's server to cancel its clients' orders
)

// A setting is one case: the flags of its server, and the clients that are there during each of its rounds.
type setting struct {
	name   string
	flags  []string
	attach func(*process.Server) (io.Closer, error)
}

// Case is the median over the rounds, and of the ratio of each to the same round of the first Case.
type Case struct {
	Name  string        `json:"name"`
	P50   time.Duration `json:"p50_ns"`
	Ratio float64       `json:"ratio"`
}

// Result starts with BOE alone.
type Result struct {
	Cases []Case `json:"cases"`
}

func (r Result) String() string {
	var text strings.Builder
	for _, c := range r.Cases {
		fmt.Fprintf(&text, "%-36s p50 %6.1f µs, %.2f times\n", c.Name, float64(c.P50)/1e3, c.Ratio)
	}
	return text.String()
}

// Run starts the servers from a lowlat binary.
func Run(ctx context.Context, binary string, rounds int) (result Result, err error) {
	listener, settings, err := settings()
	if err != nil {
		return result, err
	}
	open := []io.Closer{listener}
	defer func() {
		for _, closer := range slices.Backward(open) {
			err = errors.Join(err, closer.Close())
		}
	}()
	servers := make([]*process.Server, len(settings))
	for i, s := range settings {
		if servers[i], err = process.Serve(binary, s.flags...); err != nil {
			return result, fmt.Errorf("%s: %w", s.name, err)
		}
		open = append(open, servers[i])
		member, err := restOrders(ctx, servers[i].Addr["BOE"])
		if err != nil {
			return result, fmt.Errorf("%s: %w", s.name, err)
		}
		open = append(open, member)
	}
	medians := make([][]float64, len(settings))
	for range rounds {
		for i, s := range settings {
			p50, err := s.measure(ctx, servers[i])
			if err != nil {
				return result, fmt.Errorf("%s: %w", s.name, err)
			}
			medians[i] = append(medians[i], float64(p50))
		}
	}
	for i, s := range settings {
		result.Cases = append(result.Cases, compare(s.name, medians[i], medians[0]))
	}
	return result, nil
}

func (s *setting) measure(ctx context.Context, exchange *process.Server) (_ time.Duration, err error) {
	time.Sleep(settle)
	if s.attach != nil {
		var clients io.Closer
		if clients, err = s.attach(exchange); err != nil {
			return 0, err
		}
		defer func() { err = errors.Join(err, clients.Close()) }()
	}
	report, err := load.Run(ctx, load.Config{
		Addr: exchange.Addr["BOE"], Username: server.SandboxUsername, Password: server.SandboxPassword,
		Rate: rate, Duration: roundTime, Timeout: 10 * time.Second,
	})
	if err = errors.Join(err, ctx.Err()); err != nil {
		return 0, err
	}
	return report.P50, nil
}

func compare(name string, times, alone []float64) Case {
	ratios := make([]float64, len(times))
	for i := range times {
		ratios[i] = times[i] / alone[i]
	}
	return Case{Name: name, P50: time.Duration(median(times)), Ratio: median(ratios)}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
