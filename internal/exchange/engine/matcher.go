package engine

import (
	"sync/atomic"
	"time"

	"lowlat/core"
	"lowlat/internal/host/stages"
	"lowlat/internal/unit/desk"
	"lowlat/ring"
)

// batchSlots bounds how long a finished slot waits for the rest of its batch.
const batchSlots = 32

// matcher is the matching thread's end of the rings, and the desk's Outbox.
type matcher struct {
	inputs     *ring.Consumer[desk.Input]
	steering   *ring.Consumer[desk.Input]
	answers    chan core.Reason // one for each input of steering
	outputs    *ring.Producer[desk.Output]
	away       awayEnd
	state      Desk
	batch      int // the most inputs in a step
	afterwards func(busy bool)
	threads    *threads
	host       *Link // whose thread does the matching; nil if there is a thread for it
	stages     *stages.Clock
	stopping   atomic.Bool
	alarm      alarm
	window     window

	unpublished bool
	tick        desk.Input
	unheard     desk.Output // takes what a stopping thread has no room for
}

func (m *matcher) run() {
	defer m.end()
	ready := func() bool {
		return !m.inputs.Empty() || !m.steering.Empty() || m.window.waiting() || m.alarm.rung.Load() || m.stopping.Load()
	}
	for !m.stopping.Load() {
		busy := !m.inputs.Empty()
		if busy {
			m.step(time.Now().UnixNano())
			m.threads.matcher.breathe()
		}
		if m.window.serve(); !m.steer() && !busy && !m.keepTime() {
			m.threads.matcher.await(ready)
		}
	}
}

func (m *matcher) end() {
	m.alarm.timer.Stop()
	close(m.answers)
	close(m.window.shut)
}

// step applies one batch of the gateway's inputs.
func (m *matcher) step(now int64) {
	batch := m.inputs.Peek(m.batch)
	for i := range batch {
		batch[i].Time = now
		m.state.Apply(&batch[i])
	}
	m.stages.Mark(stages.Matched)
	m.state.Commit()
	m.stages.Mark(stages.Journalled)
	// Outputs go first: the gateway takes a released input to be fully answered.
	m.publish()
	m.inputs.Release(len(batch))
	m.finish()
}

func (m *matcher) finish() {
	if m.threads.gateway.wake(); m.afterwards != nil {
		m.afterwards(m.host != nil || !m.inputs.Empty())
	}
}

// steer is as step, for news of the market. It reports whether there was any.
func (m *matcher) steer() bool {
	if m.steering.Empty() {
		return false
	}
	refused := m.applyUnasked(&m.steering.Peek(1)[0], time.Now().UnixNano())
	m.steering.Release(1)
	m.answers <- refused
	return true
}

// keepTime is for an idle thread, since every input tells the desk the time. It applies
// a Tick if one is due and reports that, or else sees that the alarm will ring for the next.
func (m *matcher) keepTime() bool {
	due, pending := m.state.Due()
	if covered := m.alarm.covers(due); covered || !pending {
		return false
	}
	now := time.Now().UnixNano()
	if now < due {
		m.alarm.set(due, now)
		return false
	}
	m.tick.Kind = desk.Tick
	m.applyUnasked(&m.tick, now)
	return true
}

// applyUnasked applies an input that is not the gateway's.
func (m *matcher) applyUnasked(in *desk.Input, now int64) core.Reason {
	in.Time = now
	refused := m.state.Apply(in)
	m.state.Commit()
	m.publish()
	m.finish()
	return refused
}

// call gets the attention of whichever thread does the matching.
func (m *matcher) call() {
	if m.host != nil {
		m.threads.summon()
	} else {
		m.threads.matcher.wake()
	}
}

// publish comes after a Commit. It leaves the gateway asleep if there is nothing for it, as after most away quotes.
func (m *matcher) publish() {
	m.away.publish()
	if !m.unpublished {
		return
	}
	m.unpublished = false
	m.outputs.Publish()
	if m.host == nil && !m.threads.attending.Load() {
		m.threads.summon()
	}
}

// Next implements desk.Outbox.
func (m *matcher) Next() *desk.Output {
	if m.outputs.Full() && !m.awaitRoom() {
		return &m.unheard
	}
	m.unpublished = true
	return m.outputs.Claim()
}

// awaitRoom gives up when the thread is stopping, because the gateway has then gone for good.
func (m *matcher) awaitRoom() bool {
	if m.state.Commit(); m.host != nil {
		m.publish()
		m.host.drain()
		return true
	}
	m.threads.starved.Store(true)
	m.publish()
	m.threads.gateway.wake()
	m.threads.matcher.await(func() bool { return !m.outputs.Full() || m.stopping.Load() })
	m.threads.starved.Store(false)
	return !m.outputs.Full()
}
