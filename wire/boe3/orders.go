package boe3

import (
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// NewOrder enters an order. A field that is zero takes its default.
type NewOrder struct {
	Header
	ClOrdID             boe.ClOrdID
	Side                boe.Side
	OrderQty            market.Qty
	ClearingFirm        [4]byte
	ClearingAccount     [4]byte
	Price               Price
	ExecInst            boe.ExecInst
	OrdType             boe.OrdType
	TimeInForce         boe.TimeInForce
	MinQty              market.Qty
	MaxFloor            market.Qty
	Symbol              market.Symbol
	Capacity            boe.Capacity
	RoutingInst         [4]byte
	Account             [16]byte
	DisplayIndicator    boe.Display
	DiscretionAmount    int16 // cents
	PegDifference       Price
	PreventMatch        [3]byte
	LocateReqd          boe.YesNo
	ExpireTime          int64 // Unix nanoseconds
	AttributedQuote     boe.Attribution
	ExtExecInst         boe.ExtExecInst
	DisplayRange        market.Qty
	StopPx              Price
	RoutStrategy        [6]byte
	RouteDeliveryMethod [3]byte
	ExDestination       byte
	RiskGroupID         uint16
	CrossTradeFlag      byte
	LocateBroker        [4]byte
	StepUpAmount        int32 // six decimals
	CmcSessions         [2]byte
}

// Decode implements Message.
func (m *NewOrder) Decode(frame []byte) error {
	if err := m.open(frame, TypeNewOrder, 153); err != nil {
		return err
	}
	m.ClOrdID = boe.ClOrdID(frame[12:])
	m.Side = boe.Side(frame[32])
	m.OrderQty = market.Qty(le.Uint32(frame[33:]))
	m.ClearingFirm = [4]byte(frame[37:])
	m.ClearingAccount = [4]byte(frame[41:])
	m.Price = Price(le.Uint64(frame[45:]))
	m.ExecInst = boe.ExecInst(frame[53])
	m.OrdType = boe.OrdType(frame[54])
	m.TimeInForce = boe.TimeInForce(frame[55])
	m.MinQty = market.Qty(le.Uint32(frame[56:]))
	m.MaxFloor = market.Qty(le.Uint32(frame[60:]))
	m.Symbol = market.Symbol(le.Uint64(frame[64:]))
	m.Capacity = boe.Capacity(frame[72])
	m.RoutingInst = [4]byte(frame[73:])
	m.Account = [16]byte(frame[77:])
	m.DisplayIndicator = boe.Display(frame[93])
	m.DiscretionAmount = int16(le.Uint16(frame[94:]))
	m.PegDifference = Price(le.Uint64(frame[96:]))
	m.PreventMatch = [3]byte(frame[104:])
	m.LocateReqd = boe.YesNo(frame[107])
	m.ExpireTime = int64(le.Uint64(frame[108:]))
	m.AttributedQuote = boe.Attribution(frame[116])
	m.ExtExecInst = boe.ExtExecInst(frame[117])
	m.DisplayRange = market.Qty(le.Uint32(frame[118:]))
	m.StopPx = Price(le.Uint64(frame[122:]))
	m.RoutStrategy = [6]byte(frame[130:])
	m.RouteDeliveryMethod = [3]byte(frame[136:])
	m.ExDestination = frame[139]
	m.RiskGroupID = le.Uint16(frame[140:])
	m.CrossTradeFlag = frame[142]
	m.LocateBroker = [4]byte(frame[143:])
	m.StepUpAmount = int32(le.Uint32(frame[147:]))
	m.CmcSessions = [2]byte(frame[151:])
	return nil
}

// Append implements Message.
func (m *NewOrder) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeNewOrder, 153)
	*(*boe.ClOrdID)(b[12:]) = m.ClOrdID
	b[32] = byte(m.Side)
	le.PutUint32(b[33:], uint32(m.OrderQty))
	*(*[4]byte)(b[37:]) = m.ClearingFirm
	*(*[4]byte)(b[41:]) = m.ClearingAccount
	le.PutUint64(b[45:], uint64(m.Price))
	b[53] = byte(m.ExecInst)
	b[54] = byte(m.OrdType)
	b[55] = byte(m.TimeInForce)
	le.PutUint32(b[56:], uint32(m.MinQty))
	le.PutUint32(b[60:], uint32(m.MaxFloor))
	le.PutUint64(b[64:], uint64(m.Symbol))
	b[72] = byte(m.Capacity)
	*(*[4]byte)(b[73:]) = m.RoutingInst
	*(*[16]byte)(b[77:]) = m.Account
	b[93] = byte(m.DisplayIndicator)
	le.PutUint16(b[94:], uint16(m.DiscretionAmount))
	le.PutUint64(b[96:], uint64(m.PegDifference))
	*(*[3]byte)(b[104:]) = m.PreventMatch
	b[107] = byte(m.LocateReqd)
	le.PutUint64(b[108:], uint64(m.ExpireTime))
	b[116] = byte(m.AttributedQuote)
	b[117] = byte(m.ExtExecInst)
	le.PutUint32(b[118:], uint32(m.DisplayRange))
	le.PutUint64(b[122:], uint64(m.StopPx))
	*(*[6]byte)(b[130:]) = m.RoutStrategy
	*(*[3]byte)(b[136:]) = m.RouteDeliveryMethod
	b[139] = m.ExDestination
	le.PutUint16(b[140:], m.RiskGroupID)
	b[142] = m.CrossTradeFlag
	*(*[4]byte)(b[143:]) = m.LocateBroker
	le.PutUint32(b[147:], uint32(m.StepUpAmount))
	*(*[2]byte)(b[151:]) = m.CmcSessions
	return dst
}

