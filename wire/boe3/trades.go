package boe3

import (
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// OrderExecution reports a fill.
type OrderExecution struct {
	Header
	InFlight               uint16
	TransactionTime        int64
	ClearingFirm           [4]byte
	ClOrdID                boe.ClOrdID
	ExecID                 uint64
	LastShares             market.Qty
	LastPx                 Price
	LeavesQty              market.Qty
	BaseLiquidityIndicator boe.Liquidity
	SubLiquidityIndicator  boe.SubLiquidity
	ContraBroker           [4]byte
	Side                   boe.Side
	Symbol                 market.Symbol
	FeeCode                [2]byte
	AccessFee              int64 // five decimals; a rebate is negative
}

// Decode implements Message.
func (m *OrderExecution) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderExecution, 95); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClearingFirm = [4]byte(frame[22:])
	m.ClOrdID = boe.ClOrdID(frame[26:])
	m.ExecID = le.Uint64(frame[46:])
	m.LastShares = market.Qty(le.Uint32(frame[54:]))
	m.LastPx = Price(le.Uint64(frame[58:]))
	m.LeavesQty = market.Qty(le.Uint32(frame[66:]))
	m.BaseLiquidityIndicator = boe.Liquidity(frame[70])
	m.SubLiquidityIndicator = boe.SubLiquidity(frame[71])
	m.ContraBroker = [4]byte(frame[72:])
	m.Side = boe.Side(frame[76])
	m.Symbol = market.Symbol(le.Uint64(frame[77:]))
	m.FeeCode = [2]byte(frame[85:])
	m.AccessFee = int64(le.Uint64(frame[87:]))
	return nil
}

// Append implements Message.
func (m *OrderExecution) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderExecution, 95)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[4]byte)(b[22:]) = m.ClearingFirm
	*(*boe.ClOrdID)(b[26:]) = m.ClOrdID
	le.PutUint64(b[46:], m.ExecID)
	le.PutUint32(b[54:], uint32(m.LastShares))
	le.PutUint64(b[58:], uint64(m.LastPx))
	le.PutUint32(b[66:], uint32(m.LeavesQty))
	b[70] = byte(m.BaseLiquidityIndicator)
	b[71] = byte(m.SubLiquidityIndicator)
	*(*[4]byte)(b[72:]) = m.ContraBroker
	b[76] = byte(m.Side)
	le.PutUint64(b[77:], uint64(m.Symbol))
	*(*[2]byte)(b[85:]) = m.FeeCode
	le.PutUint64(b[87:], uint64(m.AccessFee))
	return dst
}

// TradeCancelOrCorrect breaks a fill, or corrects its price.
type TradeCancelOrCorrect struct {
	Header
	InFlight               uint16
	TransactionTime        int64
	ClOrdID                boe.ClOrdID
	OrderID                uint64
	ExecRefID              uint64
	Side                   boe.Side
	BaseLiquidityIndicator boe.Liquidity
	SubLiquidityIndicator  boe.SubLiquidity
	ClearingFirm           [4]byte
	ClearingAccount        [4]byte
	LastShares             market.Qty
	LastPx                 Price
	CorrectedPrice         Price // zero if the trade is broken
	OrigTime               int64
	Symbol                 market.Symbol
	Capacity               boe.Capacity
}

// Decode implements Message.
func (m *TradeCancelOrCorrect) Decode(frame []byte) error {
	if err := m.open(frame, TypeTradeCancelOrCorrect, 106); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClOrdID = boe.ClOrdID(frame[22:])
	m.OrderID = le.Uint64(frame[42:])
	m.ExecRefID = le.Uint64(frame[50:])
	m.Side = boe.Side(frame[58])
	m.BaseLiquidityIndicator = boe.Liquidity(frame[59])
	m.SubLiquidityIndicator = boe.SubLiquidity(frame[60])
	m.ClearingFirm = [4]byte(frame[61:])
	m.ClearingAccount = [4]byte(frame[65:])
	m.LastShares = market.Qty(le.Uint32(frame[69:]))
	m.LastPx = Price(le.Uint64(frame[73:]))
	m.CorrectedPrice = Price(le.Uint64(frame[81:]))
	m.OrigTime = int64(le.Uint64(frame[89:]))
	m.Symbol = market.Symbol(le.Uint64(frame[97:]))
	m.Capacity = boe.Capacity(frame[105])
	return nil
}

// Append implements Message.
func (m *TradeCancelOrCorrect) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeTradeCancelOrCorrect, 106)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*boe.ClOrdID)(b[22:]) = m.ClOrdID
	le.PutUint64(b[42:], m.OrderID)
	le.PutUint64(b[50:], m.ExecRefID)
	b[58] = byte(m.Side)
	b[59] = byte(m.BaseLiquidityIndicator)
	b[60] = byte(m.SubLiquidityIndicator)
	*(*[4]byte)(b[61:]) = m.ClearingFirm
	*(*[4]byte)(b[65:]) = m.ClearingAccount
	le.PutUint32(b[69:], uint32(m.LastShares))
	le.PutUint64(b[73:], uint64(m.LastPx))
	le.PutUint64(b[81:], uint64(m.CorrectedPrice))
	le.PutUint64(b[89:], uint64(m.OrigTime))
	le.PutUint64(b[97:], uint64(m.Symbol))
	b[105] = byte(m.Capacity)
	return dst
}
