package load

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Sweep looks for the knee: the highest rate at which every message is sent and answered
// at that pace, and p99 is within a limit.
type Sweep struct {
	Config                 // Rate is the first to try; Warmup and Duration are those of each run
	MaxRate  int           // the last
	P99      time.Duration // the limit
	Progress func(Step)    // may be nil
}

// Step is the run that decided one rate.
type Step struct {
	Held bool `json:"held"`
	*Report
}

// Knee is what a sweep found.
type Knee struct {
	Rate      int    `json:"knee_rate"`  // zero if no rate was held
	Found     bool   `json:"knee_found"` // a rate was held, and a higher one was not
	Criterion string `json:"criterion"`
	Steps     []Step `json:"steps"` // by rate

	// Report is the run at the knee, or else at the lowest rate.
	*Report
}

const (
	halvings     = 3  // of the gap between the rates held and not held
	leastPercent = 98 // of the rate, that must be achieved
)

// Run doubles the rate until one is not held, then narrows the gap. The result is nil only if no run began.
func (s Sweep) Run(ctx context.Context) (*Knee, error) {
	switch {
	case s.MaxRate < s.Rate || s.MaxRate > maxRate:
		return nil, fmt.Errorf("a sweep's highest rate must be from its first, %d, to %d, not %d", s.Rate, maxRate, s.MaxRate)
	case s.P99 <= 0:
		return nil, fmt.Errorf("a sweep's limit on p99 must be above zero, not %v", s.P99)
	}
	return s.search(func(rate int) (*Report, error) {
		config := s.Config
		config.Rate = rate
		return Run(ctx, config)
	})
}

func (s Sweep) search(run func(rate int) (*Report, error)) (*Knee, error) {
	var steps []Step
	held, missed := 0, 0
	for rate, narrowed := s.Rate, 0; narrowed <= halvings; {
		step, err := s.try(rate, run)
		if step.Report != nil {
			steps = append(steps, step)
		}
		if err != nil || step.Interrupted {
			return s.conclude(steps), err
		}
		if step.Held {
			held = rate
		} else {
			missed = rate
		}
		if rate = min(2*held, s.MaxRate); missed > 0 {
			rate, narrowed = (held+missed)/2, narrowed+1
		}
		if rate == held {
			break
		}
	}
	return s.conclude(steps), nil
}

// try gives a rate two chances, so that one hiccup of the machine does not end the climb.
func (s Sweep) try(rate int, run func(rate int) (*Report, error)) (step Step, err error) {
	for range 2 {
		if step.Report, err = run(rate); err != nil || step.Interrupted {
			break
		}
		step.Held = step.Unsent == 0 && step.Answered == step.Sent && step.P99 <= s.P99 &&
			100*step.AchievedRate >= leastPercent*float64(rate)
		if s.Progress != nil {
			s.Progress(step)
		}
		if step.Held {
			break
		}
	}
	return step, err
}

func (s Sweep) conclude(steps []Step) *Knee {
	if len(steps) == 0 {
		return nil
	}
	slices.SortFunc(steps, func(a, b Step) int { return cmp.Compare(a.Rate, b.Rate) })
	k := &Knee{
		Steps: steps, Report: steps[0].Report,
		Criterion: fmt.Sprintf("every message of %v is sent and answered, at %d%% of the rate or more, with p99 at most %v, in one of two tries",
			s.Duration, leastPercent, s.P99),
	}
	for _, step := range steps {
		if step.Held {
			k.Rate, k.Report = step.Rate, step.Report
		} else if k.Rate > 0 && !step.Interrupted {
			k.Found = true
		}
	}
	return k
}

// String is the step's row in a sweep's table.
func (s Step) String() string {
	verdict := "not held"
	if s.Held {
		verdict = "held"
	} else if s.Interrupted {
		verdict = "interrupted"
	}
	if s.Generator.Limited {
		verdict += ", generator at its limit"
	}
	if s.Rejects > 0 {
		verdict += fmt.Sprintf(", %d rejected", s.Rejects)
	}
	return fmt.Sprintf("%9d %9.0f%s   %s", s.Rate, s.AchievedRate, s.row(), verdict)
}

// String lays the sweep out for a terminal.
func (k *Knee) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%9s %9s %9s %9s %9s %9s %9s\n", "rate", "achieved", "p50 µs", "p90", "p99", "p99.9", "max")
	for _, step := range k.Steps {
		fmt.Fprintln(&text, step)
	}
	fmt.Fprintf(&text, "\nA rate is held if %s.\n", k.Criterion)
	switch {
	case k.Found:
		fmt.Fprintf(&text, "The knee is at %d messages a second.\n", k.Rate)
	case k.Rate > 0:
		fmt.Fprintf(&text, "The knee was not reached: %d messages a second were held.\n", k.Rate)
	default:
		text.WriteString("No rate was held.\n")
	}
	if above := slices.IndexFunc(k.Steps, func(s Step) bool { return !s.Held }); above >= 0 && k.Steps[above].Generator.Limited {
		fmt.Fprintf(&text, "Warning: at %d a second %s. The exchange may hold more.\n", k.Steps[above].Rate, k.Steps[above].Generator.Warning)
	}
	return text.String()
}
