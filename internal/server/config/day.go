package config

import (
	"time"
	_ "time/tzdata" // the host may have no time zones
)

func (c *checker) rollover() func(after time.Time) time.Time {
	const key = "day.rollover"
	clock, err := time.Parse("15:04:05", c.Day.Rollover)
	if err != nil {
		clock, err = time.Parse("15:04", c.Day.Rollover)
	}
	if err != nil {
		c.fail(key, `%.40q is not a time of day from "00:00" to "23:59:59"`, c.Day.Rollover)
	}
	eastern, err := time.LoadLocation("America/New_York")
	c.passes(key, err)
	return func(after time.Time) time.Time { return nextAt(clock, after.In(eastern)) }
}

// nextAt gives the next time that the wall clock reads so. It comes once a date, even when the clocks change.
func nextAt(clock, after time.Time) time.Time {
	for year, month, day := after.Date(); ; day++ {
		at := time.Date(year, month, day, clock.Hour(), clock.Minute(), clock.Second(), 0, after.Location())
		if at.Hour() < clock.Hour() { // the hour that spring skips
			at = at.Add(time.Hour)
		}
		if at.After(after) {
			return at
		}
	}
}
