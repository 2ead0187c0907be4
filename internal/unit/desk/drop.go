package desk

import (
	"lowlat/core"
	"lowlat/wire/boe"
)

var dropCopyOnly = refusal{reason: boe.ReasonAdmin, text: "a drop copy port takes no orders"}

// copyFill sends the Order Execution in hand to each drop copy port of the order's firm, connected
// or not. ClOrdIDs repeat from port to port, so the copy has the OrderID as its SecondaryOrderID.
func (d *Desk) copyFill(o *order, e *core.Event, contra *order) {
	m := &d.reply.filled
	for _, number := range d.drops {
		p := &d.ports[number]
		if p.firm != d.ports[o.port].firm {
			continue
		}
		p.sequence++
		m.SequenceNumber, m.Bitfields = p.sequence, p.returns[boe.TypeOrderExecution-firstReply]
		d.orders.describe(&m.Optional, o)
		describeFill(m, e, contra)
		m.Optional.SecondaryOrderID = o.orderID
		out := d.output(Sequenced, number)
		out.keep(m.Append(out.Data[:0]))
	}
}

func (d *Desk) noteDrops() {
	d.drops = d.drops[:0]
	for i := range d.ports {
		if d.ports[i].profile.DropCopy {
			d.drops = append(d.drops, Port(i))
		}
	}
}
