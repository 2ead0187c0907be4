package boe3

import "lowlat/wire/boe"

// OrderRejected refuses a NewOrder or a NewOrderShort.
type OrderRejected struct {
	Header
	InFlight        uint16
	TransactionTime int64
	ClOrdID         boe.ClOrdID
	ClearingFirm    [4]byte
	Reason          boe.Reason
	Text            boe.Text
}

// Decode implements Message.
func (m *OrderRejected) Decode(frame []byte) error {
	if err := m.open(frame, TypeOrderRejected, 107); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClOrdID = boe.ClOrdID(frame[22:])
	m.ClearingFirm = [4]byte(frame[42:])
	m.Reason = boe.Reason(frame[46])
	m.Text = boe.Text(frame[47:])
	return nil
}

// Append implements Message.
func (m *OrderRejected) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeOrderRejected, 107)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*boe.ClOrdID)(b[22:]) = m.ClOrdID
	*(*[4]byte)(b[42:]) = m.ClearingFirm
	b[46] = byte(m.Reason)
	*(*boe.Text)(b[47:]) = m.Text
	return dst
}

// ModifyRejected refuses a ModifyOrder.
type ModifyRejected struct {
	Header
	InFlight        uint16
	TransactionTime int64
	ClearingFirm    [4]byte
	ClOrdID         boe.ClOrdID
	OrigClOrdID     boe.ClOrdID
	Reason          boe.Reason
	Text            boe.Text
}

// Decode implements Message.
func (m *ModifyRejected) Decode(frame []byte) error {
	if err := m.open(frame, TypeModifyRejected, 127); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClearingFirm = [4]byte(frame[22:])
	m.ClOrdID = boe.ClOrdID(frame[26:])
	m.OrigClOrdID = boe.ClOrdID(frame[46:])
	m.Reason = boe.Reason(frame[66])
	m.Text = boe.Text(frame[67:])
	return nil
}

// Append implements Message.
func (m *ModifyRejected) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeModifyRejected, 127)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[4]byte)(b[22:]) = m.ClearingFirm
	*(*boe.ClOrdID)(b[26:]) = m.ClOrdID
	*(*boe.ClOrdID)(b[46:]) = m.OrigClOrdID
	b[66] = byte(m.Reason)
	*(*boe.Text)(b[67:]) = m.Text
	return dst
}

// CancelRejected refuses a CancelOrder.
type CancelRejected struct {
	Header
	InFlight        uint16
	TransactionTime int64
	ClearingFirm    [4]byte
	ClOrdID         boe.ClOrdID
	Reason          boe.Reason
	Text            boe.Text
}

// Decode implements Message.
func (m *CancelRejected) Decode(frame []byte) error {
	if err := m.open(frame, TypeCancelRejected, 107); err != nil {
		return err
	}
	m.InFlight = le.Uint16(frame[12:])
	m.TransactionTime = int64(le.Uint64(frame[14:]))
	m.ClearingFirm = [4]byte(frame[22:])
	m.ClOrdID = boe.ClOrdID(frame[26:])
	m.Reason = boe.Reason(frame[46])
	m.Text = boe.Text(frame[47:])
	return nil
}

// Append implements Message.
func (m *CancelRejected) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeCancelRejected, 107)
	le.PutUint16(b[12:], m.InFlight)
	le.PutUint64(b[14:], uint64(m.TransactionTime))
	*(*[4]byte)(b[22:]) = m.ClearingFirm
	*(*boe.ClOrdID)(b[26:]) = m.ClOrdID
	b[46] = byte(m.Reason)
	*(*boe.Text)(b[47:]) = m.Text
	return dst
}
