package boe3

import (
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// PurgeOrders cancels many orders at once.
type PurgeOrders struct {
	Header
	MassCancelID       [20]byte
	ClearingFirm       [4]byte
	MassCancelInst     [8]byte
	Symbol             market.Symbol
	TargetMatchingUnit uint8
	RiskGroupIDs       []uint16 // Decode reuses its memory
}

// Decode implements Message.
func (m *PurgeOrders) Decode(frame []byte) error {
	if err := m.open(frame, TypePurgeOrders, sizeWithList(frame, 54, groupBytes)); err != nil {
		return err
	}
	m.MassCancelID = [20]byte(frame[12:])
	m.ClearingFirm = [4]byte(frame[32:])
	m.MassCancelInst = [8]byte(frame[36:])
	m.Symbol = market.Symbol(le.Uint64(frame[44:]))
	m.TargetMatchingUnit = frame[52]
	m.RiskGroupIDs = decodeGroups(m.RiskGroupIDs, frame[54:])
	return nil
}

// Append implements Message.
func (m *PurgeOrders) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypePurgeOrders, 54+groupBytes*len(m.RiskGroupIDs))
	*(*[20]byte)(b[12:]) = m.MassCancelID
	*(*[4]byte)(b[32:]) = m.ClearingFirm
	*(*[8]byte)(b[36:]) = m.MassCancelInst
	le.PutUint64(b[44:], uint64(m.Symbol))
	b[52] = m.TargetMatchingUnit
	putGroups(b[53:], m.RiskGroupIDs)
	return dst
}

// PurgeAcknowledgment says how many orders a PurgeOrders cancelled.
type PurgeAcknowledgment struct {
	Header
	InFlight            uint16
	TransactionTime     int64
	MassCancelID        [20]byte
	CancelledOrderCount uint32
}

// Decode implements Message.
func (m *PurgeAcknowledgment) Decode(frame []byte) error {
	if err := m.open(frame, TypePurgeAcknowledgment, 46); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.MassCancelID = [20]byte(frame[22:])
	m.CancelledOrderCount = le.Uint32(frame[42:])
	return nil
}

// Append implements Message.
func (m *PurgeAcknowledgment) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypePurgeAcknowledgment, 46)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[20]byte)(b[22:]) = m.MassCancelID
	le.PutUint32(b[42:], m.CancelledOrderCount)
	return dst
}

// PurgeRejected refuses a PurgeOrders.
type PurgeRejected struct {
	Header
	InFlight        uint16
	TransactionTime int64
	MassCancelID    [20]byte
	Reason          boe.Reason
	Text            boe.Text
}

// Decode implements Message.
func (m *PurgeRejected) Decode(frame []byte) error {
	if err := m.open(frame, TypePurgeRejected, 103); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.MassCancelID = [20]byte(frame[22:])
	m.Reason = boe.Reason(frame[42])
	m.Text = boe.Text(frame[43:])
	return nil
}

// Append implements Message.
func (m *PurgeRejected) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypePurgeRejected, 103)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[20]byte)(b[22:]) = m.MassCancelID
	b[42] = byte(m.Reason)
	*(*boe.Text)(b[43:]) = m.Text
	return dst
}

// ResetRisk lifts lockouts.
type ResetRisk struct {
	Header
	RiskStatusID       [16]byte
	RiskReset          [8]byte
	ClearingFirm       [4]byte
	Symbol             market.Symbol
	TargetMatchingUnit uint8
	RiskGroupID        uint16
}

// Decode implements Message.
func (m *ResetRisk) Decode(frame []byte) error {
	if err := m.open(frame, TypeResetRisk, 51); err != nil {
		return err
	}
	m.RiskStatusID = [16]byte(frame[12:])
	m.RiskReset = [8]byte(frame[28:])
	m.ClearingFirm = [4]byte(frame[36:])
	m.Symbol = market.Symbol(le.Uint64(frame[40:]))
	m.TargetMatchingUnit = frame[48]
	m.RiskGroupID = le.Uint16(frame[49:])
	return nil
}

// Append implements Message.
func (m *ResetRisk) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeResetRisk, 51)
	*(*[16]byte)(b[12:]) = m.RiskStatusID
	*(*[8]byte)(b[28:]) = m.RiskReset
	*(*[4]byte)(b[36:]) = m.ClearingFirm
	le.PutUint64(b[40:], uint64(m.Symbol))
	b[48] = m.TargetMatchingUnit
	le.PutUint16(b[49:], m.RiskGroupID)
	return dst
}

// ResetRiskAcknowledgment accepts or refuses a ResetRisk.
type ResetRiskAcknowledgment struct {
	Header
	InFlight     uint16
	RiskStatusID [16]byte
	Result       ResetResult
}

// Decode implements Message.
func (m *ResetRiskAcknowledgment) Decode(frame []byte) error {
	if err := m.open(frame, TypeResetRiskAcknowledgment, 31); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.RiskStatusID = [16]byte(frame[14:])
	m.Result = ResetResult(frame[30])
	return nil
}

// Append implements Message.
func (m *ResetRiskAcknowledgment) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeResetRiskAcknowledgment, 31)
	le.PutUint16(b[12:], m.InFlight)
	*(*[16]byte)(b[14:]) = m.RiskStatusID
	b[30] = byte(m.Result)
	return dst
}
