package load

import (
	"fmt"
	"strings"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// Report is what a run measured. Its counts and Elapsed include the warm-up; its percentiles and AchievedRate do not.
type Report struct {
	Session      string        `json:"session"`
	Rate         int           `json:"rate"`
	AchievedRate float64       `json:"achieved_rate"` // answers a second
	Elapsed      time.Duration `json:"elapsed_ns"`
	Warmup       time.Duration `json:"warmup_ns"`
	Interrupted  bool          `json:"interrupted"`

	Sent     uint64 `json:"sent"`
	Unsent   uint64 `json:"unsent"` // due, but still held back when the run ended
	Answered uint64 `json:"answered"`
	Measured uint64 `json:"measured"` // the answers to messages due after the warm-up
	Lost     uint64 `json:"lost"`     // sent to a leader that failed, and not answered in the next one's replay

	Failovers uint64 `json:"failovers"` // one for each connection that logged in again

	// Each answer is one of these four.
	Acknowledged uint64 `json:"acknowledged"`
	Cancelled    uint64 `json:"cancelled"`
	Modified     uint64 `json:"modified"`
	Rejects      uint64 `json:"rejects"`

	FirstReject string `json:"first_reject,omitempty"` // the exchange's text
	Fills       uint64 `json:"fills"`                  // executions, one for each side of a trade

	// Percentiles is the latency: from a message's intended send time to its answer.
	Percentiles
	// Lateness is the part of that before the message was sent.
	Lateness Percentiles `json:"lateness"`

	Generator   Effort       `json:"generator"`
	Connections []Connection `json:"connections,omitempty"` // if there are several

	// Latency holds the nanoseconds behind Percentiles.
	Latency   *hdrhistogram.Histogram `json:"-"`
	start     time.Time
	intervals intervals
}

func (g *generator) report() *Report {
	r := g.tally
	if due := g.schedule.dueBy(g.sendUntil - 1); due > r.Sent {
		r.Unsent = due - r.Sent
	}
	// The last message has its share of the run too, or one message would be a huge rate.
	r.Elapsed = max(g.answeredAt, g.schedule.due(r.Sent+1))
	r.AchievedRate = float64(r.Measured) / max(r.Elapsed-r.Warmup, 1).Seconds()
	r.Percentiles, r.Lateness = g.latency.percentiles(), g.lateness.percentiles()
	r.Generator = judge(float64(g.busy)/float64(max(r.Elapsed, g.busy, 1)), g.ownLateness.percentiles(), r.Percentiles)
	r.Latency, r.start, r.intervals = g.latency.counts, g.start, g.intervals
	if len(g.members) > 1 {
		for _, m := range g.members {
			r.Connections = append(r.Connections, Connection{m.subID, m.target.unit, m.pending.sent, m.pending.answered, m.latency.percentiles()})
		}
	}
	return &r
}

// Percentiles sums up a set of times, to three significant digits, or two for one connection of several.
type Percentiles struct {
	P50  time.Duration `json:"p50_ns"`
	P90  time.Duration `json:"p90_ns"`
	P99  time.Duration `json:"p99_ns"`
	P999 time.Duration `json:"p999_ns"`
	Max  time.Duration `json:"max_ns"`
}

// String lays the report out for a terminal.
func (r *Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "sent      %d in %.2f s (%d a second asked for, %.0f achieved)\n",
		r.Sent, r.Elapsed.Seconds(), r.Rate, r.AchievedRate)
	fmt.Fprintf(&text, "answered  %d: %d acknowledged, %d cancelled, %d modified, %d rejected\n",
		r.Answered, r.Acknowledged, r.Cancelled, r.Modified, r.Rejects)
	fmt.Fprintf(&text, "fills     %d\n", r.Fills)
	if r.Warmup > 0 {
		fmt.Fprintf(&text, "warm-up   %v: its %d answers are counted above, but not in the achieved rate or the percentiles\n", r.Warmup, r.Answered-r.Measured)
	}
	if r.Failovers > 0 {
		fmt.Fprintf(&text, "failovers %d: %d messages were lost with no effect, and are not in the percentiles\n", r.Failovers, r.Lost)
	}
	if r.Rejects > 0 {
		fmt.Fprintf(&text, "first reject: %q\n", r.FirstReject)
	}
	fmt.Fprintf(&text, "\n%-13s %9s %9s %9s %9s %9s\n", "microseconds", "p50", "p90", "p99", "p99.9", "max")
	fmt.Fprintf(&text, "%-13s%s   due to answered\n", "latency", r.row())
	fmt.Fprintf(&text, "%-13s%s   due to sent\n", "lateness", r.Lateness.row())
	text.WriteString(spread(r.Connections))
	if r.Generator.Limited {
		fmt.Fprintf(&text, "\nWarning: %s.\n", r.Generator.Warning)
	}
	if r.Unsent > 0 && !r.Interrupted {
		fmt.Fprintf(&text, "\nThe rate was not held: %d messages were due but never sent, and are not in the percentiles.\n", r.Unsent)
	}
	if r.Interrupted {
		text.WriteString("\nInterrupted before the end of the run.\n")
	}
	return text.String()
}

func (p Percentiles) row() (text string) {
	for _, d := range []time.Duration{p.P50, p.P90, p.P99, p.P999, p.Max} {
		text += fmt.Sprintf(" %9.1f", float64(d)/float64(time.Microsecond))
	}
	return text
}

type histogram struct{ counts *hdrhistogram.Histogram }

// longest is more than any message can wait, so every time is in the histogram's range.
const longest = 2 * maxDuration

func newHistogram(digits int) histogram {
	h := histogram{hdrhistogram.New(1, int64(longest), digits)}
	h.counts.Reset() // touches its pages before the run
	return h
}

func (h histogram) record(d time.Duration) {
	_ = h.counts.RecordValue(int64(min(max(d, 0), longest))) // fails only out of range
}

func (h histogram) percentiles() Percentiles {
	at := func(percentile float64) time.Duration { return time.Duration(h.counts.ValueAtPercentile(percentile)) }
	return Percentiles{P50: at(50), P90: at(90), P99: at(99), P999: at(99.9), Max: at(100)}
}
