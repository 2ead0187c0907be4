package load

import "time"

// schedule says when each message is due, as time since the start of the run. It depends on
// nothing that happens in the run, which is what makes the load open-loop.
type schedule struct {
	rate  uint64 // messages a second
	total uint64
}

const nanosPerSecond = uint64(time.Second)

// newSchedule holds every message that is due before duration has passed.
func newSchedule(rate int, duration time.Duration) schedule {
	r, seconds, nanos := uint64(rate), uint64(duration/time.Second), uint64(duration%time.Second)
	return schedule{rate: r, total: r*seconds + (r*nanos+nanosPerSecond-1)/nanosPerSecond}
}

// dueBy counts the messages that are due at or before now.
func (s schedule) dueBy(now time.Duration) uint64 {
	return min(s.total, newSchedule(int(s.rate), now+1).total)
}

// due takes a message's number, from 1. Whole seconds are split off so that nothing overflows.
func (s schedule) due(number uint64) time.Duration {
	seconds, rest := (number-1)/s.rate, (number-1)%s.rate
	return time.Duration(seconds*nanosPerSecond + rest*nanosPerSecond/s.rate)
}
