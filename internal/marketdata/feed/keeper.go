package feed

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"lowlat/ring"
	"lowlat/wire/pitch"
)

const (
	pollInterval = 10 * time.Millisecond
	// slack keeps the messages of an accepted gap request until they have been sent.
	slack        = 1 << 16
	warnInterval = 10 * time.Second
)

// The keeper moves what was sent from the ring to the history, and sends the heartbeats.
type keeper struct {
	config    *Config
	live, gap *channel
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

func newKeeper(config *Config, sent *ring.Consumer[byte], live, gap *channel) *keeper {
	return &keeper{
		config: config, live: live, gap: gap, sent: sent, wakeup: make(chan struct{}, 1),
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
	live, gap := pulse{sender: k.live.sender()}, pulse{sender: k.gap.sender()}
	for {
		end, now := k.latest(), time.Now()
		live.beat(k.config, now, end.next(), uint64(end.position))
		if k.gap.addr != k.live.addr { // a heartbeat of 0 on the live channel would mean that trading is over
			gap.beat(k.config, now, 0, k.resent.Load())
		}
		live.warn(k.config, now)
		gap.warn(k.config, now)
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

// A pulse watches one channel.
type pulse struct {
	sender
	activity  uint64
	idleSince time.Time
	buffer    [pitch.HeaderSize]byte
	warnedAt  time.Time
	warnedOf  uint64
}

// beat sends a heartbeat whenever activity has stood still for long enough.
func (p *pulse) beat(config *Config, now time.Time, sequence uint32, activity uint64) {
	switch {
	case activity != p.activity || p.idleSince.IsZero():
	case now.Sub(p.idleSince) < config.Limits.Heartbeat:
		return
	default:
		p.send(pitch.AppendBlock(p.buffer[:0], config.Unit, sequence))
	}
	p.activity, p.idleSince = activity, now
}

func (p *pulse) warn(config *Config, now time.Time) {
	if failed := p.failed.Load(); failed != p.warnedOf && now.Sub(p.warnedAt) >= warnInterval {
		config.Log.Warn("PITCH datagrams could not be sent", "to", p.addr, "count", failed-p.warnedOf, "cause", syscall.Errno(p.lastErr.Load()))
		p.warnedAt, p.warnedOf = now, failed
	}
}
