package feed

import (
	"math"
	"slices"
	"testing"
	"time"

	"lowlat/wire/pitch"
)

func (c *caller) ask(unit uint8, sequence, count uint32, want byte) {
	c.t.Helper()
	m := pitch.Message{Type: pitch.GapRequest, Unit: unit, Sequence: sequence, Count: count}
	c.send(m)
	m.Type, m.Status = pitch.GapResponse, want
	c.expect(m)
}

func TestGapRequests(t *testing.T) {
	gaps := newEar(t)
	r := open(t, Config{Gap: gaps.addr(), Limits: Limits{History: 5000}})
	c := r.enter(r.GRPAddr())
	c.ask(1, 1, 1, pitch.GapUnitUnavailable)
	r.Start(1, nil)
	c.ask(1, 1, 1, pitch.OutOfRange)
	r.bids(6000)
	c.send() // a heartbeat
	c.ask(2, 2000, 1, pitch.GapUnknownUnit)
	c.ask(1, 2000, 101, pitch.GapCountTooLarge)
	for _, beyond := range [][2]uint32{{0, 1}, {1000, 5}, {6001, 1}, {5999, 3}, {1 << 31, 1}, {math.MaxUint32, 1}} {
		c.ask(1, beyond[0], beyond[1], pitch.OutOfRange)
	}
	c.ask(1, 3000, 0, pitch.Accepted)
	for _, within := range [][2]uint32{{1001, 100}, {2450, 100}, {6000, 1}} {
		c.ask(1, within[0], within[1], pitch.Accepted)
		gaps.expect(within[0], int(within[1]))
	}
}

func TestGapRepliesGoToTheLiveChannelByDefault(t *testing.T) {
	r := start(t, Config{})
	r.bids(3)
	r.ear.expect(1, 3)
	r.enter(r.GRPAddr()).ask(1, 2, 1, pitch.Accepted)
	r.ear.expect(2, 1)
}

func TestRequestsThatWaitTogetherAreSentOnce(t *testing.T) {
	gaps := newEar(t)
	r := start(t, Config{Gap: gaps.addr()})
	r.bids(100)
	r.keeper.latest()
	p := newProxy(r.keeper, r.gap.sender())
	for _, wanted := range []gap{{20, 30}, {4, 10}, {0, 6}, {22, 23}, {10, 12}, {99, 100}} {
		p.pending <- wanted
	}
	r.running.Go(func() { p.resend(r.ctx) })
	gaps.expect(1, 12)
	gaps.expect(21, 10)
	gaps.expect(100, 1)
}

func TestGapAcrossTheRolloverAndARestart(t *testing.T) {
	gaps := newEar(t)
	r := open(t, Config{Gap: gaps.addr()})
	for r.next = math.MaxUint32 - 5; r.next < math.MaxUint32; r.next++ {
		m := bid(r.next)
		r.Recall(r.next, m.Append(nil))
	}
	r.Start(r.next, nil)
	r.bids(4)
	r.ear.expect(math.MaxUint32, 4)
	c := r.enter(r.GRPAddr())
	c.ask(1, math.MaxUint32-1, 4, pitch.Accepted)
	gaps.expect(math.MaxUint32-1, 4)
	c.ask(1, math.MaxUint32-6, 1, pitch.OutOfRange)
	c.ask(1, 0, 1, pitch.OutOfRange)
}

func TestANewDayVoidsTheHistoryAndRenewsAllowances(t *testing.T) {
	gaps := newEar(t)
	r := start(t, Config{Gap: gaps.addr(), Limits: Limits{GapsPerDay: 1}})
	for range 10 {
		r.add(pitch.Message{Type: pitch.Time})
	}
	r.Send(true)
	c := r.enter(r.GRPAddr())
	c.ask(1, 9, 0, pitch.Accepted)
	_ = c.conn.Close()
	c = r.enter(r.GRPAddr())
	c.ask(1, 9, 1, pitch.GapDayLimit)
	r.next = 1
	r.bids(3)
	c.ask(1, 9, 1, pitch.OutOfRange)
	c.ask(1, math.MaxUint32, 1, pitch.OutOfRange)
	c.ask(1, 1, 3, pitch.Accepted)
	gaps.expect(1, 3)
}

func TestCboesAllowances(t *testing.T) {
	p, noon := newProxy(open(t, Config{}).keeper, sender{}), time.Date(2026, 1, 5, 12, 0, 0, 0, time.UTC)
	exhaust := func(who string, after time.Duration) (accepted int, status byte) {
		for ; ; accepted++ {
			if status = p.spend(session{"TEST", who}, 0, noon.Add(after)); status != pitch.Accepted {
				return accepted, status
			}
		}
	}
	var counts []int
	var statuses []byte
	for second := range time.Duration(6) {
		accepted, status := exhaust("A", second*time.Second)
		counts, statuses = append(counts, accepted), append(statuses, status)
	}
	if !slices.Equal(counts, []int{320, 320, 320, 320, 220, 0}) || string(statuses) != "SSSSMM" {
		t.Errorf("second by second: %v, %s", counts, statuses)
	}
	total, status := 0, byte(0)
	for minute := time.Duration(0); status != pitch.GapDayLimit; minute++ {
		var accepted int
		accepted, status = exhaust("B", minute*time.Minute)
		total += accepted
	}
	if total != 100_000 {
		t.Errorf("%d requests in a day", total)
	}
}

func TestHistoryIsBoundedAndReusesItsSegments(t *testing.T) {
	gaps := newEar(t)
	r := start(t, Config{Gap: gaps.addr(), Limits: Limits{History: 200_000}})
	var buffer []byte
	for ; r.next <= 1_000_000; r.next++ {
		if r.Full() {
			r.Send(false)
		}
		m := pitch.Message{Type: pitch.DeleteOrder, OrderID: uint64(r.next)}
		buffer = m.Append(buffer[:0])
		r.Add(r.next, buffer)
	}
	r.Send(true)
	eventually(t, "the history was trimmed", func() bool {
		r.keeper.mu.Lock()
		defer r.keeper.mu.Unlock()
		return r.keeper.history.oldest() > 1_000_000-200_000-2*slack
	})
	c := r.enter(r.GRPAddr())
	for sequence := uint32(800_001); sequence < 1_000_000; sequence += 9973 {
		c.ask(1, sequence, 100, pitch.Accepted)
		gaps.expect(sequence, 100)
	}
}
