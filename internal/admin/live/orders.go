package live

import (
	"errors"
	"fmt"
	"time"

	"lowlat/core"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

// openOrder is an order of a script, this one or an earlier.
type openOrder struct {
	core.Order
	subID string
	found bool
}

func (r *Runner) find(name string) (open openOrder, err error) {
	var id boe.ClOrdID
	if !boe.Pad(id[:], name) {
		return open, fmt.Errorf("BOE cannot carry the ID %.40q: a ClOrdID has up to %d characters", name, len(id))
	}
	err = r.exchange.Look(func(d *desk.Desk) {
		if number, subID, found := d.Named(paddedUsername, &id); found {
			open.Order, open.found = d.Core().Order(number)
			open.subID = boe.Trim(subID[:])
		}
	})
	return open, err
}

// request sends an order, a cancel or a replace, and waits for the exchange to deal with it.
func (r *Runner) request(c core.Command) error {
	name := r.stage.Name(c.ID)
	open, err := r.find(name)
	switch {
	case err != nil:
		return err
	case c.Verb == core.Enter && open.found:
		return errors.New(core.DuplicateID.String())
	case c.Verb == core.Enter:
		return r.enter(&c, boe.MakeClOrdID(name))
	case !open.found:
		return errors.New(core.UnknownOrder.String())
	}
	id := boe.MakeClOrdID(name)
	if c.Verb == core.Cancel {
		return r.send(open.subID, id, &boe.CancelOrder{OrigClOrdID: id})
	}
	m := desk.ModifyFor(&c, &open.Order)
	m.ClOrdID, m.OrigClOrdID = id, id
	return r.send(open.subID, id, m)
}

func (r *Runner) enter(c *core.Command, id boe.ClOrdID) error {
	if tif := c.TimeInForce; (tif == core.GTD || tif == core.PTD) && c.Terms.Expire < day {
		if err := r.exchange.Look(func(d *desk.Desk) { c.Terms.Expire += d.Midnight(time.Now().UnixNano()) }); err != nil {
			return err
		}
	}
	m, err := desk.OrderFor(c, r.firm)
	if err != nil {
		return err
	}
	if m.ClOrdID = id; c.Instructions.Has(core.MinEach) {
		return r.send(minEachSubID, id, m)
	}
	return r.send(mainSubID, id, m)
}
