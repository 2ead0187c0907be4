package feed

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/wire/shm"
)

const (
	pollInterval = 10 * time.Millisecond
	// slack keeps the messages of an accepted gap request until they have been sent.
	slack = 1 << 16
)

// The keeper takes what was sent into the history, moves the base book on, and sends the heartbeats.
type keeper struct {
	config    *Config
	live, gap *channel
	shared    *shm.FeedWriter
	base      base
	resent    atomic.Uint64 // bursts on the gap channel

	mu      sync.Mutex // never held while waiting, nor for work that grows with the book
	started bool
	history history
	pins    map[*spinSession]position // the oldest image that each may still ask for
}

func newKeeper(config *Config, sent *queue, live, gap *channel, shared *shm.FeedWriter) *keeper {
	return &keeper{
		config: config, live: live, gap: gap, shared: shared, pins: map[*spinSession]position{},
		history: history{chunks: []chunk{{segment: sent.open}}, pool: sent.pool},
	}
}

// trim does the keeper's work before it has started.
func (k *keeper) trim() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.catchUp()
	k.forget(k.history.end.position)
}

func (k *keeper) start(next uint32, image iter.Seq[[]byte]) {
	if image != nil {
		for message := range image {
			k.base.book.applyBytes(message)
		}
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.catchUp()
	k.history.expect(next)
	k.history.pool.refill()
	k.base.position, k.base.day, k.started = k.history.end.position, k.history.end.day, true
}

func (k *keeper) run(ctx context.Context) {
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	pulses, lost := newPulses(k.config, k.live, k.gap, k.shared), false
	for {
		k.follow()
		end := k.latest()
		pulses.beat(time.Now(), end, k.resent.Load())
		if end.lost && !lost {
			k.config.Log.Error("the PITCH history fell too far behind the feed: spins are refused until the next trading day or a restart")
		}
		lost = end.lost
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		}
	}
}

// latest brings the history up to date, and readies segments for what comes next.
func (k *keeper) latest() point {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.catchUp()
	k.history.pool.refill()
	return k.history.end
}

// forget drops what neither a gap request nor the base book needs.
func (k *keeper) forget(base position) {
	end := k.history.end.position
	k.history.drop(min(base, max(k.history.dayStart, end-min(end, position(k.config.Limits.History+slack)))))
}
