package load

import (
	"time"

	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// member is one connection and its own flow of orders.
type member struct {
	session
	target  target
	index   uint64
	mix     *mix
	pending pending
	latency histogram

	absent     bool          // it is failing over, and its session is closed
	queued     bool          // it is in the generator's turns
	awaited    bool          // it is in the generator's awaited
	held       bool          // the exchange held it back, and it has not caught up
	progressed time.Duration // the last answer, or the send that followed a time with nothing to answer
}

func newMember(index int, at target, s session, flow *mix) *member {
	return &member{session: s, target: at, index: uint64(index), mix: flow, latency: newHistogram(2)}
}

// stuck reports whether the member cannot send.
func (m *member) stuck() bool { return m.pending.full() || m.absent }

// sendNext buffers the next message of the flow.
func (m *member) sendNext(ids names) error {
	next := m.mix.next()
	m.pending.add(&next)
	var target boe.ClOrdID
	if next.verb != enter {
		target = ids.of(next.target)
	}
	order := client.Order{ID: ids.of(next.number), Symbol: next.symbol, Side: next.side, Qty: next.qty, Price: next.price}
	if next.ioc {
		order.TimeInForce = boe.IOC
	}
	return m.request(next.verb, target, order)
}

// turns is the members that have messages due, first come first served.
type turns struct {
	ring       []*member // a place for each member
	head, size int
}

func (t *turns) add(m *member) {
	if !m.queued {
		t.ring[(t.head+t.size)%len(t.ring)], m.queued = m, true
		t.size++
	}
}

func (t *turns) take() *member {
	m := t.ring[t.head]
	t.head, t.size, m.queued = (t.head+1)%len(t.ring), t.size-1, false
	return m
}
