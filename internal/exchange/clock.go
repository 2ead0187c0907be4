package exchange

import (
	"sync"
	"time"
	_ "time/tzdata" // for a system without Eastern time

	"lowlat/core"
)

// The core's clock is Unix nanoseconds. It is set only when it matters, so most orders pay for no
// second command: before an order with an ExpireTime, and once an expiry is due.
// The operator may make it stand at a time of day instead, and the trading sessions then apply.

// Due gives the Unix nanosecond from which a Request would expire an order. If no other
// comes by then, the caller should apply a Tick.
func (x *Exchange) Due() (int64, bool) {
	due, pending := x.engine.NextExpiry()
	return int64(due), pending && !x.clockStands()
}

// setClock never goes back, though the times of requests may.
func (x *Exchange) setClock() {
	if now := core.Time(x.request.Time); now > x.engine.Now() && !x.clockStands() {
		x.runOwn(core.Command{Verb: core.Clock, Input: core.Input{Time: now}})
	}
}

func (x *Exchange) clockStands() bool {
	_, stands := x.engine.Midnight()
	return stands
}

// Midnight gives the start, Eastern time, of the day at which the clock stands, or else of the day that has now.
// It counts back from noon, so that the sessions' hours hold on a day when the clocks change.
func (x *Exchange) Midnight(now int64) core.Time {
	if midnight, stands := x.engine.Midnight(); stands {
		return midnight
	}
	year, month, day := time.Unix(0, now).In(Eastern()).Date()
	return core.Time(time.Date(year, month, day, 12, 0, 0, 0, Eastern()).Add(-12 * time.Hour).UnixNano())
}

// standClock makes the clock stand at a time of day, or leaves it as it was.
func (x *Exchange) standClock(timeOfDay core.Time) {
	midnight, stood := x.Midnight(x.request.Time), x.clockStands()
	if !stood {
		x.runOwn(core.Command{Verb: core.Sessions, Input: core.Input{On: true, Time: midnight}})
	}
	x.runOwn(core.Command{Verb: core.Clock, Input: core.Input{Time: midnight + timeOfDay}})
	if x.refused != 0 && !stood {
		x.runOwn(core.Command{Verb: core.Sessions})
	}
}

// Eastern is the exchange's time zone.
var Eastern = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		panic(err) // it is embedded
	}
	return zone
})
