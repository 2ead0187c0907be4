package feed

import (
	"testing"
	"time"

	"lowlat/wire/pitch"
)

// stall holds every lock that the keeper, a spin or a gap request can, until the result is called.
func (r *rig) stall() (release func()) {
	r.keeper.base.mu.Lock()
	r.keeper.mu.Lock()
	return func() {
		r.keeper.mu.Unlock()
		r.keeper.base.mu.Unlock()
	}
}

// churn adds and deletes n orders.
func (r *rig) churn(n int) {
	for range n {
		id := r.next
		r.add(bid(id))
		r.add(pitch.Message{Type: pitch.DeleteOrder, OrderID: uint64(id)})
	}
	r.Send(true)
}

func TestAStalledKeeperHoldsUpNoSendAndLosesNothing(t *testing.T) {
	gaps := newEar(t)
	r := start(t, Config{Gap: gaps.addr()})
	release := r.stall()
	r.bids(3)
	r.churn(2 * minSpare * segmentBytes / 40) // twice what the spare segments hold
	release()
	r.enter(r.GRPAddr()).ask(1, 1, 3, pitch.Accepted)
	gaps.expect(1, 3)
	expectMessages(t, r.enter(r.SpinAddr()).spin(r.next-1, r.next-1, 3), pitch.Message{Type: pitch.Time}, shown(3), shown(2), shown(1))
}

func TestAtTheBoundTheFeedGoesOnAndSpinsAreRefusedForTheDay(t *testing.T) {
	gaps := newEar(t)
	r := open(t, Config{Gap: gaps.addr(), Limits: Limits{Heartbeat: brisk}})
	pool := r.toKeeper.pool
	pool.limit = minSpare + 10
	r.Start(1, nil)
	release := r.stall()
	r.churn(2 * minSpare * segmentBytes / 40)
	made := pool.made.Load()
	release()
	if made != pool.limit {
		t.Errorf("%d segments were made, with a limit of %d", made, pool.limit)
	}
	if end := r.keeper.latest(); end.next() != r.next || !end.lost {
		t.Errorf("the feed is at %d, and heartbeats would tell of %+v", r.next, end)
	}
	eventually(t, "the history was let go", func() bool { return pool.spare.Waiting() > 0 })
	r.bids(2)
	proxy, spins := r.enter(r.GRPAddr()), r.enter(r.SpinAddr())
	proxy.ask(1, r.next-3, 1, pitch.OutOfRange)
	proxy.ask(1, r.next-2, 2, pitch.Accepted)
	gaps.expect(r.next-2, 2)
	spins.send(pitch.Message{Type: pitch.SpinRequest, Sequence: r.next - 1})
	spins.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: r.next - 1, Status: pitch.OutOfRange})

	r.next, r.book = 1, pitch.Book{}
	r.bids(1)
	spins.awaitImage(1)
	spins.spin(1, 1, 1)
}

func TestALongRecallKeepsOnlyTheHistory(t *testing.T) {
	gaps := newEar(t)
	r := open(t, Config{Gap: gaps.addr(), Limits: Limits{History: 1000, Heartbeat: time.Hour}})
	before := r.toKeeper.pool.made.Load()
	var buffer []byte
	for ; r.next <= 500_000; r.next++ {
		m := bid(r.next)
		buffer = m.Append(buffer[:0])
		r.Recall(r.next, buffer)
	}
	if made := r.toKeeper.pool.made.Load(); made != before {
		t.Errorf("the segments went from %d to %d", before, made)
	}
	r.Start(r.next, nil)
	r.enter(r.GRPAddr()).ask(1, r.next-100, 100, pitch.Accepted)
	gaps.expect(r.next-100, 100)
}
