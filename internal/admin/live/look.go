package live

import (
	"cmp"
	"fmt"
	"iter"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/script"
	"lowlat/internal/unit/desk"
	"lowlat/router"
)

// remoteCore is the Stage's view of the core. If a look fails the exchange has stopped, as the command that follows will say.
type remoteCore struct{ *Runner }

func (c remoteCore) Order(id core.OrderID) (core.Order, bool) {
	open, _ := c.find(c.stage.Name(id))
	return open.Order, open.found
}

func (c remoteCore) Status(symbol market.Symbol) (status core.Status, listed bool) {
	_ = c.exchange.Look(func(d *desk.Desk) { status, listed = d.Core().Status(symbol) })
	return status, listed
}

func (c remoteCore) Router() router.Router { return c.exchange.Hub.Routes().Router }

// show answers book and children.
func (r *Runner) show(s *script.Statement, report *script.Report) error {
	c, err := r.stage.Command(s)
	listed := true
	stopped := r.exchange.Look(func(d *desk.Desk) {
		e, h := d.Core(), &r.tap.heard
		if s.Action == script.ShowChildren {
			report.Children = h.listChildren(d)
			return
		}
		if err == nil {
			if err = d.CheckSymbol(c.Symbol); err != nil {
				return
			}
		}
		_, listed = e.Status(c.Symbol)
		report.Buys, report.Sells = h.list(d, e.Orders(c.Symbol, market.Buy)), h.list(d, e.Orders(c.Symbol, market.Sell))
		report.Waiting = h.list(d, e.Waiting(c.Symbol))
	})
	if !listed {
		return fmt.Errorf("symbol %v is not listed", c.Symbol)
	}
	return cmp.Or(err, stopped)
}

func (h *heard) list(d *desk.Desk, all iter.Seq[core.Order]) (orders []core.Order) {
	for order := range all {
		if len(orders) == mostEvents {
			h.truncated = true
			break
		}
		orders = append(orders, order)
		h.noteOwner(d, order.ID)
	}
	return orders
}

func (h *heard) listChildren(d *desk.Desk) []core.Child {
	children := d.Core().Children()
	if len(children) > mostEvents {
		children, h.truncated = children[:mostEvents], true
	}
	for i := range children {
		h.noteOwner(d, children[i].Parent)
	}
	return children
}
