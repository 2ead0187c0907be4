package load

import (
	"bytes"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

func TestLogReadsBack(t *testing.T) {
	_, config := startMock(t, nil)
	config.KeepIntervals = true
	runs := []*Report{mustRun(t, config)}
	config.Rate *= 2
	runs = append(runs, mustRun(t, config))
	var log bytes.Buffer
	if err := WriteLog(&log, []string{`user="#[BaseTime: 1"`}, runs); err != nil {
		t.Fatal(err)
	}
	reader := hdrhistogram.NewHistogramLogReader(&log)
	for i, tag := range []string{"rate-10000", "rate-20000"} {
		h, err := reader.NextIntervalHistogram()
		if err != nil || h == nil {
			t.Fatalf("no interval for %s: %v", tag, err)
		}
		if r := runs[i]; h.Tag() != tag || !h.Equals(r.Latency) || time.UnixMilli(h.StartTimeMs()).Sub(r.start).Abs() > 2*time.Millisecond {
			t.Errorf("read %s with %d answers from %d, for\n%v", h.Tag(), h.TotalCount(), h.StartTimeMs(), r)
		}
	}
}

func TestIntervalsAreBoundedAndLoseNothing(t *testing.T) {
	v := newIntervals(121 * time.Second)
	for _, at := range []time.Duration{0, 2*time.Second - 1, 2 * time.Second, time.Hour} {
		v.record(at, 1)
	}
	if len(v.each) != 61 || v.each[0].counts.TotalCount() != 2 || v.each[1].counts.TotalCount() != 1 || v.each[60].counts.TotalCount() != 1 {
		t.Errorf("%d intervals of %v", len(v.each), v.length)
	}
}

func TestGeneratorThatSleptIsBlamed(t *testing.T) {
	_, config := startMock(t, nil)
	g := mustConnect(t, config)
	g.start, g.sendUntil, g.config.Timeout = time.Now().Add(-time.Minute), time.Hour, time.Hour
	for g.tally.Answered < g.schedule.total {
		if err := g.step(g.now()); err != nil {
			t.Fatal(err)
		}
	}
	if r := g.report(); !r.Generator.Limited || !strings.Contains(r.String(), "Warning: the generator was the limit: it sent half") {
		t.Errorf("no warning in\n%v", r)
	}
}

func TestOnlyTheGeneratorsOwnFaultsWarn(t *testing.T) {
	slow := Percentiles{P50: time.Millisecond, P99: time.Second}
	for _, c := range []struct {
		busy float64
		own  Percentiles
		want bool
	}{{0.95, Percentiles{}, true}, {0.5, Percentiles{P99: time.Second / 2}, true}, {0.5, Percentiles{P99: time.Second / 3}, false}} {
		if e := judge(c.busy, c.own, slow); e.Limited != c.want {
			t.Errorf("%+v judged as %+v", c, e)
		}
	}
}

// One connection stalls until the other has had every answer, which it never would if they were held back together.
func TestStalledConnectionShowsAndHoldsNoOtherBack(t *testing.T) {
	const each = 3 * maxInFlight
	othersDone := make(chan struct{})
	_, config := startMock(t, func(n int, _ net.Conn) bool {
		switch n {
		case 1:
			<-othersDone
			time.Sleep(300 * time.Millisecond)
		case each + 1:
			close(othersDone)
		}
		return true
	})
	config.Connections, config.Rate = 2, 2*each*int(time.Second/config.Duration)
	g := mustConnect(t, config)
	g.sendUntil = time.Minute
	if err := g.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	r := g.report()
	worst := r.Connections[0]
	if r.Connections[1].P99 > worst.P99 {
		worst = r.Connections[1]
	}
	if r.Answered != 2*each || worst.P50 < 200*time.Millisecond || !strings.Contains(r.String(), "worst "+worst.Session) {
		t.Errorf("the stall is missing from\n%v", r)
	}
	if own := g.ownLateness.counts.ValueAtPercentile(30); own != 0 { // a third of all were held back
		t.Errorf("the generator was blamed for the exchange's delay: p30 is %d ns", own)
	}
}
