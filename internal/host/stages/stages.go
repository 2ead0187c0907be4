// Package stages times the steps of an order's way through the exchange. A nil Clock is off, and costs a branch a step.
package stages

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// Stage is a point on an order's way.
type Stage uint8

// The stages, in order.
const (
	Read       Stage = iota // its bytes are in hand
	Decoded                 // it has crossed to the matching thread, been copied for the journal, and decoded
	Matched                 // the core has applied it, and the replies are encoded
	Journalled              // its batch is committed
	Written                 // the replies are with the transport
	count
)

var names = [count]string{"read", "decoded", "matched", "journalled", "written"}

// Clock takes the marks of one turn of the gateway at a time. The rings put its two threads' calls in order.
type Clock struct {
	start  time.Time
	marks  [count]time.Duration
	orders int // in this turn

	mutex   sync.Mutex
	times   [count]*hdrhistogram.Histogram // from the stage before; for Read, of the whole way
	batched int
}

// New makes a Clock that is on.
func New() *Clock {
	c := &Clock{start: time.Now()}
	for i := range c.times {
		c.times[i] = hdrhistogram.New(1, int64(time.Minute), 2)
	}
	return c
}

// Mark notes that a stage has been reached.
func (c *Clock) Mark(stage Stage) {
	if c != nil {
		c.mark(stage)
	}
}

func (c *Clock) mark(stage Stage) {
	switch c.marks[stage] = time.Since(c.start); stage {
	case Decoded:
		c.orders++
	case Written:
		c.record()
	}
}

// record leaves out orders that shared a turn, since their steps overlap.
func (c *Clock) record() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.orders == 1 {
		_ = c.times[Read].RecordValue(int64(c.marks[Written] - c.marks[Read])) // fails only above a minute
		for stage := Decoded; stage < count; stage++ {
			_ = c.times[stage].RecordValue(int64(c.marks[stage] - c.marks[stage-1]))
		}
	} else {
		c.batched += c.orders
	}
	c.orders = 0
}

// Step is the time between two stages.
type Step struct {
	From string        `json:"from"`
	To   string        `json:"to"`
	P50  time.Duration `json:"p50_ns"`
	P99  time.Duration `json:"p99_ns"`
	Max  time.Duration `json:"max_ns"`
}

// Report has each step and then the whole way.
type Report struct {
	Timed   int64  `json:"orders_timed"`
	Batched int    `json:"orders_batched"` // came with others, and are not timed
	Steps   []Step `json:"steps"`
}

// Report may be called from any goroutine.
func (c *Clock) Report() Report {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	step := func(from, to Stage, times *hdrhistogram.Histogram) Step {
		return Step{names[from], names[to], time.Duration(times.ValueAtPercentile(50)), time.Duration(times.ValueAtPercentile(99)), time.Duration(times.Max())}
	}
	r := Report{Timed: c.times[Read].TotalCount(), Batched: c.batched}
	for stage := Decoded; stage < count; stage++ {
		r.Steps = append(r.Steps, step(stage-1, stage, c.times[stage]))
	}
	r.Steps = append(r.Steps, step(Read, Written, c.times[Read]))
	return r
}

func (r Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d orders were timed; %d came in batches and were not\n%-24s %9s %9s %9s\n", r.Timed, r.Batched, "nanoseconds", "p50", "p99", "max")
	for _, s := range r.Steps {
		fmt.Fprintf(&text, "%-24s %9d %9d %9d\n", s.From+" to "+s.To, s.P50, s.P99, s.Max)
	}
	return text.String()
}
