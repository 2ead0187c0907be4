package sim

import (
	"cmp"
	"slices"
	"time"
)

// agenda is the simulated clock, and what is to happen. Things due at one time happen in the order of their planning.
type agenda struct {
	now     time.Duration
	planned []appointment // soonest first; there are few, so a heap would gain nothing
}

type appointment struct {
	at time.Duration
	do func()
}

func (a *agenda) after(delay time.Duration, do func()) {
	next := appointment{a.now + delay, do}
	place, _ := slices.BinarySearchFunc(a.planned, next.at, func(p appointment, at time.Duration) int {
		return cmp.Or(cmp.Compare(p.at, at), -1)
	})
	a.planned = slices.Insert(a.planned, place, next)
}

// due is when the next thing happens. The market always has something planned.
func (a *agenda) due() time.Duration { return a.planned[0].at }

// step does the next thing if it is due by until. If not, it moves the clock there and reports false.
func (a *agenda) step(until time.Duration) bool {
	next := a.planned[0]
	if next.at > until {
		a.now = max(a.now, until)
		return false
	}
	a.now, a.planned = next.at, slices.Delete(a.planned, 0, 1)
	next.do()
	return true
}

// playBack plans a recording's rows one at a time, and then the end.
func playBack[Row any](a *agenda, rows []Row, timeOf func(*Row) time.Duration, play func(*Row), end func()) {
	if len(rows) == 0 {
		end()
		return
	}
	a.after(max(0, timeOf(&rows[0])-a.now), func() {
		play(&rows[0])
		playBack(a, rows[1:], timeOf, play, end)
	})
}
