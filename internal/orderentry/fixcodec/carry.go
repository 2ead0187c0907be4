package fixcodec

import (
	"bytes"
	"math/bits"
	"slices"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/fix"
	"lowlat/wire/boe"
)

// What FIX 4.2 or Cboe defines for a tag. Which of them the exchange takes is for the exchange to say.
const (
	sides        = "123456789"
	ordTypes     = "123456789ABCDEFGHIP"
	timesInForce = "01234567ERTX"
	capacities   = "ABCDEFHIJKLMNOPRSTUWXYZ"
	execInsts    = "fPQRUMmLdeocar" // Cboe's only
	yesOrNo      = "YN"
	anyLetter    = ""
)

// tags gives the tag of each field that a request may have.
var tags = map[boe.Field]fix.Tag{
	boe.FieldAccount: fix.Account, boe.FieldAttributedQuote: fix.AttributedQuote, boe.FieldCancelOrigOnReject: fix.CancelOrigOnReject,
	boe.FieldCapacity: fix.Capacity, boe.FieldClearingAccount: fix.ClearingAccount, boe.FieldClearingFirm: fix.ClearingFirm,
	boe.FieldCmcSessions: fix.CmcSessions, boe.FieldCrossTradeFlag: fix.CrossTradeFlag, boe.FieldDiscretionAmount: fix.DiscretionAmount,
	boe.FieldDisplayIndicator: fix.DisplayIndicator, boe.FieldDisplayRange: fix.DisplayRange, boe.FieldEchoText: fix.Text,
	boe.FieldExDestination: fix.ExDestination, boe.FieldExecInst: fix.ExecInst, boe.FieldExpireTime: fix.ExpireTime,
	boe.FieldExtExecInst: fix.ExtExecInst, boe.FieldLocateBroker: fix.LocateBroker, boe.FieldLocateReqd: fix.LocateReqd,
	boe.FieldMassCancelID: fix.MassCancelID, boe.FieldMassCancelInst: fix.MassCancelInst, boe.FieldMatchingUnit: fix.MatchingUnit,
	boe.FieldMaxFloor: fix.MaxFloor, boe.FieldMaxRemovePct: fix.MaxRemovePct, boe.FieldMinQty: fix.MinQty,
	boe.FieldOrderQty: fix.OrderQty, boe.FieldOrdType: fix.OrdType, boe.FieldPegDifference: fix.PegDifference,
	boe.FieldPreventMatch: fix.PreventMatch, boe.FieldPrice: fix.Price, boe.FieldRiskGroupID: fix.RiskGroupID,
	boe.FieldRiskReset: fix.RiskReset, boe.FieldRouteDeliveryMethod: fix.RouteDeliveryMethod, boe.FieldRoutingInst: fix.RoutingInst,
	boe.FieldRoutStrategy: fix.RoutStrategy, boe.FieldSide: fix.Side, boe.FieldStepUpAmount: fix.StepUpAmount,
	boe.FieldStopPx: fix.StopPx, boe.FieldSymbol: fix.Symbol, boe.FieldSymbolSfx: fix.SymbolSfx, boe.FieldTimeInForce: fix.TimeInForce,
}

// fieldOf is the reverse of tags.
var fieldOf = func() (fields [fix.StepUpAmount + 1]boe.Field) {
	for field, tag := range tags {
		fields[tag] = field
	}
	return fields
}()

// A packing says which fields are read from one type of request, and where their bits are.
type packing struct {
	read, optional boe.FieldSet
	bit            [64]uint8
}

var (
	orderPacking   = newPacking(boe.TypeNewOrder, 1<<boe.FieldSide|1<<boe.FieldOrderQty, 0)
	replacePacking = newPacking(boe.TypeModifyOrder, 0, 1<<boe.FieldExecInst|1<<boe.FieldClearingFirm) // neither can be changed
	purgePacking   = newPacking(boe.TypePurgeOrders, 0, 0)
)

func newPacking(t boe.Type, fixed, ignored boe.FieldSet) (p packing) {
	for _, field := range boe.FieldsOf(t) {
		alone := boe.MustSelect(t, field)
		raw := alone.AppendBytes(nil)
		p.optional, p.bit[field] = p.optional|1<<field, uint8((len(raw)-1)*8+bits.TrailingZeros8(raw[len(raw)-1]))
	}
	p.read = (p.optional | fixed) &^ ignored
	return p
}

func (p *packing) bitfields(present boe.FieldSet) boe.Bitfields {
	var raw [boe.MaxBitfields]byte
	count := 0
	for set := uint64(present & p.optional); set != 0; set &= set - 1 {
		bit := p.bit[bits.TrailingZeros64(set)]
		raw[bit/8] |= 1 << (bit % 8)
		count = max(count, int(bit/8)+1)
	}
	return boe.RawBitfields(raw[:count]...)
}

