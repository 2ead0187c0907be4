package boe3

import "lowlat/wire/boe"

// LoginRequest is a connection's first message.
type LoginRequest struct {
	Header
	SessionID         [4]byte
	SessionSubID      [4]byte
	Password          [10]byte
	ReplayInstruction ReplayInstruction
	Units             []boe.UnitSequence // the last message received; Decode reuses its memory
}

// Decode implements Message.
func (m *LoginRequest) Decode(frame []byte) error {
	if err := m.open(frame, TypeLoginRequest, sizeWithList(frame, 32, unitBytes)); err != nil {
		return err
	}
	m.SessionID = [4]byte(frame[12:])
	m.SessionSubID = [4]byte(frame[16:])
	m.Password = [10]byte(frame[20:])
	m.ReplayInstruction = ReplayInstruction(frame[30])
	m.Units = decodeUnits(m.Units, frame[32:])
	return nil
}

// Append implements Message.
func (m *LoginRequest) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeLoginRequest, 32+unitBytes*len(m.Units))
	*(*[4]byte)(b[12:]) = m.SessionID
	*(*[4]byte)(b[16:]) = m.SessionSubID
	*(*[10]byte)(b[20:]) = m.Password
	b[30] = byte(m.ReplayInstruction)
	putUnits(b[31:], m.Units)
	return dst
}

// LogoutRequest asks the exchange to end the session.
type LogoutRequest struct{ Header }

// Decode implements Message.
func (m *LogoutRequest) Decode(frame []byte) error {
	return m.open(frame, TypeLogoutRequest, HeaderBytes)
}

// Append implements Message.
func (m *LogoutRequest) Append(dst []byte) []byte {
	dst, _ = m.begin(dst, TypeLogoutRequest, HeaderBytes)
	return dst
}

// ClientHeartbeat shows that a silent member is alive.
type ClientHeartbeat struct{ Header }

// Decode implements Message.
func (m *ClientHeartbeat) Decode(frame []byte) error {
	return m.open(frame, TypeClientHeartbeat, HeaderBytes)
}

// Append implements Message.
func (m *ClientHeartbeat) Append(dst []byte) []byte {
	dst, _ = m.begin(dst, TypeClientHeartbeat, HeaderBytes)
	return dst
}

// LoginResponse accepts or refuses a LoginRequest.
type LoginResponse struct {
	Header
	Status         boe.LoginStatus
	Text           boe.Text
	ClientSequence uint32             // the highest of the member's numbers that was taken
	Units          []boe.UnitSequence // the last message sent; Decode reuses its memory
}

// Decode implements Message.
func (m *LoginResponse) Decode(frame []byte) error {
	if err := m.open(frame, TypeLoginResponse, sizeWithList(frame, 78, unitBytes)); err != nil {
		return err
	}
	m.Status = boe.LoginStatus(frame[12])
	m.Text = boe.Text(frame[13:])
	m.ClientSequence = le.Uint32(frame[73:])
	m.Units = decodeUnits(m.Units, frame[78:])
	return nil
}

// Append implements Message.
func (m *LoginResponse) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeLoginResponse, 78+unitBytes*len(m.Units))
	b[12] = byte(m.Status)
	*(*boe.Text)(b[13:]) = m.Text
	le.PutUint32(b[73:], m.ClientSequence)
	putUnits(b[77:], m.Units)
	return dst
}

// ReplayComplete follows the messages replayed at login, even if there were none.
type ReplayComplete struct{ Header }

// Decode implements Message.
func (m *ReplayComplete) Decode(frame []byte) error {
	return m.open(frame, TypeReplayComplete, HeaderBytes)
}

// Append implements Message.
func (m *ReplayComplete) Append(dst []byte) []byte {
	dst, _ = m.begin(dst, TypeReplayComplete, HeaderBytes)
	return dst
}

// LogoutResponse is the exchange's last message on a connection.
type LogoutResponse struct {
	Header
	Reason boe.LogoutReason
	Text   boe.Text
}

// Decode implements Message.
func (m *LogoutResponse) Decode(frame []byte) error {
	if err := m.open(frame, TypeLogoutResponse, 73); err != nil {
		return err
	}
	m.Reason = boe.LogoutReason(frame[12])
	m.Text = boe.Text(frame[13:])
	return nil
}

// Append implements Message.
func (m *LogoutResponse) Append(dst []byte) []byte {
	dst, b := m.begin(dst, TypeLogoutResponse, 73)
	b[12] = byte(m.Reason)
	*(*boe.Text)(b[13:]) = m.Text
	return dst
}

// ServerHeartbeat shows that a silent exchange is alive.
type ServerHeartbeat struct{ Header }

// Decode implements Message.
func (m *ServerHeartbeat) Decode(frame []byte) error {
	return m.open(frame, TypeServerHeartbeat, HeaderBytes)
}

// Append implements Message.
func (m *ServerHeartbeat) Append(dst []byte) []byte {
	dst, _ = m.begin(dst, TypeServerHeartbeat, HeaderBytes)
	return dst
}
