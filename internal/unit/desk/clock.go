package desk

import (
	"time"

	"lowlat/core"
)

// The core's clock is Unix nanoseconds. It is set only when it matters, so most orders pay for no
// second command: before an order with an ExpireTime, and once an expiry is due.
// The operator may make it stand at a time of day instead, and the trading sessions then apply.

// Due gives the Unix nanosecond from which an Input would expire an order. If no other Input
// comes by then, the caller should apply a Tick.
func (d *Desk) Due() (int64, bool) {
	due, pending := d.engine.NextExpiry()
	return int64(due), pending && !d.clockStands()
}

// setClock never goes back, though the times of Inputs may.
func (d *Desk) setClock() {
	if now := core.Time(d.now); now > d.engine.Now() && !d.clockStands() {
		d.clock.Verb, d.clock.Input.Time = core.Clock, now
		d.run(&d.clock)
	}
}

func (d *Desk) clockStands() bool {
	_, stands := d.engine.Midnight()
	return stands
}

// Midnight gives the start, Eastern time, of the day at which the clock stands, or else of the day that has now.
// It counts back from noon, so that the sessions' hours hold on a day when the clocks change.
func (d *Desk) Midnight(now int64) core.Time {
	if midnight, stands := d.engine.Midnight(); stands {
		return midnight
	}
	year, month, day := time.Unix(0, now).In(eastern()).Date()
	return core.Time(time.Date(year, month, day, 12, 0, 0, 0, eastern()).Add(-12 * time.Hour).UnixNano())
}

// standClock carries out a Steer of core.Sessions, whose Time is the time of day at which the clock is to stand.
func (d *Desk) standClock(timeOfDay core.Time) {
	midnight, stood := d.Midnight(d.now), d.clockStands()
	if !stood {
		d.command.Input.Time = midnight
		d.run(&d.command)
	}
	d.clock.Verb, d.clock.Input.Time = core.Clock, midnight+timeOfDay
	if d.run(&d.clock); d.refused != 0 && !stood {
		d.command = core.Command{Verb: core.Sessions}
		d.run(&d.command)
	}
}
