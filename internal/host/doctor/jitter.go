package doctor

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"lowlat/internal/host/cpu"
	"lowlat/internal/host/quiet"
)

const (
	// Reading a clock takes far less, so in a gap this long the CPU was doing something else.
	interruption = time.Microsecond

	tolerableGap       = 50 * time.Microsecond
	tolerableLostShare = 0.001
)

// Jitter describes the gaps in a thread that does nothing but read the clock. The percentiles are
// of the interruptions alone.
type Jitter struct {
	CPU           int           `json:"cpu"`
	Pinned        bool          `json:"pinned"`
	Duration      time.Duration `json:"duration_ns"`
	Interruptions int64         `json:"interruptions"`
	LostShare     float64       `json:"lost_share"`
	P50           time.Duration `json:"p50_ns"`
	P90           time.Duration `json:"p90_ns"`
	P99           time.Duration `json:"p99_ns"`
	P999          time.Duration `json:"p999_ns"`
	Max           time.Duration `json:"max_ns"`
}

// Measure spins on a CPU, as the server's hot thread does in production mode, for the duration or
// until ctx ends.
func Measure(ctx context.Context, core int, duration time.Duration) Jitter {
	defer quiet.MakeRoom()()
	measured := make(chan Jitter)
	go func() {
		runtime.LockOSThread() // for good: the pinned thread ends with the goroutine
		pinned := cpu.Pin(core) == nil
		hot, start := quiet.Thread(), time.Now()
		jitter := spin(ctx, duration, func() time.Duration {
			hot.Idle()
			return time.Since(start)
		})
		jitter.CPU, jitter.Pinned = core, pinned
		measured <- jitter
	}()
	return <-measured
}

func spin(ctx context.Context, duration time.Duration, clock func() time.Duration) (j Jitter) {
	gaps := hdrhistogram.New(1, int64(time.Hour), 3)
	var lost time.Duration
	for last := clock(); j.Duration < duration && ctx.Err() == nil; {
		now := clock()
		gap := now - last
		j.Duration, last = j.Duration+gap, now
		if gap >= interruption {
			_ = gaps.RecordValue(int64(min(gap, time.Hour)))
			lost, j.Max = lost+gap, max(j.Max, gap)
		}
	}
	at := func(percentile float64) time.Duration {
		return min(j.Max, time.Duration(gaps.ValueAtPercentile(percentile)))
	}
	j.P50, j.P90, j.P99, j.P999 = at(50), at(90), at(99), at(99.9)
	j.Interruptions, j.LostShare = gaps.TotalCount(), float64(lost)/float64(max(1, j.Duration))
	return j
}

func (j Jitter) finding() Finding {
	if j.Duration == 0 {
		return Finding{Name: "jitter", Status: Unknown, Found: "not measured"}
	}
	finding := verdict(j.Max <= tolerableGap && j.LostShare <= tolerableLostShare,
		fmt.Sprintf("%.2f%% of the time lost, at most %s at once", 100*j.LostShare, micros(j.Max)),
		"an order that meets a gap waits it out: stop other work on this CPU, make the changes above, and measure again")
	finding.Name = "jitter"
	return finding
}

func (j Jitter) String() string {
	where := "that could not be pinned"
	if j.Pinned {
		where = fmt.Sprintf("on CPU %d", j.CPU)
	}
	return fmt.Sprintf("A thread %s spun for %s and met %d gaps of %s or more:\n  p50 %s   p90 %s   p99 %s   p99.9 %s   max %s\n",
		where, j.Duration.Round(time.Millisecond), j.Interruptions, micros(interruption),
		micros(j.P50), micros(j.P90), micros(j.P99), micros(j.P999), micros(j.Max))
}

func micros(d time.Duration) string { return fmt.Sprintf("%.1f µs", d.Seconds()*1e6) }
