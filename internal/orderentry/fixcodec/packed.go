package fixcodec

import (
	"encoding/binary"

	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/wire/boe"
)

// A stream has a Report packed, in a third of the bytes of its text. The gateway writes the text as it sends it,
// so that is no work for the matching thread or for a recovery, and can be corrected without changing how a log replays.
//
//	| ExecType, status if waiting, Cause, Side, OrdType, TimeInForce, Capacity, ExecInst, both liquidities, parts: 1 each | ClearingFirm 4 |
//	| OrderID 8 | Symbol | ClOrdID | OrigClOrdID | OrderQty | LeavesQty | Price | WorkingPrice | DisplayPrice | then each of its parts |
//
// A number with no size is a varint, of the difference from Price for the other two prices. A text is its length in a byte, and itself.
const packedHeadBytes = 23

// The parts that not every Report has.
const (
	tradedPart = 1 << iota
	fillPart
	feePart
	rarePart
)

// hasRare reports whether any of the terms that most orders lack is set.
func hasRare(f *boe.Optional) bool {
	return uint64(f.StopPx|f.PegDifference)|uint64(f.ExpireTime)|f.SecondaryOrderID|uint64(f.MinQty|f.MaxFloor)|uint64(f.DiscretionAmount) != 0 ||
		f.Account[0]|f.ClearingAccount[0]|f.SymbolSfx[0]|f.EchoText[0] != 0
}

type packer []byte

func (b packer) number(n int64) packer { return binary.AppendVarint(b, n) }

func (b packer) text(field []byte) packer {
	at := len(b)
	b = append(b, 0)
	for _, c := range field {
		if c == 0 {
			break
		}
		b = append(b, c)
	}
	b[at] = byte(len(b) - at - 1)
	return b
}

func (r *Report) pack(b packer) packer {
	f, isFill := &r.Fields, r.ExecType == Fill
	parts := bit(r.Traded.Qty != 0)*tradedPart | bit(isFill)*fillPart | bit(isFill && r.withFee)*feePart | bit(hasRare(f))*rarePart
	b = append(b, byte(r.ExecType), byte(r.waiting), r.Cause, byte(f.Side), byte(f.OrdType), byte(f.TimeInForce), byte(f.Capacity), byte(f.ExecInst),
		byte(f.BaseLiquidityIndicator), byte(f.SubLiquidityIndicator), parts)
	var symbol [8]byte
	le.PutUint64(symbol[:], uint64(f.Symbol))
	b = packer(le.AppendUint64(append(b, f.ClearingFirm[:]...), r.OrderID)).text(symbol[:]).text(r.ClOrdID[:]).text(r.OrigClOrdID[:])
	b = b.number(int64(f.OrderQty)).number(int64(f.LeavesQty)).number(int64(f.Price)).number(int64(f.WorkingPrice - f.Price)).number(int64(f.DisplayPrice - f.Price))
	if parts&tradedPart != 0 {
		b = b.number(int64(r.Traded.Qty)).number(int64(r.Traded.Value))
	}
	if isFill {
		b = b.number(int64(r.ExecID)).number(int64(f.LastShares)).number(int64(f.LastPx)).text(f.FeeCode[:]).text(r.ContraBroker[:])
	}
	if parts&feePart != 0 {
		b = b.number(int64(r.fee))
	}
	if parts&rarePart != 0 {
		b = b.number(int64(f.StopPx)).number(int64(f.PegDifference)).number(f.ExpireTime).number(int64(f.SecondaryOrderID))
		b = b.number(int64(f.MinQty)).number(int64(f.MaxFloor)).number(int64(f.DiscretionAmount))
		b = b.text(f.Account[:]).text(f.ClearingAccount[:]).text(f.SymbolSfx[:]).text(f.EchoText[:])
	}
	return b
}

// An unpacker reads what a stream's checksum has vouched for.
type unpacker struct{ rest []byte }

func (u *unpacker) number() int64 {
	n, size := binary.Varint(u.rest)
	u.rest = u.rest[size:]
	return n
}

func (u *unpacker) qty() market.Qty     { return market.Qty(u.number()) }
func (u *unpacker) price() market.Price { return market.Price(u.number()) }

// text needs a field that is zero.
func (u *unpacker) text(field []byte) {
	size := 1 + int(u.rest[0])
	copy(field, u.rest[1:size])
	u.rest = u.rest[size:]
}

func (r *Report) unpack(s Sent) {
	*r = Report{}
	head, f := s.packed()[:packedHeadBytes], &r.Fields
	r.Time, r.Serial, r.ExecType, r.waiting, r.Cause = s.Time(), s.Place(), Status(head[0]), Status(head[1]), head[2]
	f.Side, f.OrdType, f.TimeInForce, f.Capacity = boe.Side(head[3]), boe.OrdType(head[4]), boe.TimeInForce(head[5]), boe.Capacity(head[6])
	f.ExecInst, f.BaseLiquidityIndicator, f.SubLiquidityIndicator = boe.ExecInst(head[7]), boe.Liquidity(head[8]), boe.SubLiquidity(head[9])
	f.ClearingFirm, r.OrderID = [4]byte(head[11:]), le.Uint64(head[15:])

	parts, u := head[10], unpacker{s.packed()[packedHeadBytes:]}
	var symbol [8]byte
	u.text(symbol[:])
	u.text(r.ClOrdID[:])
	u.text(r.OrigClOrdID[:])
	f.Symbol, f.OrderQty, f.LeavesQty, f.Price = market.Symbol(le.Uint64(symbol[:])), u.qty(), u.qty(), u.price()
	f.WorkingPrice, f.DisplayPrice = f.Price+u.price(), f.Price+u.price()
	if parts&tradedPart != 0 {
		r.Traded = exchange.Traded{Qty: u.qty(), Value: uint64(u.number())}
	}
	if parts&fillPart != 0 {
		r.ExecID, f.LastShares, f.LastPx = uint64(u.number()), u.qty(), u.price()
		u.text(f.FeeCode[:])
		u.text(r.ContraBroker[:])
	}
	if parts&feePart != 0 {
		r.fee, r.withFee = market.Money(u.number()), true
	}
	if parts&rarePart != 0 {
		f.StopPx, f.PegDifference, f.ExpireTime, f.SecondaryOrderID = u.price(), u.price(), u.number(), uint64(u.number())
		f.MinQty, f.MaxFloor, f.DiscretionAmount = u.qty(), u.qty(), int16(u.number())
		u.text(f.Account[:])
		u.text(f.ClearingAccount[:])
		u.text(f.SymbolSfx[:])
		u.text(f.EchoText[:])
	}
}
