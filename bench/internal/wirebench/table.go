package wirebench

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"lowlat/bench/internal/plot"
)

// A row is one exchange's Figures, with the other binary's if there is one.
type row struct {
	transport   string
	own, beside *Figures
}

func (r Result) rows() (rows []row) {
	for _, name := range Transports {
		t := r[name]
		if t == nil || t.Figures == nil {
			continue
		}
		var beside Runs
		if t.Beside != nil {
			beside = t.Beside.Runs
		}
		rows = append(rows, row{name, t.Figures, beside.Figures}, row{name, t.WithFeed, beside.WithFeed})
	}
	return rows
}

// Curves are for a plot.
func (r Result) Curves() (curves []plot.Curve) {
	for _, row := range r.rows() {
		add := func(what string, of func(*Figures) *Latency) {
			curves = append(curves, plot.Curve{Name: row.own.name(row.transport) + ": " + what, Histogram: of(row.own).times})
			if row.beside != nil {
				curves = append(curves, plot.Curve{Name: row.beside.name(row.transport) + ": " + what + ", beside", Histogram: of(row.beside).times, Stroke: plot.Dotted})
			}
		}
		add("acknowledgment", func(f *Figures) *Latency { return &f.Latency })
		curves = append(curves, plot.Curve{Name: row.transport + " echo", Histogram: row.own.floor, Stroke: plot.Dashed})
		if row.own.OrderToFeed != nil {
			add("order to feed", func(f *Figures) *Latency { return f.OrderToFeed })
			add("tick to trade", func(f *Figures) *Latency { return f.TickToTrade })
		}
	}
	for _, row := range r.protocolRows() {
		curves = append(curves, plot.Curve{Name: row.name + ": acknowledgment", Histogram: row.times})
	}
	return curves
}

func (f *Figures) name(transport string) string {
	if f.Feed == noFeed {
		return transport
	}
	return fmt.Sprintf("%s, %s feed", transport, f.Feed)
}

// A column is one figure of a table.
type column struct {
	heading  string
	decimals int
	compared bool // with the other binary's
	value    func(*Figures) float64
}

func micros(d time.Duration) float64 { return float64(d) / 1e3 }

var acknowledgmentColumns = []column{
	{"p50", 2, true, func(f *Figures) float64 { return micros(f.P50) }},
	{"floor", 2, false, func(f *Figures) float64 { return micros(f.FloorP50) }},
	{"ratio", 2, false, func(f *Figures) float64 { return float64(f.P50) / float64(f.FloorP50) }},
	{"p99", 2, true, func(f *Figures) float64 { return micros(f.P99) }},
	{"floor", 2, false, func(f *Figures) float64 { return micros(f.FloorP99) }},
	{"ratio", 2, false, func(f *Figures) float64 { return float64(f.P99) / float64(f.FloorP99) }},
	{"messages/s", 0, true, func(f *Figures) float64 { return f.Sustained }},
	{"CPU ns", 0, true, func(f *Figures) float64 { return f.CPUPerMessage }},
	{"allocs", 4, false, func(f *Figures) float64 { return f.AllocsPerMessage }},
	{"collections", 0, false, func(f *Figures) float64 { return float64(f.Collections) }},
}

var feedColumns = []column{
	{"order to feed p50", 2, true, func(f *Figures) float64 { return micros(f.OrderToFeed.P50) }},
	{"p99", 2, true, func(f *Figures) float64 { return micros(f.OrderToFeed.P99) }},
	{"tick to trade p50", 2, true, func(f *Figures) float64 { return micros(f.TickToTrade.P50) }},
	{"p99", 2, true, func(f *Figures) float64 { return micros(f.TickToTrade.P99) }},
}

func table(rows []row, columns []column) string {
	var text strings.Builder
	cells := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	line := func(name string, cell func(column) string) {
		fmt.Fprintf(cells, "%-24s\t", name)
		for _, c := range columns {
			fmt.Fprint(cells, cell(c), "\t")
		}
		fmt.Fprintln(cells)
	}
	figures := func(name string, f *Figures) {
		line(name, func(c column) string { return fmt.Sprintf("%.*f", c.decimals, c.value(f)) })
	}
	line("µs", func(c column) string { return c.heading })
	for _, r := range rows {
		figures(r.own.name(r.transport), r.own)
		if r.beside == nil {
			continue
		}
		figures(r.beside.name("  beside"), r.beside)
		line("  this over beside", func(c column) string {
			if !c.compared || c.value(r.beside) == 0 {
				return ""
			}
			return fmt.Sprintf("%.2f", c.value(r.own)/c.value(r.beside))
		})
	}
	_ = cells.Flush() // a Builder takes everything
	return text.String()
}

func (r Result) String() string {
	var parts []string
	if len(r.rows()) > 0 {
		parts = append(parts, r.transportTables())
	}
	if rows := r.protocolRows(); len(rows) > 0 {
		parts = append(parts, protocolTable(rows))
	}
	return strings.Join(parts, "\n")
}

func (r Result) transportTables() string {
	var fed []row
	var version, notes string
	for _, row := range r.rows() {
		if row.own.OrderToFeed != nil {
			fed = append(fed, row)
		}
		if row.own.Stages != nil {
			notes += fmt.Sprintf("\n%s: %v", row.own.name(row.transport), row.own.Stages)
		}
		if row.beside == nil {
			continue
		}
		version = fmt.Sprintf("\nBeside is %s.\n", r[row.transport].Beside.Version)
		if row.beside.Feed != row.own.Feed {
			version += "It has no --pitch-shm, so over shm its feed is UDP.\n"
		}
	}
	return "Order to acknowledgment, and when pipelined the rate and the server's CPU a message\n" +
		table(r.rows(), acknowledgmentColumns) + "\n" + table(fed, feedColumns) + version + notes
}
