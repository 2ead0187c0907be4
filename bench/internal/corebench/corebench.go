// Package corebench times the core alone: commands in and events out on one pinned thread,
// through the same Apply and with the same capacities as the server.
package corebench

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/host/cpu"
)

// A Flow is a list of messages that can be played through an empty Engine.
type Flow interface {
	Len() int
	Play(*core.Engine) Tally
}

// Tally sums up a pass's trades, so that passes and engines can be compared.
type Tally struct {
	Trades   int    `json:"trades"`
	Checksum uint64 `json:"checksum,string"`
}

func (t *Tally) read(events []core.Event) {
	for i := range events {
		if e := &events[i]; e.Kind == core.Filled && !e.Flags.Has(core.Removed) {
			t.add(uint64(e.Order), uint64(e.Contra), e.Price, e.Qty)
		}
	}
}

func (t *Tally) add(resting, incoming uint64, price market.Price, qty market.Qty) {
	const prime = 0x100000001B3
	t.Trades++
	t.Checksum = (((t.Checksum^resting)*prime^incoming)*prime^uint64(price))*prime ^ uint64(qty)
}

// Options say how to run.
type Options struct {
	Passes   int
	CPU      int  // negative for the last that is allowed
	Baseline bool // also time the map-and-list book, pass for pass
}

// Result holds medians over the passes.
type Result struct {
	Messages         int     `json:"messages"`
	Passes           int     `json:"passes"`
	NsPerMessage     float64 `json:"ns_per_message"`
	FastestNs        float64 `json:"fastest_ns_per_message"`
	AllocsPerMessage float64 `json:"allocs_per_message"`
	BaselineNs       float64 `json:"baseline_ns_per_message,omitempty"`
	Pinned           bool    `json:"pinned"`
	Tally
}

// Run plays the flow once a pass, each time through a new Engine.
func Run(flow Flow, options Options) (Result, error) {
	plain, isPlain := flow.(Plain)
	switch {
	case options.Passes < 1:
		return Result{}, errors.New("there must be at least one pass")
	case options.Baseline && !isPlain:
		return Result{}, errors.New("the baseline plays plain flow only")
	}
	result := Result{Messages: flow.Len(), Passes: options.Passes, Pinned: pin(options.CPU) == nil}
	var times, allocs, baselineTimes []float64
	for n := range options.Passes {
		engine, err := core.New(core.Config{})
		if err != nil {
			return Result{}, err
		}
		ours := measure(flow.Len(), func() Tally { return flow.Play(engine) })
		if err := engine.Close(); err != nil {
			return Result{}, err
		}
		if n > 0 && ours.tally != result.Tally {
			return Result{}, fmt.Errorf("pass %d traded %+v, but the first %+v", n+1, ours.tally, result.Tally)
		}
		result.Tally, times, allocs = ours.tally, append(times, ours.ns), append(allocs, ours.allocs)
		if options.Baseline {
			theirs := measure(flow.Len(), plain.playBaseline)
			if theirs.tally != ours.tally {
				return Result{}, fmt.Errorf("the baseline traded %+v, but the core %+v", theirs.tally, ours.tally)
			}
			baselineTimes = append(baselineTimes, theirs.ns)
		}
	}
	result.NsPerMessage, result.FastestNs = median(times), slices.Min(times)
	result.AllocsPerMessage, result.BaselineNs = median(allocs), median(baselineTimes)
	return result, nil
}

// pin never unlocks the thread: the runtime must not hand a pinned thread to other goroutines.
func pin(which int) error {
	runtime.LockOSThread()
	if allowed := cpu.Allowed(); which < 0 && len(allowed) > 0 {
		which = allowed[len(allowed)-1]
	}
	return cpu.Pin(which)
}

type pass struct {
	ns, allocs float64 // a message
	tally      Tally
}

func measure(messages int, play func() Tally) pass {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	tally := play()
	elapsed := time.Since(start)
	runtime.ReadMemStats(&after)
	return pass{float64(elapsed) / float64(messages), float64(after.Mallocs-before.Mallocs) / float64(messages), tally}
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func (r Result) String() string {
	text := fmt.Sprintf("%d messages, %d trades, checksum %016x\n", r.Messages, r.Trades, r.Checksum) +
		fmt.Sprintf("core      %6.1f ns a message (median of %d passes, fastest %.1f), %g allocations\n",
			r.NsPerMessage, r.Passes, r.FastestNs, r.AllocsPerMessage)
	if r.BaselineNs > 0 {
		text += fmt.Sprintf("baseline  %6.1f ns a message, %.1f times the core's\n", r.BaselineNs, r.BaselineNs/r.NsPerMessage)
	}
	if !r.Pinned {
		text += "The thread could not be pinned.\n"
	}
	return text
}
