package exchange

import "lowlat/core"

// maxReplaces is Cboe's limit for one order of a member.
const maxReplaces = 1295

var dropCopyOnly = invalid("a drop copy port takes no orders")

// receive counts a member's request, and passes it on with any cause to reject it that is known already.
func (x *Exchange) receive(r *Request) {
	if r.Port == OperatorPort {
		seated := x.seatOperator(r)
		if !seated {
			x.dispatch(r, noSessionFree)
			return
		}
	}
	p := &x.ports[r.Port]
	if p.barred {
		return
	}
	p.Received = max(p.Received, r.Sequence)
	x.messages++

	var cause refusal
	switch faulty := r.Fault.Code != 0; {
	case r.Action == Unreadable: // what follows it cannot be trusted
		p.barred, x.event.Text = true, r.Fault.Text
		x.tell(Barred, r.Port)
		return
	case faulty && r.Fault.Rank == Untimely:
		cause = r.Fault.refusal()
	case p.DropCopy:
		cause = dropCopyOnly
	case p.MaxRate != 0:
		cause = p.checkRate(r)
	}
	if !cause.exists() && r.Fault.Rank == Misshapen {
		cause = r.Fault.refusal()
	}
	x.dispatch(r, cause)
}

// dispatch acts on a request, or rejects it if there is a cause already.
func (x *Exchange) dispatch(r *Request, cause refusal) {
	switch r.Action {
	case Enter:
		if !cause.exists() {
			cause = x.enter(r)
		}
		if cause.exists() {
			x.reject(Rejected, r.Port, nil, cause, nil)
		}
	case Cancel:
		x.cancel(r, cause)
	case Replace:
		x.replace(r, cause)
	case ResetRisk:
		x.resetRisk(r, cause)
	case Purge:
		if !cause.exists() {
			cause = x.purge(r)
		}
		if cause.exists() {
			x.reject(PurgeRejected, r.Port, nil, cause, nil)
		}
	}
}

// enter is the one way in for an order.
func (x *Exchange) enter(r *Request) refusal {
	p, c := &x.ports[r.Port], &r.Command
	hash := x.orders.hashOf(r.Port, &r.ClOrdID)
	if namesake := x.orders.find(r.Port, &r.ClOrdID, hash); namesake != nil {
		return x.refuseDuplicate(p, c, namesake)
	}
	if cause := x.checkOrder(p, r); cause.exists() {
		return cause
	}
	isNew := (p.ListedOnly || p.MaxNewSymbols != 0) && !x.listed(c.Symbol)
	if isNew {
		if cause := p.checkNewSymbol(); cause.exists() {
			return cause
		}
	}
	if c.Terms.Expire != 0 {
		x.setClock()
	}
	o := x.orders.record(r, hash)
	if o == nil {
		return refusalOf(core.OrdersFull)
	}
	c.ID = x.orders.handle(o)
	x.run(c)
	if isNew && x.listed(c.Symbol) {
		p.newSymbols++
	}
	return refusal{}
}

// refuseDuplicate leaves a script's to the core, which names a fault in the terms first.
func (x *Exchange) refuseDuplicate(p *Session, c *core.Command, namesake *Order) refusal {
	if p.Protocol != Operator || namesake.is(standIn) {
		return duplicateClOrdID
	}
	c.ID = x.orders.handle(namesake)
	x.run(c)
	return refusal{}
}

// checkOrder asks whether an order's firm and its port may send it.
func (x *Exchange) checkOrder(p *Session, r *Request) refusal {
	switch {
	case p.Killed:
		return firmKilled
	case r.Fault.Code != 0:
		return r.Fault.refusal()
	case !x.share.own.Has(r.Command.Symbol):
		return x.share.refuse(r.Command.Symbol)
	case len(x.lockouts) != 0:
		if cause := x.checkLockouts(p, r); cause.exists() {
			return cause
		}
	}
	return x.checkEntry(p, &r.Command)
}

func (x *Exchange) cancel(r *Request, cause refusal) {
	switch o, missing := x.original(r.Port, &r.OrigClOrdID); {
	case cause.exists():
		x.rejectCancel(r.Port, &r.OrigClOrdID, o, cause, nil)
	case o == nil:
		x.rejectCancel(r.Port, &r.OrigClOrdID, nil, missing, nil)
	default:
		x.cancelOrder(o, r.Command.Verb)
	}
}

// original finds the order that an OrigClOrdID names, or says why there is none.
func (x *Exchange) original(number Port, id *ClOrdID) (*Order, refusal) {
	switch o := x.orders.find(number, id, x.orders.hashOf(number, id)); {
	case o == nil:
		return nil, unknownOrigClOrdID
	case o.is(standIn):
		return nil, notRenamedYet
	default:
		return o, refusal{}
	}
}

// cancelOrder is the one way to ask an order out.
func (x *Exchange) cancelOrder(o *Order, verb core.Verb) {
	x.cancellation.Verb, x.cancellation.ID = verb, x.orders.handle(o)
	x.run(&x.cancellation)
}

func (x *Exchange) replace(r *Request, cause refusal) {
	o, missing := x.original(r.Port, &r.OrigClOrdID)
	x.replaceFailed = false
	switch {
	case cause.exists():
	case o == nil:
		cause = missing
	default:
		cause = x.checkReplace(o, r)
	}
	if cause.exists() {
		x.rejectReplace(r.Port, &r.ClOrdID, &r.OrigClOrdID, o, cause, nil)
	} else {
		x.catchUp(o)
		r.Command.ID = x.orders.handle(o)
		x.run(&r.Command)
	}
	if x.replaceFailed && o != nil && r.CancelOnReject {
		x.cancelOrder(o, core.Cancel)
	}
}

func (x *Exchange) checkReplace(o *Order, r *Request) refusal {
	p, renames := &x.ports[o.Port], r.ClOrdID != o.ClOrdID
	switch {
	case p.Killed:
		return firmKilled
	case o.is(replacing):
		return refusalOf(core.AlreadyPending)
	case o.Liquidity == LiquidityRouted && !x.orders.canWait():
		return tooManyWaiting
	case r.Fault.Code != 0:
		return r.Fault.refusal()
	case !renames && !p.StableIDs && !x.orders.onlyShrinks(o, r):
		return refusal{code: CodeDuplicate, text: "only a pure size reduction may keep the ClOrdID"}
	case renames && x.orders.find(o.Port, &r.ClOrdID, x.orders.hashOf(o.Port, &r.ClOrdID)) != nil:
		return duplicateClOrdID
	}
	if cause := x.checkChange(o, r); cause.exists() {
		return cause
	}
	if o.replaces == maxReplaces && p.Protocol != Operator {
		return invalid("the order has had its 1,295 modifies")
	}
	return refusal{}
}
