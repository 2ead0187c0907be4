package engine

import (
	"runtime"
	"time"

	"lowlat/internal/unit/desk"
	"lowlat/ring"
)

// Link is the gateway's end of the rings. Whenever it waits for the matching thread it also takes
// that thread's outputs, which is why two full rings cannot deadlock. Inline, it does the matching instead of waiting.
type Link struct {
	inputs      *ring.Producer[desk.Input]
	outputs     *ring.Consumer[desk.Output]
	threads     *threads
	deliver     func(*desk.Output)
	unpublished int

	inline   *matcher // nil if that has a thread
	now      int64
	attended bool // this turn is one for more than orders
}

// Begin starts a turn, and gives the time that an inline engine stamps on its inputs.
func (l *Link) Begin(now time.Time) { l.now = now.UnixNano() }

// Next gives the input slot to fill, which must be complete by the next call to Next or Settle.
// It may deliver outputs meanwhile.
func (l *Link) Next() *desk.Input {
	switch {
	case l.inline != nil:
		if l.unpublished == l.inline.batch || l.inputs.Full() {
			l.match()
		}
	case l.unpublished == batchSlots || l.inputs.Full():
		l.publish()
		l.deliverUntil(func() bool { return !l.inputs.Full() })
	}
	l.unpublished++
	return l.inputs.Claim()
}

// Settle returns when every input has been applied and every output delivered.
func (l *Link) Settle() {
	if l.inline != nil {
		l.match()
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
		l.match()
		l.inline.steer()
		l.inline.keepTime()
		l.attended = true
	}
}

// End comes when a turn's replies have been written. An inline engine then does the work that could wait.
func (l *Link) End() {
	if m := l.inline; m != nil {
		if m.afterwards != nil {
			m.afterwards(false)
		}
		if due, pending := m.state.Due(); pending && !m.alarm.covers(due) {
			m.alarm.set(due, l.now)
		}
		if l.attended {
			l.attended = false
			m.window.serve()
		}
	}
}

func (l *Link) match() {
	if l.unpublished != 0 {
		l.unpublished = 0
		l.inputs.Publish()
		for !l.inline.inputs.Empty() {
			l.inline.step(l.now)
		}
	}
	l.drain()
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
