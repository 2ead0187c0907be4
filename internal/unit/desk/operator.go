package desk

import (
	"lowlat/core"
	"lowlat/wire/boe"
)

// Named finds the open order that a ClOrdID names in any session of a Username.
func (d *Desk) Named(username [4]byte, id *boe.ClOrdID) (_ core.OrderID, subID [4]byte, found bool) {
	for i := range d.ports {
		if p := &d.ports[i]; p.known && p.username == username {
			if o, _ := d.original(Port(i), id); o != nil {
				return d.orders.coreID(o), p.sessionSubID, true
			}
		}
	}
	return 0, subID, false
}

// Overhear adds a Watcher, until stop is called.
func (d *Desk) Overhear(extra Watcher) (stop func()) {
	usual := d.watcher
	d.watcher = func(c *core.Command, events []core.Event) {
		if extra(c, events); usual != nil {
			usual(c, events)
		}
	}
	return func() { d.watcher = usual }
}
