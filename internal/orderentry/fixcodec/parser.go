package fixcodec

import (
	"math"
	"strconv"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

// Parser makes the records of orders, cancels, replaces and purges. It only carries values from tags to fields.
// What a value means, and whether the exchange takes it, is decided once for every protocol.
type Parser struct {
	Lenient bool // an order without tag 47 is an agency order

	m        *fix.Message
	fault    fix.Fault // the first
	request  request
	calendar fix.Calendar

	order  boe.NewOrder
	modify boe.ModifyOrder
	purge  boe.PurgeOrders
	groups [math.MaxUint8]uint16 // as many as can be packed; the exchange takes fewer
	text   [2 * longestEcho]byte
}

// Parse makes in the record of a NewOrder, a CancelRequest or a ReplaceRequest. After a fault, in must be made something else.
func (p *Parser) Parse(in *engine.Input, port exchange.Port, number uint32, m *fix.Message) fix.Fault {
	p.m, p.fault, p.request = m, fix.Fault{}, request{}
	var packed boe.Message
	var kind recordKind
	switch {
	case m.Type == fix.NewOrder:
		kind, packed = ordered, p.newOrder()
	case m.Type == fix.ReplaceRequest:
		kind, packed = replaced, p.replace()
	case m.Has(fix.MassCancelInst):
		kind, packed = purged, p.purgeOrders()
	default:
		kind = cancelled
		p.cancel()
	}
	p.read(fix.TransactTime, func(value []byte) { p.instant(fix.TransactTime, value) })
	p.flag(fix.PossDupFlag, possibleDuplicate)
	p.flag(fix.PossResend, possibleResend)
	switch {
	case p.fault.Exists():
	case kind == ordered && p.request.has(possibleResend): // Cboe ignores it
		Expect(in, port, number, number+1)
	case packed == nil:
		end(in, p.request.append(begin(in, port, kind, number), kind))
	default:
		end(in, packed.Append(p.request.append(begin(in, port, kind, number), kind)))
	}
	return p.fault
}

func (p *Parser) newOrder() boe.Message {
	m, f := &p.order, &p.order.Optional
	*f = boe.Optional{}
	p.require(fix.ClOrdID, fix.Symbol, fix.Side, fix.OrderQty, fix.OrdType, fix.TransactTime)
	if p.Lenient {
		f.Capacity, f.Present = boe.Agency, 1<<boe.FieldCapacity
	} else {
		p.require(fix.Capacity)
	}
	p.padded(fix.ClOrdID, m.ClOrdID[:])
	p.carry(f, &orderPacking)
	p.alias(f, fix.OnBehalfOfCompID, fix.ClearingFirm, boe.FieldClearingFirm, f.ClearingFirm[:], firmsDiffer)
	p.alias(f, fix.OnBehalfOfSubID, fix.ClearingAccount, boe.FieldClearingAccount, f.ClearingAccount[:], accountsDiffer)
	m.Side, m.OrderQty, m.Bitfields = f.Side, f.OrderQty, orderPacking.bitfields(f.Present)
	return m
}

func (p *Parser) cancel() {
	p.require(fix.ClOrdID)
	if !p.m.Has(fix.OrderID) {
		p.require(fix.OrigClOrdID)
	}
	p.readTarget()
	if !p.m.Has(fix.OrigClOrdID) {
		p.request.flags |= byOrderID
		p.read(fix.OrderID, func(value []byte) { p.request.orderID = parseBase36(value) })
	}
}

func (p *Parser) replace() boe.Message {
	m, f := &p.modify, &p.modify.Optional
	*f = boe.Optional{}
	p.require(fix.ClOrdID, fix.OrigClOrdID, fix.TransactTime)
	p.readTarget()
	p.carry(f, &replacePacking)
	m.ClOrdID, m.OrigClOrdID, m.Bitfields = boe.ClOrdID(p.request.clOrdID), boe.ClOrdID(p.request.origClOrdID), replacePacking.bitfields(f.Present)
	return m
}

// readTarget reads what a cancel and a replace share. The symbol and the side are only compared, so any text will do.
func (p *Parser) readTarget() {
	q := &p.request
	p.padded(fix.ClOrdID, q.clOrdID[:])
	p.padded(fix.OrigClOrdID, q.origClOrdID[:])
	q.symbol, q.suffix = p.m.Get(fix.Symbol), p.m.Get(fix.SymbolSfx)
	if side := p.m.Get(fix.Side); len(side) == 1 {
		q.side = side[0]
	} else if len(side) > 1 {
		q.side = '?'
	}
}

func (p *Parser) purgeOrders() boe.Message {
	m, f := &p.purge, &p.purge.Optional
	*f = boe.Optional{}
	p.require(fix.TransactTime)
	p.carry(f, &purgePacking)
	p.alias(f, fix.OnBehalfOfCompID, fix.ClearingFirm, boe.FieldClearingFirm, f.ClearingFirm[:], firmsDiffer)
	m.RiskGroupIDs, m.Bitfields = p.riskGroups(), purgePacking.bitfields(f.Present)
	return m
}

// riskGroups keeps one more than the exchange takes, which is enough to have too many refused.
func (p *Parser) riskGroups() []uint16 {
	groups, count := p.groups[:0], 0
	for _, field := range p.m.Fields {
		if field.Tag != fix.RiskGroupID {
			continue
		}
		group := whole[uint16](p, field.Tag, p.m.Value(field))
		count++
		if count <= exchange.MaxRiskGroups+1 {
			groups = append(groups, group)
		}
	}
	p.read(fix.RiskGroupIDCnt, func(value []byte) {
		if int(whole[uint8](p, fix.RiskGroupIDCnt, value)) != count {
			p.fail(fix.RiskGroupIDCnt, fix.OutOfRange, "is not the number of risk groups")
		}
	})
	return groups
}

func (p *Parser) fail(tag fix.Tag, reason fix.Reason, text string) {
	p.fault = p.fault.Or(fix.Fault{Tag: tag, Reason: reason, Text: text})
}

// refuse turns down a request that is well formed.
func (p *Parser) refuse(tag fix.Tag, reason exchange.Code, text string) {
	if q := &p.request; q.reason == 0 {
		q.reason, q.text = reason, append(append(strconv.AppendInt(append(p.text[:0], "tag "...), int64(tag), 10), ' '), text...)
	}
}

func (p *Parser) refuseWith(reason exchange.Code, text string) {
	if q := &p.request; q.reason == 0 {
		q.reason, q.text = reason, append(p.text[:0], text...)
	}
}

func (p *Parser) require(tags ...fix.Tag) {
	for _, tag := range tags {
		if !p.m.Has(tag) {
			p.fault = p.fault.Or(p.m.Require(tag))
		}
	}
}

// read passes on a tag's value, if it is there, is there once, and is printable.
func (p *Parser) read(tag fix.Tag, take func(value []byte)) {
	if field := p.m.Find(tag); field.Tag != 0 && p.sound(field) {
		take(p.m.Value(field))
	}
}

func (p *Parser) sound(field fix.Field) bool {
	if field.Printable && !field.Repeated {
		return true
	}
	p.blame(field)
	return false
}

func (p *Parser) blame(field fix.Field) {
	if field.Repeated {
		p.fault = p.fault.Or(fix.RepeatedFault(field.Tag))
	}
	p.fail(field.Tag, fix.WrongFormat, "is not printable ASCII")
}

func (p *Parser) padded(tag fix.Tag, into []byte) {
	p.read(tag, func(value []byte) { p.pad(tag, value, into) })
}

func (p *Parser) flag(tag fix.Tag, flag flags) {
	p.read(tag, func(value []byte) {
		if p.letter(tag, value, yesOrNo) == 'Y' {
			p.request.flags |= flag
		}
	})
}

const firmsDiffer, accountsDiffer = "tags 115 and 439 differ", "tags 116 and 440 differ"

// alias lets a tag of the header stand for one of the body.
func (p *Parser) alias(f *boe.Optional, header, body fix.Tag, field boe.Field, into []byte, differ string) {
	p.read(header, func(value []byte) {
		if p.m.Has(body) && string(p.m.Get(body)) != string(value) {
			p.refuseWith(exchange.CodeAdmin, differ)
		}
		p.pad(header, value, into)
		f.Present |= 1 << field
	})
}
