package gateway

import (
	"math/bits"
	"sync/atomic"
	"time"
)

// Each doubling of time has 8 buckets, so a bucket is at most an eighth as wide as its times are long.
const (
	latencyBuckets = 8 * 32 // up to 17 s
	latencyEpoch   = 3 * time.Second
)

// Histogram counts turns by how long they took.
type Histogram [latencyBuckets]uint64

func bucketOf(took time.Duration) int {
	ns := uint64(max(took-1, 0))
	shift := max(bits.Len64(ns), 4) - 4
	return min(shift*8+int(ns>>shift), latencyBuckets-1)
}

func longestIn(bucket int) time.Duration {
	shift := max(bucket/8, 1) - 1
	return time.Duration(bucket-shift*8+1) << shift
}

// Count is the number of turns.
func (h *Histogram) Count() uint64 { return h.Within(longestIn(latencyBuckets - 1)) }

// Within counts the turns that took no longer than a time. It is exact for a power of two of nanoseconds.
func (h *Histogram) Within(limit time.Duration) (turns uint64) {
	for _, n := range h[:bucketOf(limit)+1] {
		turns += n
	}
	return turns
}

// Percentile rounds up to the end of a bucket. It is 0 if there are no turns.
func (h *Histogram) Percentile(percent uint64) time.Duration {
	rank, seen := (h.Count()*percent+99)/100, uint64(0)
	for bucket, n := range h {
		if seen += n; n != 0 && seen >= rank {
			return longestIn(bucket)
		}
	}
	return 0
}

type counters [latencyBuckets]atomic.Uint64

// Latencies times each turn that has orders, from their being read to the replies' being written.
// The gateway writes it, and any goroutine may read it.
type Latencies struct {
	total    counters
	sum      atomic.Int64
	marks    [2]counters // the total as the last two epochs began
	older    atomic.Uint32
	epochEnd time.Time
}

func (l *Latencies) add(took time.Duration) {
	l.total[bucketOf(took)].Add(1)
	l.sum.Add(int64(took))
}

func (l *Latencies) keepTime(now time.Time) {
	if now.Before(l.epochEnd) {
		return
	}
	l.epochEnd = now.Add(latencyEpoch)
	reused := &l.marks[(l.older.Add(1)^1)&1]
	for i := range reused {
		if n := l.total[i].Load(); n != reused[i].Load() {
			reused[i].Store(n)
		}
	}
}

// Total covers every turn.
func (l *Latencies) Total() (h Histogram, sum time.Duration) {
	for i := range h {
		h[i] = l.total[i].Load()
	}
	return h, time.Duration(l.sum.Load())
}

// Recent covers the last three to six seconds.
func (l *Latencies) Recent() (h Histogram) {
	mark := &l.marks[l.older.Load()&1]
	for i := range h {
		before := mark[i].Load() // first, so that it cannot exceed the total
		h[i] = l.total[i].Load() - before
	}
	return h
}

// timeTurn comes after the write, so that reading the clock delays no reply.
func (g *Gateway) timeTurn() {
	if g.hadOrders && g.config.Latencies != nil {
		g.config.Latencies.add(time.Since(g.now))
	}
	g.hadOrders = false
}

// Latencies is that of the gateway's Config.
func (t *Transport) Latencies() *Latencies { return t.gateway.config.Latencies }
