package load

import (
	"testing"
	"time"

	"lowlat/core/market"
)

var testSymbols = []market.Symbol{market.MustSymbol("ONE"), market.MustSymbol("TWO")}

func TestMixFollowsItsSeed(t *testing.T) {
	first, same, other := newMix(1, testSymbols), newMix(1, testSymbols), newMix(2, testSymbols)
	differ := 0
	for range 1000 {
		m := first.next()
		if again := same.next(); again != m {
			t.Fatalf("one seed gave %+v and %+v", m, again)
		}
		if other.next() != m {
			differ++
		}
	}
	if differ < 900 {
		t.Errorf("another seed changed only %d of 1000 messages", differ)
	}
}

func TestMixIsVariedAndBounded(t *testing.T) {
	const messages = 100_000
	flow := newMix(1, testSymbols)
	var verbs [modify + 1]int
	crossing := 0
	for range messages {
		m := flow.next()
		verbs[m.verb]++
		if m.ioc {
			crossing++
		}
		if m.verb != cancel && (m.qty == 0 || !m.price.OnTick() || m.price < startPrice-2*maxDrift || m.price > startPrice+2*maxDrift) {
			t.Fatalf("bad size or price in %+v", m)
		}
		for _, s := range flow.stocks {
			if open := max(len(s.queues[0]), len(s.queues[1])); open > maxQueue {
				t.Fatalf("%d orders open on one side of %v", open, s.symbol)
			}
		}
	}
	if verbs[enter] < messages*40/100 || verbs[cancel] < messages*30/100 || verbs[modify] < messages*10/100 || crossing < messages*4/100 {
		t.Errorf("%d new, %d cancel, %d modify, %d crossing", verbs[enter], verbs[cancel], verbs[modify], crossing)
	}
}

func TestSchedule(t *testing.T) {
	for _, c := range []struct {
		rate     int
		duration time.Duration
		total    uint64
		last     time.Duration
	}{
		{1, time.Nanosecond, 1, 0},
		{3, time.Second, 3, 666_666_666},
		{1000, 1500 * time.Millisecond, 1500, 1499 * time.Millisecond},
		{maxRate, maxDuration, maxRate * 86_400, maxDuration - time.Second/maxRate},
	} {
		s := newSchedule(c.rate, c.duration)
		if s.total != c.total || s.due(1) != 0 || s.due(s.total) != c.last {
			t.Errorf("%d a second for %v: %d messages, the last at %v; want %d at %v", c.rate, c.duration, s.total, s.due(s.total), c.total, c.last)
		}
	}
}

func TestEachMessageIsAnsweredOnceInAnyOrder(t *testing.T) {
	var p pending
	p.add(&message{verb: enter, number: 1})
	p.add(&message{verb: modify, number: 2, target: 1})
	p.add(&message{verb: cancel, number: 3, target: 2})
	for _, c := range []struct {
		verb   verb
		id     uint64
		number uint64 // zero: not an answer
	}{{cancel, 1, 0}, {cancel, 2, 3}, {cancel, 2, 0}, {enter, 1, 1}, {enter, 1, 0}, {modify, 2, 2}, {modify, 2, 0}} {
		if number, found := p.answer(c.verb, c.id); number != c.number || found != (c.number != 0) {
			t.Errorf("%+v settled message %d (%t)", c, number, found)
		}
	}
	if !p.empty() || p.answered != 3 {
		t.Errorf("%d answered, %d settled, of 3", p.answered, p.settled)
	}
}
