package boe3

import (
	"fmt"

	"lowlat/wire/boe"
)

// Type is the MessageType.
type Type uint16

// What a member sends.
const (
	TypeLoginRequest    Type = 0x0001
	TypeLogoutRequest   Type = 0x0002
	TypeClientHeartbeat Type = 0x0003
	TypeNewOrder        Type = 0x0FA1
	TypeModifyOrder     Type = 0x0FA2
	TypeCancelOrder     Type = 0x0FA3
	TypeResetRisk       Type = 0x0FA4
	TypePurgeOrders     Type = 0x0FA5
	TypeNewOrderShort   Type = 0x0FA6
)

// What the exchange sends.
const (
	TypeLoginResponse           Type = 0x01F5
	TypeReplayComplete          Type = 0x01F6
	TypeLogoutResponse          Type = 0x01F7
	TypeServerHeartbeat         Type = 0x01F8
	TypeOrderAcknowledgment     Type = 0x1195
	TypeOrderRejected           Type = 0x1196
	TypeOrderModified           Type = 0x1197
	TypeModifyRejected          Type = 0x1198
	TypeOrderRestated           Type = 0x1199
	TypeOrderCancelled          Type = 0x119A
	TypeCancelRejected          Type = 0x119B
	TypeOrderExecution          Type = 0x119C
	TypeTradeCancelOrCorrect    Type = 0x119D
	TypeResetRiskAcknowledgment Type = 0x119E
	TypePurgeAcknowledgment     Type = 0x119F
	TypePurgeRejected           Type = 0x11A0
)

// Message is a pointer to any of the message structs. Its Decode fails only with a boe.FrameError.
type Message = boe.Message

var types = map[Type]struct {
	name string
	make func() Message
}{
	TypeLoginRequest:            {"Login Request", func() Message { return new(LoginRequest) }},
	TypeLogoutRequest:           {"Logout Request", func() Message { return new(LogoutRequest) }},
	TypeClientHeartbeat:         {"Client Heartbeat", func() Message { return new(ClientHeartbeat) }},
	TypeLoginResponse:           {"Login Response", func() Message { return new(LoginResponse) }},
	TypeReplayComplete:          {"Replay Complete", func() Message { return new(ReplayComplete) }},
	TypeLogoutResponse:          {"Logout Response", func() Message { return new(LogoutResponse) }},
	TypeServerHeartbeat:         {"Server Heartbeat", func() Message { return new(ServerHeartbeat) }},
	TypeNewOrder:                {"New Order", func() Message { return new(NewOrder) }},
	TypeModifyOrder:             {"Modify Order", func() Message { return new(ModifyOrder) }},
	TypeCancelOrder:             {"Cancel Order", func() Message { return new(CancelOrder) }},
	TypeResetRisk:               {"Reset Risk", func() Message { return new(ResetRisk) }},
	TypePurgeOrders:             {"Purge Orders", func() Message { return new(PurgeOrders) }},
	TypeNewOrderShort:           {"New Order Short", func() Message { return new(NewOrderShort) }},
	TypeOrderAcknowledgment:     {"Order Acknowledgment", func() Message { return new(OrderAcknowledgment) }},
	TypeOrderRejected:           {"Order Rejected", func() Message { return new(OrderRejected) }},
	TypeOrderModified:           {"Order Modified", func() Message { return new(OrderModified) }},
	TypeModifyRejected:          {"Modify Rejected", func() Message { return new(ModifyRejected) }},
	TypeOrderRestated:           {"Order Restated", func() Message { return new(OrderRestated) }},
	TypeOrderCancelled:          {"Order Cancelled", func() Message { return new(OrderCancelled) }},
	TypeCancelRejected:          {"Cancel Rejected", func() Message { return new(CancelRejected) }},
	TypeOrderExecution:          {"Order Execution", func() Message { return new(OrderExecution) }},
	TypeTradeCancelOrCorrect:    {"Trade Cancel or Correct", func() Message { return new(TradeCancelOrCorrect) }},
	TypeResetRiskAcknowledgment: {"Reset Risk Acknowledgment", func() Message { return new(ResetRiskAcknowledgment) }},
	TypePurgeAcknowledgment:     {"Purge Acknowledgment", func() Message { return new(PurgeAcknowledgment) }},
	TypePurgeRejected:           {"Purge Rejected", func() Message { return new(PurgeRejected) }},
}

func (t Type) String() string {
	if types[t].name == "" {
		return fmt.Sprintf("type 0x%04X", uint16(t))
	}
	return types[t].name
}

// Decode reads a frame of any type into a new struct. It allocates, so it suits tools and
// tests; a fast path switches on TypeOf and decodes into structs that it keeps.
func Decode(frame []byte) (Message, error) {
	if len(frame) < HeaderBytes {
		return nil, boe.ErrShort
	}
	newMessage := types[TypeOf(frame)].make
	if newMessage == nil {
		return nil, boe.ErrType
	}
	message := newMessage()
	return message, message.Decode(frame)
}
