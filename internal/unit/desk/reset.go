package desk

// afterReset clears what the core does not know of, and tells the feed that every symbol trades again.
func (d *Desk) afterReset() {
	routing := d.engine.Router()
	d.dark, d.killed, d.lockouts = routing.Dark(), d.killed[:0], d.lockouts[:0]
	for i := range d.ports {
		p := &d.ports[i]
		p.killed, p.newSymbols, p.purgeRate, p.lastPurge = false, 0, meter{}, purge{}
	}
	d.forgetHistory()
	if d.feed.on() {
		d.feed.symbols = 0
		d.announceSymbols()
	}
}
