package desk

import "lowlat/core"

func (d *Desk) endDay() {
	d.command = core.Command{Verb: core.EndDay}
	d.run(&d.command)
}

// startDay restarts the sequence numbers and the counts of new symbols, and ends the lockouts.
// IDs count on, so that none is used twice in one data folder.
func (d *Desk) startDay() {
	for i := range d.ports {
		p := &d.ports[i]
		p.sequence, p.received, p.newSymbols = 0, 0, 0
	}
	d.dayStart, d.lockouts = d.now, d.lockouts[:0]
	d.clearTallies()
	if d.output(DayStarted, 0); d.feed.on() {
		d.restartFeed()
	}
}

// DayStart gives the Unix nanosecond of the trading day's first Input, or 0 if there has been none.
func (d *Desk) DayStart() int64 { return d.dayStart }
