package boe3

import (
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// OrderAcknowledgment accepts a NewOrder or a NewOrderShort.
type OrderAcknowledgment struct {
	Header
	InFlight               uint16
	TransactionTime        int64
	ClOrdID                boe.ClOrdID
	OrderID                uint64
	Side                   boe.Side
	Price                  Price
	OrdType                boe.OrdType
	Symbol                 market.Symbol
	ClearingFirm           [4]byte
	LeavesQty              market.Qty
	DisplayPrice           Price
	WorkingPrice           Price
	BaseLiquidityIndicator boe.Liquidity
	SubLiquidityIndicator  boe.SubLiquidity
}

// Decode implements Message.
func (m *OrderAcknowledgment) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderAcknowledgment, 94); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClOrdID = boe.ClOrdID(frame[22:])
	m.OrderID = le.Uint64(frame[42:])
	m.Side = boe.Side(frame[50])
	m.Price = Price(le.Uint64(frame[51:]))
	m.OrdType = boe.OrdType(frame[59])
	m.Symbol = market.Symbol(le.Uint64(frame[60:]))
	m.ClearingFirm = [4]byte(frame[68:])
	m.LeavesQty = market.Qty(le.Uint32(frame[72:]))
	m.DisplayPrice = Price(le.Uint64(frame[76:]))
	m.WorkingPrice = Price(le.Uint64(frame[84:]))
	m.BaseLiquidityIndicator = boe.Liquidity(frame[92])
	m.SubLiquidityIndicator = boe.SubLiquidity(frame[93])
	return nil
}

// Append implements Message.
func (m *OrderAcknowledgment) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderAcknowledgment, 94)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*boe.ClOrdID)(b[22:]) = m.ClOrdID
	le.PutUint64(b[42:], m.OrderID)
	b[50] = byte(m.Side)
	le.PutUint64(b[51:], uint64(m.Price))
	b[59] = byte(m.OrdType)
	le.PutUint64(b[60:], uint64(m.Symbol))
	*(*[4]byte)(b[68:]) = m.ClearingFirm
	le.PutUint32(b[72:], uint32(m.LeavesQty))
	le.PutUint64(b[76:], uint64(m.DisplayPrice))
	le.PutUint64(b[84:], uint64(m.WorkingPrice))
	b[92] = byte(m.BaseLiquidityIndicator)
	b[93] = byte(m.SubLiquidityIndicator)
	return dst
}

// OrderModified accepts a ModifyOrder.
type OrderModified struct {
	Header
	InFlight               uint16
	TransactionTime        int64
	ClOrdID                boe.ClOrdID
	OrigClOrdID            boe.ClOrdID
	OrderID                uint64
	ClearingFirm           [4]byte
	Symbol                 market.Symbol
	Side                   boe.Side
	Price                  Price
	OrdType                boe.OrdType
	MaxFloor               market.Qty
	OrderQty               market.Qty
	StopPx                 Price
	LeavesQty              market.Qty
	DisplayPrice           Price
	WorkingPrice           Price
	BaseLiquidityIndicator boe.Liquidity
	SecondaryOrderID       uint64
}

// Decode implements Message.
func (m *OrderModified) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderModified, 137); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClOrdID = boe.ClOrdID(frame[22:])
	m.OrigClOrdID = boe.ClOrdID(frame[42:])
	m.OrderID = le.Uint64(frame[62:])
	m.ClearingFirm = [4]byte(frame[70:])
	m.Symbol = market.Symbol(le.Uint64(frame[74:]))
	m.Side = boe.Side(frame[82])
	m.Price = Price(le.Uint64(frame[83:]))
	m.OrdType = boe.OrdType(frame[91])
	m.MaxFloor = market.Qty(le.Uint32(frame[92:]))
	m.OrderQty = market.Qty(le.Uint32(frame[96:]))
	m.StopPx = Price(le.Uint64(frame[100:]))
	m.LeavesQty = market.Qty(le.Uint32(frame[108:]))
	m.DisplayPrice = Price(le.Uint64(frame[112:]))
	m.WorkingPrice = Price(le.Uint64(frame[120:]))
	m.BaseLiquidityIndicator = boe.Liquidity(frame[128])
	m.SecondaryOrderID = le.Uint64(frame[129:])
	return nil
}

