package client

import (
	"errors"
	"fmt"

	"lowlat/core/market"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// A version of BOE. The session is written in BOE2's terms, and this file is all that differs in BOE3.
type version struct{ boe3 bool }

func (config Config) version() version { return version{config.BOE3} }

var (
	heartbeatFrames = [...][]byte{new(boe.ClientHeartbeat).Append(nil), new(boe3.ClientHeartbeat).Append(nil)}
	logoutFrames    = [...][]byte{new(boe.LogoutRequest).Append(nil), new(boe3.LogoutRequest).Append(nil)}
)

func (v version) pick(frames *[2][]byte) []byte {
	if v.boe3 {
		return frames[1]
	}
	return frames[0]
}

func (v version) split(stream []byte) (frame, rest []byte, err error) {
	if v.boe3 {
		return boe3.Split(stream)
	}
	return boe.Split(stream)
}

func (v version) isHeartbeat(frame []byte) bool {
	if v.boe3 {
		return boe3.TypeOf(frame) == boe3.TypeServerHeartbeat
	}
	return boe.TypeOf(frame) == boe.TypeServerHeartbeat
}

func (v version) setSequence(frame []byte, sequence uint32) {
	if v.boe3 {
		boe3.SetSequence(frame, sequence)
		return
	}
	boe.SetSequence(frame, sequence)
}

func (v version) isOrderMessage(message boe.Message) bool {
	switch message.(type) {
	case *boe.NewOrder, *boe.CancelOrder, *boe.ModifyOrder, *boe.PurgeOrders:
		return !v.boe3
	case *boe3.NewOrder, *boe3.NewOrderShort, *boe3.CancelOrder, *boe3.ModifyOrder, *boe3.PurgeOrders, *boe3.ResetRisk:
		return v.boe3
	}
	return false
}

func (v version) loginFrame(request *boe.LoginRequest) ([]byte, error) {
	if !v.boe3 {
		return request.Append(nil), nil
	}
	resume := request.UnitSequences()
	if len(resume.Units) > 1 {
		return nil, errors.New("a BOE3 port has one matching unit, and Received lists more")
	}
	m := boe3.LoginRequest{
		SessionID: request.Username, SessionSubID: request.SessionSubID, Password: request.Password,
		ReplayInstruction: boe3.ReplayAll, Units: resume.Units,
	}
	if resume.NoUnspecifiedUnitReplay != 0 {
		m.ReplayInstruction = boe3.ReplaySkip
	}
	return m.Append(nil), nil
}

func (v version) decodeLoginResponse(frame []byte, response *boe.LoginResponse) error {
	if !v.boe3 {
		return response.Decode(frame)
	}
	var m boe3.LoginResponse
	err := m.Decode(frame)
	*response = sharedResponse(&m)
	return err
}

func sharedResponse(m *boe3.LoginResponse) boe.LoginResponse {
	return boe.LoginResponse{Status: m.Status, Text: m.Text, LastReceivedSequenceNumber: m.ClientSequence, Units: m.Units}
}

// newBOE3Messages gives one of each type that the exchange sends, by the low byte of the type, in which they all differ.
func newBOE3Messages() *[256]boe.Message {
	messages := new([256]boe.Message)
	for _, m := range []boe3.Message{
		new(boe3.LoginResponse), new(boe3.LogoutResponse), new(boe3.ReplayComplete),
		new(boe3.OrderAcknowledgment), new(boe3.OrderModified), new(boe3.OrderRestated), new(boe3.OrderCancelled),
		new(boe3.OrderExecution), new(boe3.TradeCancelOrCorrect), new(boe3.OrderRejected), new(boe3.ModifyRejected), new(boe3.CancelRejected),
		new(boe3.PurgeAcknowledgment), new(boe3.PurgeRejected), new(boe3.ResetRiskAcknowledgment),
	} {
		messages[uint8(boe3.TypeOf(m.Append(nil)))] = m
	}
	return messages
}

// decodeBOE3 gives neither a message nor an error if it has failed over.
func (c *Client) decodeBOE3(frame []byte) (boe.Message, error) {
	message := c.in.messages[uint8(boe3.TypeOf(frame))]
	if message == nil {
		return nil, fmt.Errorf("the exchange sent %v: %w", boe3.TypeOf(frame), boe.ErrType)
	}
	if err := message.Decode(frame); err != nil {
		return nil, fmt.Errorf("the exchange sent a bad %v: %w", boe3.TypeOf(frame), err)
	}
	if header := boe3.HeaderOf(frame); header.MatchingUnit != 0 && header.SequenceNumber != 0 {
		c.in.received[header.MatchingUnit] = header.SequenceNumber
		return message, nil
	}
	switch m := message.(type) {
	case *boe3.LogoutResponse:
		return nil, c.loggedOut(&boe.Logout{Reason: m.Reason, Text: m.Text})
	case *boe3.ReplayComplete:
		c.resume()
	}
	return message, nil
}

// finePrice keeps a price that six decimals cannot hold from wrapping round to a valid one: it is rejected as too high or too low.
func finePrice(price market.Price) boe3.Price {
	return boe3.PriceOf(max(-1, min(price, market.MaxPrice+market.Cent)))
}

func (c *Client) enterBOE3(order *Order) error {
	m := boe3.NewOrderShort{
		ClOrdID: order.ID, Side: boe.SideOf(order.Side), OrderQty: order.Qty, Price: finePrice(order.Price), Symbol: order.Symbol,
		OrdType: boe.Limit, TimeInForce: order.TimeInForce, Capacity: boe.Principal, RoutingInst: boe.BookOnly,
	}
	return c.enqueue(m.Append)
}

func (c *Client) cancelBOE3(id boe.ClOrdID) error {
	m := boe3.CancelOrder{OrigClOrdID: id}
	return c.enqueue(m.Append)
}

func (c *Client) modifyBOE3(id, newID boe.ClOrdID, qty market.Qty, price market.Price) error {
	m := boe3.ModifyOrder{ClOrdID: newID, OrigClOrdID: id, OrderQty: qty, Price: finePrice(price)}
	return c.enqueue(m.Append)
}
