package quiet

import (
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Orders over BOE make no garbage, but FIX and HTTP do. This much may gather between collections.
const garbageBytes = 256 << 20

// heldCollector is a collector that runs only when memory reaches a limit.
type heldCollector struct {
	garbageBytes  int64
	percentBefore int
	limitBefore   int64

	mutex    sync.Mutex
	released bool
}

func holdCollector(garbageBytes int64) *heldCollector {
	runtime.GC()
	c := &heldCollector{garbageBytes: garbageBytes, limitBefore: debug.SetMemoryLimit(-1)}
	if c.limitBefore == math.MaxInt64 { // otherwise the operator chose one with GOMEMLIMIT
		c.follow()
	}
	c.percentBefore = debug.SetGCPercent(-1)
	return c
}

// follow puts the limit above what is in use, now and after every collection. Under a fixed limit,
// a heap that had grown up to it would be collected without end.
func (c *heldCollector) follow() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.released {
		return
	}
	inUse := bytesInUse()
	debug.SetMemoryLimit(inUse + max(inUse, c.garbageBytes))
	runtime.AddCleanup(new(*byte), (*heldCollector).follow, c)
}

func (c *heldCollector) release() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.released = true
	debug.SetGCPercent(c.percentBefore)
	debug.SetMemoryLimit(c.limitBefore)
}

// bytesInUse is what the runtime holds and no collection would free.
func bytesInUse() int64 {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	bytes := samples[0].Value.Uint64() + samples[1].Value.Uint64()
	for _, reusable := range samples[2:] {
		bytes -= reusable.Value.Uint64()
	}
	return int64(bytes)
}