// Append implements Message.
func (m *OrderModified) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderModified, 137)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*boe.ClOrdID)(b[22:]) = m.ClOrdID
	*(*boe.ClOrdID)(b[42:]) = m.OrigClOrdID
	le.PutUint64(b[62:], m.OrderID)
	*(*[4]byte)(b[70:]) = m.ClearingFirm
	le.PutUint64(b[74:], uint64(m.Symbol))
	b[82] = byte(m.Side)
	le.PutUint64(b[83:], uint64(m.Price))
	b[91] = byte(m.OrdType)
	le.PutUint32(b[92:], uint32(m.MaxFloor))
	le.PutUint32(b[96:], uint32(m.OrderQty))
	le.PutUint64(b[100:], uint64(m.StopPx))
	le.PutUint32(b[108:], uint32(m.LeavesQty))
	le.PutUint64(b[112:], uint64(m.DisplayPrice))
	le.PutUint64(b[120:], uint64(m.WorkingPrice))
	b[128] = byte(m.BaseLiquidityIndicator)
	le.PutUint64(b[129:], m.SecondaryOrderID)
	return dst
}

// OrderRestated reports a change that the member did not ask for.
type OrderRestated struct {
	Header
	InFlight               uint16
	TransactionTime        int64
	ClOrdID                boe.ClOrdID
	OrderID                uint64
	ClearingFirm           [4]byte
	Symbol                 market.Symbol
	Reason                 boe.Restatement
	OrderQty               market.Qty
	Price                  Price
	LeavesQty              market.Qty
	DisplayPrice           Price
	WorkingPrice           Price
	BaseLiquidityIndicator boe.Liquidity
	SecondaryOrderID       uint64
	LastShares             market.Qty
	LastPx                 Price
	CmcMatchQty            market.Qty
}

// Decode implements Message.
func (m *OrderRestated) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderRestated, 120); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClOrdID = boe.ClOrdID(frame[22:])
	m.OrderID = le.Uint64(frame[42:])
	m.ClearingFirm = [4]byte(frame[50:])
	m.Symbol = market.Symbol(le.Uint64(frame[54:]))
	m.Reason = boe.Restatement(frame[62])
	m.OrderQty = market.Qty(le.Uint32(frame[63:]))
	m.Price = Price(le.Uint64(frame[67:]))
	m.LeavesQty = market.Qty(le.Uint32(frame[75:]))
	m.DisplayPrice = Price(le.Uint64(frame[79:]))
	m.WorkingPrice = Price(le.Uint64(frame[87:]))
	m.BaseLiquidityIndicator = boe.Liquidity(frame[95])
	m.SecondaryOrderID = le.Uint64(frame[96:])
	m.LastShares = market.Qty(le.Uint32(frame[104:]))
	m.LastPx = Price(le.Uint64(frame[108:]))
	m.CmcMatchQty = market.Qty(le.Uint32(frame[116:]))
	return nil
}

// Append implements Message.
func (m *OrderRestated) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderRestated, 120)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*boe.ClOrdID)(b[22:]) = m.ClOrdID
	le.PutUint64(b[42:], m.OrderID)
	*(*[4]byte)(b[50:]) = m.ClearingFirm
	le.PutUint64(b[54:], uint64(m.Symbol))
	b[62] = byte(m.Reason)
	le.PutUint32(b[63:], uint32(m.OrderQty))
	le.PutUint64(b[67:], uint64(m.Price))
	le.PutUint32(b[75:], uint32(m.LeavesQty))
	le.PutUint64(b[79:], uint64(m.DisplayPrice))
	le.PutUint64(b[87:], uint64(m.WorkingPrice))
	b[95] = byte(m.BaseLiquidityIndicator)
	le.PutUint64(b[96:], m.SecondaryOrderID)
	le.PutUint32(b[104:], uint32(m.LastShares))
	le.PutUint64(b[108:], uint64(m.LastPx))
	le.PutUint32(b[116:], uint32(m.CmcMatchQty))
	return dst
}

// OrderCancelled reports the end of an order that was not filled.
type OrderCancelled struct {
	Header
	InFlight        uint16
	TransactionTime int64
	ClearingFirm    [4]byte
	ClOrdID         boe.ClOrdID
	Reason          boe.Reason
}

// Decode implements Message.
func (m *OrderCancelled) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderCancelled, 47); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClearingFirm = [4]byte(frame[22:])
	m.ClOrdID = boe.ClOrdID(frame[26:])
	m.Reason = boe.Reason(frame[46])
	return nil
}

// Append implements Message.
func (m *OrderCancelled) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderCancelled, 47)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[4]byte)(b[22:]) = m.ClearingFirm
	*(*boe.ClOrdID)(b[26:]) = m.ClOrdID
	b[46] = byte(m.Reason)
	return dst
}
