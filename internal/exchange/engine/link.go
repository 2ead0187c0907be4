package engine

import (
	"runtime"
	"time"

	"lowlat/ring"
)

// Link is the gateway's end of the rings. Whenever it waits for the matching thread it also takes
// that thread's outputs, which is why two full rings cannot deadlock. Inline, it does the matching instead of waiting.
type Link struct {
	inputs      *ring.Producer[Input]
	outputs     *ring.Consumer[Output]
	threads     *threads
	deliver     func(*Output)
	unpublished int

	inline   *matcher // nil if that has a thread
	input    Input    // inline, the one slot
	filled   bool     // and whether it is yet to be applied
	unsent   []Output // inline, those that wait for a Commit
	now      int64
	attended bool // this turn is one for more than orders
}

// Inline reports whether the gateway's thread does the matching.
func (l *Link) Inline() bool { return l.inline != nil }

// Begin starts a turn, and gives the time that an inline engine stamps on its inputs.
func (l *Link) Begin(now time.Time) { l.now = now.UnixNano() }

// Next gives the input slot to fill, which must be complete by the next call to Next or Settle.
// It may deliver outputs meanwhile.
func (l *Link) Next() *Input {
	if l.inline != nil {
		l.match()
		l.filled = true
		return &l.input
	}
	if l.unpublished == batchSlots || l.inputs.Full() {
		l.publish()
		l.deliverUntil(func() bool { return !l.inputs.Full() })
	}
	l.unpublished++
	return l.inputs.Claim()
}

// Settle returns when every input has been applied and every output delivered.
func (l *Link) Settle() {
	if l.inline != nil {
		l.settleInline()
		return
	}
	l.publish()
	l.deliverUntil(l.inputs.Drained)
	l.threads.attending.Store(false)
	l.drain()
}

// Attend has an inline engine take the news of the market that is waiting, and expire what is due. A Settle must follow.
func (l *Link) Attend() {
	if l.inline != nil {
		l.settleInline()
		l.inline.steer()
		l.inline.keepTime()
		l.attended = true
	}
}

// End comes when a turn's replies have been written. An inline engine then does the work that could wait.
// If the gateway is busy, it leaves the slowest of that for Rest.
func (l *Link) End(busy bool) {
	m := l.inline
	if m == nil {
		return
	}
	m.afterwards(busy)
	if due, pending := m.state.Due(); pending {
		m.alarm.ringBy(due, l.now)
	}
	if l.attended {
		l.attended = false
		m.window.serve()
	}
}

// Rest comes between turns, when a gateway that was busy has found nothing more to read.
func (l *Link) Rest() {
	if l.inline != nil {
		l.inline.afterwards(false)
	}
}

// match applies the inline slot, if it is filled.
func (l *Link) match() {
	if l.filled {
		l.filled, l.input.Time = false, l.now
		l.unpublished++
		l.inline.state.Apply(&l.input)
	}
}

func (l *Link) settleInline() {
	l.match()
	if l.unpublished != 0 {
		l.unpublished = 0
		l.inline.commit()
	}
}

// deliverUnsent comes after a Commit.
func (l *Link) deliverUnsent() {
	for i := range l.unsent {
		l.deliver(&l.unsent[i])
	}
	l.unsent = l.unsent[:0]
}

func (l *Link) publish() {
	if l.unpublished == 0 {
		return
	}
	l.unpublished = 0
	l.threads.attending.Store(true)
	l.inputs.Publish()
	l.wakeMatcher()
}

func (l *Link) wakeMatcher() {
	if l.threads.matcher.wake() {
		// Go queues a woken goroutine behind its waker, and is slow to move it to another thread.
		runtime.Gosched()
	}
}

func (l *Link) deliverUntil(done func() bool) {
	for !done() {
		l.threads.gateway.await(func() bool { return done() || !l.outputs.Empty() })
		l.drain()
	}
}

func (l *Link) drain() {
	if l.outputs.Empty() {
		return
	}
	for !l.outputs.Empty() {
		batch := l.outputs.Peek(batchSlots)
		for i := range batch {
			l.deliver(&batch[i])
		}
		l.outputs.Release(len(batch))
	}
	if l.threads.starved.Load() {
		l.wakeMatcher()
	}
}
