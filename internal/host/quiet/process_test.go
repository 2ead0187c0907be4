package quiet

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

var garbage []byte

func collectionsWhileWasting(mebibytes int) uint32 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range mebibytes * 16 {
		garbage = make([]byte, 64<<10)
	}
	runtime.ReadMemStats(&after)
	return after.NumGC - before.NumGC
}

func TestTheCollectorRunsOnlyAtTheLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	defer holdCollector(32 << 20).release()
	if n := collectionsWhileWasting(16); n != 0 {
		t.Errorf("%d collections below the limit", n)
	}
	if collectionsWhileWasting(48) == 0 {
		t.Error("no collection beyond the limit")
	}
}

func TestTheLimitFollowsAGrowingHeap(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	defer holdCollector(4 << 20).release()
	live := make([]byte, 64<<20)
	for deadline := time.Now().Add(time.Minute); debug.SetMemoryLimit(-1) < 2*int64(len(live)); runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatalf("the limit is %d with %d bytes live", debug.SetMemoryLimit(-1), len(live))
		}
	}
	runtime.KeepAlive(live)
}

func TestAChosenLimitIsKeptAndReleaseRestores(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 40))
	defer debug.SetGCPercent(debug.SetGCPercent(77))
	collector := holdCollector(4 << 20)
	if limit := debug.SetMemoryLimit(-1); limit != 1<<40 {
		t.Errorf("the limit became %d", limit)
	}
	collector.release()
	if percent := debug.SetGCPercent(77); percent != 77 {
		t.Errorf("the percentage came back as %d", percent)
	}
}

func TestPreemptionStaysWhereOthersNeedIt(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(minProcs - 1))
	hot := Thread()
	if hot != nil {
		t.Error("a thread went quiet with no room for other goroutines")
	}
	hot.Idle()
}
