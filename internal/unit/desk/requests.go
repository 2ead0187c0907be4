package desk

import (
	"lowlat/core"
	"lowlat/router"
	"lowlat/wire/boe"
)

// maxModifies is Cboe's limit for one order.
const maxModifies = 1295

// enter, cancel and modify act on the request just decoded, or reject it if there is a cause already.
func (d *Desk) enter(number Port, cause refusal) {
	m := &d.request.enter
	fillDefaults(&m.Optional, &d.ports[number])
	if !cause.exists() {
		cause = d.tryEnter(number, m)
	}
	if cause.exists() {
		d.rejectOrder(number, cause)
	}
}

func (d *Desk) tryEnter(number Port, m *boe.NewOrder) refusal {
	if cause := checkClOrdID(&m.ClOrdID); cause.exists() {
		return cause
	}
	hash := d.orders.hashOf(number, &m.ClOrdID)
	if d.orders.find(number, &m.ClOrdID, hash) != nil {
		return duplicateClOrdID
	}
	p := &d.ports[number]
	if cause := d.admit(p, m); cause.exists() {
		return cause
	}
	symbol := d.command.Symbol
	isNew := (p.profile.ListedOnly || p.profile.MaxNewSymbols != 0) && !d.listed(symbol)
	if isNew {
		if cause := p.checkNewSymbol(); cause.exists() {
			return cause
		}
	}
	if !d.hasDRT && m.Optional.RoutingInst[1] == 0 {
		d.command.Terms.Route.Options &^= router.DRT // it was only DIRC's default
	}
	if m.Optional.ExpireTime != 0 {
		d.setClock()
	}
	o := d.orders.record(number, m, hash)
	if o == nil {
		return refusalOf(core.OrdersFull)
	}
	d.command.ID = d.orders.coreID(o)
	if d.run(&d.command); isNew && d.listed(symbol) {
		p.newSymbols++
	}
	return refusal{}
}

// admit makes an order's command, if its firm and its port may send it.
func (d *Desk) admit(p *port, m *boe.NewOrder) refusal {
	if p.killed {
		return firmKilled
	}
	if cause := translateOrder(&d.command, m, p.firm, &p.profile); cause.exists() {
		return cause
	}
	if !d.share.own.Has(d.command.Symbol) {
		return d.share.refuse(d.command.Symbol)
	}
	if len(d.lockouts) != 0 {
		if cause := d.checkLockouts(p, &m.Optional); cause.exists() {
			return cause
		}
	}
	return d.checkEntry(p)
}

func (d *Desk) cancel(number Port, cause refusal) {
	id := &d.request.cancel.OrigClOrdID
	switch o, missing := d.original(number, id); {
	case cause.exists():
		d.rejectCancel(number, id, o, cause)
	case o == nil:
		d.rejectCancel(number, id, nil, missing)
	default:
		d.cancelOrder(o, core.Cancel)
	}
}

// original finds the order that an OrigClOrdID names, or says why there is none.
func (d *Desk) original(number Port, id *boe.ClOrdID) (*order, refusal) {
	switch o := d.orders.find(number, id, d.orders.hashOf(number, id)); {
	case o == nil:
		return nil, unknownOrigClOrdID
	case o.standIn:
		return nil, notRenamedYet
	default:
		return o, refusal{}
	}
}

func (d *Desk) cancelOrder(o *order, verb core.Verb) {
	d.command = core.Command{Verb: verb, ID: d.orders.coreID(o)}
	d.run(&d.command)
}

func (d *Desk) modify(number Port, cause refusal) {
	m := &d.request.modify
	o, missing := d.original(number, &m.OrigClOrdID)
	switch d.modifyFailed = false; {
	case cause.exists():
	case o == nil:
		cause = missing
	default:
		cause = d.tryModify(o, m)
	}
	if cause.exists() {
		d.rejectModify(number, &m.ClOrdID, &m.OrigClOrdID, o, cause)
	}
	if d.modifyFailed && o != nil && m.Optional.CancelOrigOnReject == boe.Yes {
		d.cancelOrder(o, core.Cancel)
	}
}

func (d *Desk) tryModify(o *order, m *boe.ModifyOrder) refusal {
	if d.ports[o.port].killed {
		return firmKilled
	}
	if o.modifying {
		return refusalOf(core.AlreadyPending)
	}
	if o.liquidity == boe.LiquidityRouted && !d.orders.canWait() {
		return tooManyWaiting
	}
	if cause := translateModify(&d.command, &m.Optional, o); cause.exists() {
		return cause
	}
	if cause := d.checkNewName(o, m); cause.exists() {
		return cause
	}
	if cause := d.checkChange(o, &m.Optional); cause.exists() {
		return cause
	}
	if o.modifies == maxModifies {
		return invalid("the order has had its 1,295 modifies")
	}
	d.catchUp(o)
	d.command.ID = d.orders.coreID(o)
	d.run(&d.command)
	return refusal{}
}

// checkNewName wants an unused ClOrdID, unless the modify does nothing but lower the size.
func (d *Desk) checkNewName(o *order, m *boe.ModifyOrder) refusal {
	if m.ClOrdID == o.clOrdID {
		if d.orders.onlyShrinks(o, &m.Optional) || d.ports[o.port].profile.StableIDs {
			return refusal{}
		}
		return refusal{reason: boe.ReasonDuplicate, text: "only a pure size reduction may keep the ClOrdID"}
	}
	if d.orders.find(o.port, &m.ClOrdID, d.orders.hashOf(o.port, &m.ClOrdID)) != nil {
		return duplicateClOrdID
	}
	return checkClOrdID(&m.ClOrdID)
}
