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

	"lowlat/bench/internal/plot"
	"lowlat/internal/admin/ctl"
	"lowlat/internal/host/stages"
	"lowlat/internal/server/process"
)

// Result has the Figures of each transport, by its name.
type Result map[string]*Figures

// Figures are of all rounds together.
type Figures struct {
	P50       time.Duration `json:"p50_ns"`
	P99       time.Duration `json:"p99_ns"`
	FloorP50  time.Duration `json:"floor_p50_ns"`
	FloorP99  time.Duration `json:"floor_p99_ns"`
	Sustained float64       `json:"sustained_per_second"` // orders and cancels, pipelined on one connection
	Answered  int           `json:"answered"`             // all that were sent, or the run fails

	// These are of the exchange's whole process, with its logins, its journal's files and the asking.
	AllocsPerMessage float64 `json:"allocs_per_message"`
	Collections      int     `json:"collections"`

	Stages *stages.Report `json:"stages,omitempty"`

	Latency, Floor *hdrhistogram.Histogram `json:"-"`
}

func (f *Figures) complete(exchange *process.Server, before memory, withStages bool) error {
	at := func(h *hdrhistogram.Histogram, percentile float64) time.Duration {
		return time.Duration(h.ValueAtPercentile(percentile))
	}
	f.P50, f.P99, f.FloorP50, f.FloorP99 = at(f.Latency, 50), at(f.Latency, 99), at(f.Floor, 50), at(f.Floor, 99)
	after, err := readMemory(exchange)
	f.AllocsPerMessage, f.Collections = float64(after.mallocs-before.mallocs)/float64(f.Answered), after.collections-before.collections
	if err != nil || !withStages {
		return err
	}
	report, err := get(exchange, "/api/stages")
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

// Curves are for a plot.
func (r Result) Curves() (curves []plot.Curve) {
	for _, name := range Transports {
		if f := r[name]; f != nil {
			curves = append(curves, plot.Curve{Name: name, Histogram: f.Latency}, plot.Curve{Name: name + " echo", Histogram: f.Floor, Stroke: plot.Dashed})
		}
	}
	return curves
}

func (r Result) String() string {
	var text, steps strings.Builder
	fmt.Fprintf(&text, "%-5s %9s %9s %6s %9s %9s %6s %12s %10s %12s\n", "µs", "p50", "floor", "ratio", "p99", "floor", "ratio", "messages/s", "allocs", "collections")
	pair := func(got, floor time.Duration) string {
		return fmt.Sprintf("%9.2f %9.2f %6.2f", float64(got)/1e3, float64(floor)/1e3, float64(got)/float64(floor))
	}
	for _, name := range Transports {
		f := r[name]
		if f == nil {
			continue
		}
		fmt.Fprintf(&text, "%-5s %s %s %12.0f %10.4f %12d\n", name, pair(f.P50, f.FloorP50), pair(f.P99, f.FloorP99), f.Sustained, f.AllocsPerMessage, f.Collections)
		if f.Stages != nil {
			fmt.Fprintf(&steps, "\n%s: %v", name, f.Stages)
		}
	}
	return text.String() + steps.String()
}
