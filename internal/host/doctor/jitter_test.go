package doctor

import (
	"context"
	"testing"
	"time"

	"lowlat/internal/host/cpu"
)

// stalling is a clock that takes 100 ns to read, but for the readings that have a stall.
func stalling(stalls map[int]time.Duration) func() time.Duration {
	var readings int
	var now time.Duration
	return func() time.Duration {
		readings++
		now += max(100, stalls[readings])
		return now
	}
}

func TestSpinReportsTheStallsThatItMeets(t *testing.T) {
	got := spin(t.Context(), time.Millisecond, stalling(map[int]time.Duration{5: 2000, 50: 2000, 60: 900, 70: 96_000}))
	want := Jitter{Duration: time.Millisecond, Interruptions: 3, LostShare: 0.1, P50: 2000, P90: 96_000, P99: 96_000, P999: 96_000, Max: 96_000}
	if got != want || got.finding().Status != Change {
		t.Errorf("got %#v, want %#v and a change", got, want)
	}
}

func TestASteadyCoreIsOK(t *testing.T) {
	if got := spin(t.Context(), time.Millisecond, stalling(nil)); got.Interruptions != 0 || got.finding().Status != OK {
		t.Errorf("got %#v", got)
	}
}

func TestMeasureRunsItsTimeUnlessInterrupted(t *testing.T) {
	core := cpu.Allowed()[0]
	if got := Measure(t.Context(), core, 20*time.Millisecond); got.Duration < 20*time.Millisecond || got.CPU != core {
		t.Errorf("got %#v", got)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if got := Measure(ended, core, time.Hour); got.Duration != 0 || got.finding().Status != Unknown {
		t.Errorf("got %#v", got)
	}
}