// NewOrderShort is a NewOrder with only the fields that most orders need.
type NewOrderShort struct {
	Header
	ClOrdID          boe.ClOrdID
	Side             boe.Side
	OrderQty         market.Qty
	ClearingFirm     [4]byte
	ClearingAccount  [4]byte
	Price            Price
	ExecInst         boe.ExecInst
	OrdType          boe.OrdType
	TimeInForce      boe.TimeInForce
	Symbol           market.Symbol
	Capacity         boe.Capacity
	RoutingInst      byte
	Account          [10]byte
	DisplayIndicator boe.Display
	RiskGroupID      uint16
	LocateBroker     [4]byte
}

// Decode implements Message.
func (m *NewOrderShort) Decode(frame []byte) error {
	if err := m.open(frame, TypeNewOrderShort, 83); err != nil {
		return err
	}
	m.ClOrdID = boe.ClOrdID(frame[12:])
	m.Side = boe.Side(frame[32])
	m.OrderQty = market.Qty(le.Uint32(frame[33:]))
	m.ClearingFirm = [4]byte(frame[37:])
	m.ClearingAccount = [4]byte(frame[41:])
	m.Price = Price(le.Uint64(frame[45:]))
	m.ExecInst = boe.ExecInst(frame[53])
	m.OrdType = boe.OrdType(frame[54])
	m.TimeInForce = boe.TimeInForce(frame[55])
	m.Symbol = market.Symbol(le.Uint64(frame[56:]))
	m.Capacity = boe.Capacity(frame[64])
	m.RoutingInst = frame[65]
	m.Account = [10]byte(frame[66:])
	m.DisplayIndicator = boe.Display(frame[76])
	m.RiskGroupID = le.Uint16(frame[77:])
	m.LocateBroker = [4]byte(frame[79:])
	return nil
}