// carry reads those of a packing's fields that are there. Unlike BOE, FIX ignores the price of a market order.
func (p *Parser) carry(f *boe.Optional, wanted *packing) {
	read := wanted.read
	if t := p.m.Get(fix.OrdType); len(t) == 1 && (boe.OrdType(t[0]) == boe.Market || boe.OrdType(t[0]) == boe.Stop) {
		read &^= 1 << boe.FieldPrice
	}
	for _, field := range p.m.Fields {
		if uint32(field.Tag) >= uint32(len(fieldOf)) || !read.Has(fieldOf[field.Tag]) {
			continue
		}
		name := fieldOf[field.Tag]
		field.Repeated = f.Present.Has(name) && (name != boe.FieldCapacity || !p.Lenient) || field.Repeated
		if p.sound(field) {
			p.set(f, field.Tag, p.m.Value(field))
		}
		f.Present |= 1 << name
	}
}

func (p *Parser) set(f *boe.Optional, tag fix.Tag, value []byte) {
	switch tag {
	case fix.Symbol:
		f.Symbol = p.symbol(value)
	case fix.Side:
		f.Side = boe.Side(p.letter(tag, value, sides))
	case fix.OrderQty:
		f.OrderQty = shares(p, tag, value)
	case fix.OrdType:
		f.OrdType = boe.OrdType(p.letter(tag, value, ordTypes))
	case fix.Price:
		f.Price = p.price(tag, value)
	case fix.Capacity:
		f.Capacity = boe.Capacity(p.letter(tag, value, capacities))
	case fix.TimeInForce:
		f.TimeInForce = boe.TimeInForce(p.letter(tag, value, timesInForce))
	case fix.DisplayIndicator:
		f.DisplayIndicator = boe.Display(p.letter(tag, value, anyLetter))
	case fix.ExecInst:
		f.ExecInst = p.instruction(value)
	case fix.ExpireTime:
		f.ExpireTime = p.instant(tag, value)
	case fix.DiscretionAmount:
		f.DiscretionAmount = p.cents(value)
	default:
		p.setRare(f, tag, value)
	}
}

func (p *Parser) setRare(f *boe.Optional, tag fix.Tag, value []byte) {
	switch tag {
	case fix.StopPx:
		f.StopPx = p.price(tag, value)
	case fix.PegDifference:
		f.PegDifference = p.price(tag, value)
	case fix.StepUpAmount:
		f.StepUpAmount = p.price(tag, value)
	case fix.MinQty:
		f.MinQty = shares(p, tag, value)
	case fix.MaxFloor:
		f.MaxFloor = shares(p, tag, value)
	case fix.DisplayRange:
		f.DisplayRange = shares(p, tag, value)
	case fix.RiskGroupID:
		f.RiskGroupID = whole[uint16](p, tag, value)
	case fix.MatchingUnit:
		f.MatchingUnit = whole[uint8](p, tag, value)
	case fix.MaxRemovePct:
		f.MaxRemovePct = whole[uint8](p, tag, value)
	case fix.CancelOrigOnReject:
		f.CancelOrigOnReject = boe.YesNo(p.letter(tag, value, yesOrNo))
	case fix.LocateReqd:
		f.LocateReqd = boe.YesNo(p.letter(tag, value, yesOrNo))
	case fix.AttributedQuote:
		f.AttributedQuote = boe.Attribution(p.letter(tag, value, anyLetter))
	case fix.ExtExecInst:
		f.ExtExecInst = boe.ExtExecInst(p.letter(tag, value, anyLetter))
	case fix.CrossTradeFlag:
		f.CrossTradeFlag = p.letter(tag, value, anyLetter)
	case fix.ExDestination:
		f.ExDestination = p.letter(tag, value, anyLetter)
	default:
		p.pad(tag, value, textField(f, tag))
	}
}

func textField(f *boe.Optional, tag fix.Tag) []byte {
	switch tag {
	case fix.Account:
		return f.Account[:]
	case fix.ClearingAccount:
		return f.ClearingAccount[:]
	case fix.ClearingFirm:
		return f.ClearingFirm[:]
	case fix.CmcSessions:
		return f.CmcSessions[:]
	case fix.Text:
		return f.EchoText[:]
	case fix.LocateBroker:
		return f.LocateBroker[:]
	case fix.MassCancelID:
		return f.MassCancelID[:]
	case fix.MassCancelInst:
		return f.MassCancelInst[:]
	case fix.PreventMatch:
		return f.PreventMatch[:]
	case fix.RiskReset:
		return f.RiskReset[:]
	case fix.RouteDeliveryMethod:
		return f.RouteDeliveryMethod[:]
	case fix.RoutingInst:
		return f.RoutingInst[:]
	case fix.RoutStrategy:
		return f.RoutStrategy[:]
	default:
		return f.SymbolSfx[:]
	}
}

// instruction reads ExecInst: a list, in which Cboe ignores the values that it does not define.
func (p *Parser) instruction(value []byte) (inst boe.ExecInst) {
	for rest := value; len(rest) != 0; {
		var word []byte
		word, rest, _ = bytes.Cut(rest, []byte(" "))
		if len(word) != 1 || !slices.Contains([]byte(execInsts), word[0]) {
			continue
		}
		if inst != 0 && inst != boe.ExecInst(word[0]) {
			p.refuse(fix.ExecInst, exchange.CodeAdmin, "has more than one instruction")
		}
		inst = boe.ExecInst(word[0])
	}
	return inst
}
