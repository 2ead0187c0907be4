package engine

import (
	"sync/atomic"
	"time"

	"lowlat/core"
	"lowlat/internal/host/stages"
	"lowlat/ring"
)

// batchSlots bounds how long a finished slot waits for the rest of its batch.
const batchSlots = 32

// matcher is the matching thread's end of the rings, and the State's Outbox.
type matcher struct {
	inputs     *ring.Consumer[Input]
	steering   *ring.Consumer[submission]
	answers    chan core.Reason // one for each input of steering
	outputs    *ring.Producer[Output]
	away       awayEnd
	state      State
	batch      int // the most inputs in a step
	afterwards func(busy bool)
	threads    *threads
	host       *Link // whose thread does the matching; nil if there is a thread for it
	stages     *stages.Clock
	stopping   atomic.Bool
	alarm      alarm
	window     window

	unpublished bool
	tick        Input
	unheard     Output // takes what a stopping thread has no room for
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
		m.window.serve()
		steered := m.steer()
		if busy || steered {
			continue
		}
		ticked := m.keepTime()
		if !ticked {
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
	m.commit() // first: the gateway takes a released input to be fully answered
	m.inputs.Release(len(batch))
	m.finish()
}

// commit makes all that has been applied safe, and then lets its outputs go.
func (m *matcher) commit() {
	m.stages.Mark(stages.Matched)
	m.state.Commit()
	m.stages.Mark(stages.Journalled)
	m.publish()
}

func (m *matcher) finish() {
	m.threads.gateway.wake()
	m.afterwards(m.host != nil || !m.inputs.Empty())
}

// steer is as step, for news of the market. It reports whether there was any.
func (m *matcher) steer() bool {
	if m.steering.Empty() {
		return false
	}
	asked := &m.steering.Peek(1)[0]
	m.state.Overhear(asked.listener)
	refused := m.applyUnasked(&asked.Input, time.Now().UnixNano())
	m.state.Overhear(nil)
	m.steering.Release(1)
	m.answers <- refused
	return true
}

// keepTime is for an idle thread, since every input tells the State the time. It applies
// a Tick if one is due and reports that, or else sees that the alarm will ring for the next.
func (m *matcher) keepTime() bool {
	due, pending := m.state.Due()
	m.alarm.silence()
	if m.alarm.covers(due) || !pending {
		return false
	}
	now := time.Now().UnixNano()
	if now < due {
		m.alarm.ringBy(due, now)
		return false
	}
	m.tick.Kind = Tick
	m.applyUnasked(&m.tick, now)
	return true
}

// applyUnasked applies an input that is not the gateway's.
func (m *matcher) applyUnasked(in *Input, now int64) core.Reason {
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
	if m.host != nil {
		m.host.deliverUnsent()
	}
	if !m.unpublished {
		return
	}
	m.unpublished = false
	m.outputs.Publish()
	if !m.threads.attending.Load() {
		m.threads.summon()
	}
}

// Next implements Outbox.
func (m *matcher) Next() *Output {
	if l := m.host; l != nil {
		if len(l.unsent) == cap(l.unsent) {
			m.state.Commit()
			m.publish()
		}
		l.unsent = l.unsent[:len(l.unsent)+1]
		return &l.unsent[len(l.unsent)-1]
	}
	if m.outputs.Full() {
		m.awaitRoom()
	}
	if m.outputs.Full() {
		return &m.unheard
	}
	m.unpublished = true
	return m.outputs.Claim()
}

// awaitRoom gives up when the thread is stopping, because the gateway has then gone for good.
func (m *matcher) awaitRoom() {
	m.state.Commit()
	m.threads.starved.Store(true)
	m.publish()
	m.threads.gateway.wake()
	m.threads.matcher.await(func() bool { return !m.outputs.Full() || m.stopping.Load() })
	m.threads.starved.Store(false)
}
