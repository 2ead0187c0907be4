package feed

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/ring"
	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

const (
	pollInterval = 10 * time.Millisecond
	// slack keeps the messages of an accepted gap request until they have been sent.
	slack = 1 << 16
)

// The keeper moves what was sent from the ring to the history, and sends the heartbeats.
type keeper struct {
	config    *Config
	live, gap *channel
	shared    *shm.FeedWriter
	wakeup    chan struct{}
	base      base
	resent    atomic.Uint64 // bursts on the gap channel

	mu      sync.Mutex // never held while waiting, nor for work that grows with the book
	started bool
	sent    *ring.Consumer[byte]
	torn    []byte // the start of a block whose rest has not come round the ring
	history history
	pins    map[*spinSession]position // the oldest image that each may still ask for
}

func newKeeper(config *Config, sent *ring.Consumer[byte], live, gap *channel, shared *shm.FeedWriter) *keeper {
	return &keeper{
		config: config, live: live, gap: gap, shared: shared, sent: sent, wakeup: make(chan struct{}, 1),
		torn: make([]byte, 0, pitch.MaxDatagram), pins: map[*spinSession]position{},
	}
}

func (k *keeper) recall(sequence uint32, message []byte) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.add(sequence, 1, message)
	k.forget(k.history.end.position)
}

func (k *keeper) start(next uint32, image iter.Seq[[]byte]) {
	if image != nil {
		apply(&k.base.book, image)
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.expect(next)
	k.base.position, k.base.day, k.started = k.history.end.position, k.history.end.day, true
}

func (k *keeper) wake() {
	select {
	case k.wakeup <- struct{}{}:
	default:
	}
}

func (k *keeper) run(ctx context.Context) {
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	pulses := newPulses(k.config, k.live, k.gap, k.shared)
	for {
		end := k.latest()
		pulses.beat(time.Now(), end, k.resent.Load())
		k.follow(end.position)
		select {
		case <-ctx.Done():
			return
		case <-poll.C:
		case <-k.wakeup:
		}
	}
}

// latest brings the history up to date.
func (k *keeper) latest() point {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.drain()
	return k.history.end
}

// drain takes all that was in the ring when it began. Peek may give that in three parts: what it knew of, to the wrap, and after.
func (k *keeper) drain() {
	for range 3 {
		run := k.sent.Peek(ringBytes)
		k.take(run)
		k.sent.Release(len(run))
	}
}

func (k *keeper) take(run []byte) {
	for len(run) > 0 {
		if len(k.torn) == 0 && len(run) >= pitch.HeaderSize && len(run) >= blockLength(run) {
			run = run[k.keep(run):]
			continue
		}
		k.torn, run = append(k.torn, run[0]), run[1:]
		if len(k.torn) >= pitch.HeaderSize && len(k.torn) == blockLength(k.torn) {
			k.keep(k.torn)
			k.torn = k.torn[:0]
		}
	}
}

// keep takes the first of some blocks, and gives its length.
func (k *keeper) keep(blocks []byte) int {
	header := firstHeader(blocks)
	k.history.add(header.Sequence, int(header.Count), blocks[pitch.HeaderSize:header.Length])
	return int(header.Length)
}

// forget drops what neither a gap request nor the base book needs.
func (k *keeper) forget(base position) {
	end := k.history.end.position
	k.history.drop(min(base, max(k.history.dayStart, end-min(end, position(k.config.Limits.History+slack)))))
}