// Append implements Message.
func (m *NewOrderShort) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeNewOrderShort, 83)
	*(*boe.ClOrdID)(b[12:]) = m.ClOrdID
	b[32] = byte(m.Side)
	le.PutUint32(b[33:], uint32(m.OrderQty))
	*(*[4]byte)(b[37:]) = m.ClearingFirm
	*(*[4]byte)(b[41:]) = m.ClearingAccount
	le.PutUint64(b[45:], uint64(m.Price))
	b[53] = byte(m.ExecInst)
	b[54] = byte(m.OrdType)
	b[55] = byte(m.TimeInForce)
	le.PutUint64(b[56:], uint64(m.Symbol))
	b[64] = byte(m.Capacity)
	b[65] = m.RoutingInst
	*(*[10]byte)(b[66:]) = m.Account
	b[76] = byte(m.DisplayIndicator)
	le.PutUint16(b[77:], m.RiskGroupID)
	*(*[4]byte)(b[79:]) = m.LocateBroker
	return dst
}

// ModifyOrder changes an order and renames it.
type ModifyOrder struct {
	Header
	ClOrdID            boe.ClOrdID
	OrigClOrdID        boe.ClOrdID
	ClearingFirm       [4]byte
	Symbol             market.Symbol
	OrderQty           market.Qty
	Price              Price
	OrdType            boe.OrdType
	Side               boe.Side
	MaxFloor           market.Qty
	StopPx             Price
	CancelOrigOnReject boe.YesNo
	LocateBroker       [4]byte
}

// Decode implements Message.
func (m *ModifyOrder) Decode(frame []byte) error {
	if err := m.open(frame, TypeModifyOrder, 95); err != nil {
		return err
	}
	m.ClOrdID = boe.ClOrdID(frame[12:])
	m.OrigClOrdID = boe.ClOrdID(frame[32:])
	m.ClearingFirm = [4]byte(frame[52:])
	m.Symbol = market.Symbol(le.Uint64(frame[56:]))
	m.OrderQty = market.Qty(le.Uint32(frame[64:]))
	m.Price = Price(le.Uint64(frame[68:]))
	m.OrdType = boe.OrdType(frame[76])
	m.Side = boe.Side(frame[77])
	m.MaxFloor = market.Qty(le.Uint32(frame[78:]))
	m.StopPx = Price(le.Uint64(frame[82:]))
	m.CancelOrigOnReject = boe.YesNo(frame[90])
	m.LocateBroker = [4]byte(frame[91:])
	return nil
}

// Append implements Message.
func (m *ModifyOrder) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeModifyOrder, 95)
	*(*boe.ClOrdID)(b[12:]) = m.ClOrdID
	*(*boe.ClOrdID)(b[32:]) = m.OrigClOrdID
	*(*[4]byte)(b[52:]) = m.ClearingFirm
	le.PutUint64(b[56:], uint64(m.Symbol))
	le.PutUint32(b[64:], uint32(m.OrderQty))
	le.PutUint64(b[68:], uint64(m.Price))
	b[76] = byte(m.OrdType)
	b[77] = byte(m.Side)
	le.PutUint32(b[78:], uint32(m.MaxFloor))
	le.PutUint64(b[82:], uint64(m.StopPx))
	b[90] = byte(m.CancelOrigOnReject)
	*(*[4]byte)(b[91:]) = m.LocateBroker
	return dst
}

// CancelOrder cancels what is left of an order.
type CancelOrder struct {
	Header
	OrigClOrdID  boe.ClOrdID
	ClearingFirm [4]byte
}

// Decode implements Message.
func (m *CancelOrder) Decode(frame []byte) error {
	if err := m.open(frame, TypeCancelOrder, 36); err != nil {
		return err
	}
	m.OrigClOrdID = boe.ClOrdID(frame[12:])
	m.ClearingFirm = [4]byte(frame[32:])
	return nil
}

// Append implements Message.
func (m *CancelOrder) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeCancelOrder, 36)
	*(*boe.ClOrdID)(b[12:]) = m.OrigClOrdID
	*(*[4]byte)(b[32:]) = m.ClearingFirm
	return dst
}
