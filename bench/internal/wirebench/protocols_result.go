package wirebench

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

// Protocols are the figures of one exchange that serves them all, and of the outside acceptor.
type Protocols struct {
	BOE  *Protocol `json:"boe"`
	BOE3 *Protocol `json:"boe3"`
	FIX  *Protocol `json:"fix"`
	Peer *Protocol `json:"fix_peer,omitempty"`
}

// Protocol is the figures of one, as Figures has them.
type Protocol struct {
	Latency
	Sustained     float64       `json:"sustained_per_second"`
	CPUPerMessage float64       `json:"cpu_ns_per_message"` // 0 for the outside acceptor
	OverBOE       Ratios        `json:"over_boe"`
	Pipelined     int           `json:"pipelined"`
	Answered      int           `json:"answered"`
	Logon         time.Duration `json:"logon_ns,omitempty"` // FIX's, after the session has had all that were Answered
}

// Ratios are each figure over BOE's, or 0 where either is unknown.
type Ratios struct {
	P50       float64 `json:"p50"`
	P99       float64 `json:"p99"`
	Sustained float64 `json:"sustained"`
	CPU       float64 `json:"cpu"`
}

func (p *Protocol) complete(piped, cpu time.Duration, base *Protocol) {
	p.P50, p.P99 = percentiles(p.times)
	p.Sustained, p.CPUPerMessage = ratio(float64(p.Pipelined), piped.Seconds()), ratio(float64(cpu), float64(p.Pipelined))
	p.OverBOE = Ratios{
		P50: ratio(float64(p.P50), float64(base.P50)), P99: ratio(float64(p.P99), float64(base.P99)),
		Sustained: ratio(p.Sustained, base.Sustained), CPU: ratio(p.CPUPerMessage, base.CPUPerMessage),
	}
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

type protocolRow struct {
	name string
	*Protocol
}

func (r Result) protocolRows() (rows []protocolRow) {
	for _, name := range Transports {
		if t := r[name]; t != nil && t.Protocols != nil {
			p := t.Protocols
			rows = append(rows, []protocolRow{{name + ", BOE", p.BOE}, {name + ", BOE3", p.BOE3}, {name + ", FIX", p.FIX}, {name + "'s client, FIX peer", p.Peer}}...)
		}
	}
	return slices.DeleteFunc(rows, func(row protocolRow) bool { return row.Protocol == nil })
}

func protocolTable(rows []protocolRow) string {
	var text strings.Builder
	text.WriteString("The protocols in turns, with each figure's ratio to BOE's, and a FIX Logon after the run's messages\n")
	cells := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(cells, "%-24s\tp50\tratio\tp99\tratio\tmessages/s\tratio\tCPU ns\tratio\tLogon\tafter\t\n", "µs")
	for _, r := range rows {
		fmt.Fprintf(cells, "%-24s\t%.2f\t%.2f\t%.2f\t%.2f\t%.0f\t%.3f\t", r.name, micros(r.P50), r.OverBOE.P50, micros(r.P99), r.OverBOE.P99, r.Sustained, r.OverBOE.Sustained)
		cpu, logon := "\t\t", "\t\t"
		if r.CPUPerMessage != 0 {
			cpu = fmt.Sprintf("%.0f\t%.2f\t", r.CPUPerMessage, r.OverBOE.CPU)
		}
		if r.Logon != 0 {
			logon = fmt.Sprintf("%.0f\t%d\t", micros(r.Logon), r.Answered)
		}
		fmt.Fprintln(cells, cpu+logon)
	}
	_ = cells.Flush() // a Builder takes everything
	return text.String()
}
