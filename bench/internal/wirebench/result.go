package wirebench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"lowlat/internal/admin/ctl"
	"lowlat/internal/host/stages"
	"lowlat/internal/server/process"
)

// Result has each Transport by its name.
type Result map[string]*Transport

// Transport is what was measured over one.
type Transport struct {
	Runs
	Beside    *Beside    `json:"beside,omitempty"`
	Protocols *Protocols `json:"protocols,omitempty"` // over TCP
}

// Beside is the other binary. Its floors are the same.
type Beside struct {
	Version string `json:"version"`
	Runs
}

// Runs are one binary's: with the flags as given, and with a feed that the client reads.
type Runs struct {
	*Figures
	WithFeed *Figures `json:"with_feed,omitempty"`
}

// Figures are of all rounds together.
type Figures struct {
	Feed feedKind `json:"feed"`

	Latency                   // order to acknowledgment
	FloorP50    time.Duration `json:"floor_p50_ns"`
	FloorP99    time.Duration `json:"floor_p99_ns"`
	OrderToFeed *Latency      `json:"order_to_feed,omitempty"`
	TickToTrade *Latency      `json:"tick_to_trade,omitempty"`

	Sustained     float64 `json:"sustained_per_second"` // orders and cancels, pipelined on one connection
	CPUPerMessage float64 `json:"cpu_ns_per_message"`   // of all the exchange's threads meanwhile; 0 where the system does not say
	Answered      int     `json:"answered"`             // all that were sent, or the run fails

	// These are of the exchange's whole process, with its logins, its journal's files and the asking.
	AllocsPerMessage float64 `json:"allocs_per_message"`
	Collections      int     `json:"collections"`

	Stages *stages.Report `json:"stages,omitempty"`

	floor histogram
}

// feedKind is "none", "UDP", "shm" or "UDP+shm".
type feedKind string

const noFeed feedKind = "none"

func feedOf(exchange *process.Server) feedKind {
	udp, shared := exchange.Addr["PITCH"] != "", exchange.Addr["PITCH-shm"] != ""
	switch {
	case udp && shared:
		return "UDP+shm"
	case udp:
		return "UDP"
	case shared:
		return "shm"
	}
	return noFeed
}

// Latency is a set of times.
type Latency struct {
	P50   time.Duration `json:"p50_ns"`
	P99   time.Duration `json:"p99_ns"`
	times histogram
}

type histogram = *hdrhistogram.Histogram

func newHistogram() histogram { return hdrhistogram.New(1, int64(time.Minute), 3) }
func newLatency() Latency     { return Latency{times: newHistogram()} }

func percentiles(times histogram) (p50, p99 time.Duration) {
	return time.Duration(times.ValueAtPercentile(50)), time.Duration(times.ValueAtPercentile(99))
}

func (c *contender) complete(pipelined int, withStages bool) error {
	f := c.figures
	f.FloorP50, f.FloorP99 = percentiles(f.floor)
	for _, l := range []*Latency{&f.Latency, f.OrderToFeed, f.TickToTrade} {
		if l != nil {
			l.P50, l.P99 = percentiles(l.times)
		}
	}
	f.Sustained, f.CPUPerMessage = float64(pipelined)/c.piped.Seconds(), float64(c.cpu)/float64(pipelined)
	after, err := readMemory(c.Server)
	f.AllocsPerMessage, f.Collections = float64(after.mallocs-c.memory.mallocs)/float64(f.Answered), after.collections-c.memory.collections
	if err != nil || !withStages {
		return err
	}
	report, err := get(c.Server, "/api/stages")
	return errors.Join(err, json.Unmarshal([]byte(report), &f.Stages))
}

type memory struct{ mallocs, collections int }

func readMemory(exchange *process.Server) (m memory, err error) {
	page, err := get(exchange, "/debug/pprof/heap?debug=1")
	for name, count := range map[string]*int{"# Mallocs =": &m.mallocs, "# NumGC =": &m.collections} {
		_, line, _ := strings.Cut(page, name)
		_, scanErr := fmt.Sscan(line, count)
		err = errors.Join(err, scanErr)
	}
	return m, err
}

func get(exchange *process.Server, path string) (string, error) {
	client, err := ctl.New(ctl.Options{HTTP: exchange.Addr["HTTP"], Timeout: patience})
	if err != nil {
		return "", err
	}
	body, err := client.Do(context.Background(), http.MethodGet, path, nil)
	return string(body), err
}
