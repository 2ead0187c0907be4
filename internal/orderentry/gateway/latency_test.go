package gateway

import (
	"testing"
	"time"
)

func TestABucketEndsWithinAnEighthOfItsTimes(t *testing.T) {
	for took := time.Duration(1); took < 10*time.Second; took += 1 + took/37 {
		if end := longestIn(bucketOf(took)); end < took || end > took+took/8 || bucketOf(end) != bucketOf(took) || bucketOf(end+1) != bucketOf(took)+1 {
			t.Fatalf("the bucket of %v ends at %v", took, end)
		}
	}
}

func TestLatenciesForgetOnlyTheRecent(t *testing.T) {
	var l Latencies
	start := time.Now()
	l.keepTime(start)
	for range 98 {
		l.add(1024)
	}
	l.add(1025)
	l.add(time.Hour)
	l.keepTime(start.Add(latencyEpoch))
	if h := l.Recent(); h.Count() != 100 || h.Within(1024) != 98 || h.Percentile(50) != 1024 || h.Percentile(99) != 1152 {
		t.Errorf("%d turns, with p50 %v and p99 %v", h.Count(), h.Percentile(50), h.Percentile(99))
	}
	l.add(4096)
	l.keepTime(start.Add(2 * latencyEpoch))
	recent := l.Recent()
	if total, sum := l.Total(); recent.Count() != 1 || recent.Percentile(50) != 4096 || total.Count() != 101 || sum != time.Hour+98*1024+1025+4096 {
		t.Errorf("%d recent turns of %d, which took %v", recent.Count(), total.Count(), sum)
	}
}
