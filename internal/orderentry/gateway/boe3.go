package gateway

import (
	"fmt"

	"lowlat/internal/exchange"
	"lowlat/internal/orderentry/padding"
	"lowlat/wire/boe"
	"lowlat/wire/boe3"
)

// The two versions of BOE have one session layer, which is written in BOE2's terms. This file is all that differs in BOE3.

func (c *Conn) split(data []byte) (frame, rest []byte, err error) {
	if c.protocol == exchange.BOE3 {
		return boe3.Split(data)
	}
	return boe.Split(data)
}

func (c *Conn) sequenceOf(frame []byte) uint32 {
	if c.protocol == exchange.BOE3 {
		return boe3.HeaderOf(frame).SequenceNumber
	}
	return boe.HeaderOf(frame).SequenceNumber
}

// These are shared, so that saying them allocates nothing.
var (
	serverHeartbeat = new(boe.ServerHeartbeat)
	replayComplete  = new(boe.ReplayComplete)
)

// say sends one of the session layer's own messages.
func (g *Gateway) say(c *Conn, message boe.Message) {
	g.send(c, appendIn(c.protocol, g.block[:0], message))
}

// appendIn adds one of the session layer's own messages, in a version of BOE.
func appendIn(version exchange.Protocol, dst []byte, message boe.Message) []byte {
	if version != exchange.BOE3 {
		return message.Append(dst)
	}
	switch m := message.(type) {
	case *boe.LoginResponse:
		return (&boe3.LoginResponse{Status: m.Status, Text: m.Text, ClientSequence: m.LastReceivedSequenceNumber, Units: m.Units}).Append(dst)
	case *boe.Logout:
		return (&boe3.LogoutResponse{Reason: m.Reason, Text: m.Text}).Append(dst)
	case *boe.ReplayComplete:
		return new(boe3.ReplayComplete).Append(dst)
	case *boe.ServerHeartbeat:
		return new(boe3.ServerHeartbeat).Append(dst)
	default:
		panic(fmt.Sprintf("%T is not a message of the session layer", message))
	}
}

func (g *Gateway) handleBOE3(c *Conn, frame []byte) {
	switch kind := boe3.TypeOf(frame); kind {
	case boe3.TypeNewOrder, boe3.TypeNewOrderShort, boe3.TypeCancelOrder, boe3.TypeModifyOrder, boe3.TypePurgeOrders, boe3.TypeResetRisk:
		g.submit(c, frame)
	case boe3.TypeClientHeartbeat:
		g.wellFormed(c, new(boe3.ClientHeartbeat).Decode(frame))
	case boe3.TypeLogoutRequest:
		wellFormed := g.wellFormed(c, new(boe3.LogoutRequest).Decode(frame))
		if wellFormed {
			g.grantLogout(c)
		}
	case boe3.TypeLoginRequest:
		g.violation(c, secondLoginText)
	default:
		g.violation(c, fmt.Sprintf("MessageType 0x%04X is not one that a member sends", uint16(kind)))
	}
}

// The ways for a first message to be malformed, beside those of its layout.
const (
	errNotLogin          boe.FrameError = "the first message must be a Login Request"
	errManyUnits         boe.FrameError = "NumberOfUnits is not 0 or 1: a BOE3 port has one unit"
	errReplayInstruction boe.FrameError = "ReplayInstruction is not F, R or S"
	errUnitNotListed     boe.FrameError = "ReplayInstruction F needs this port's unit to be listed"
)

// decodeLogin reads a connection's first frame into g.request.
func (g *Gateway) decodeLogin(c *Conn, frame []byte) error {
	switch {
	case c.protocol == exchange.BOE3 && boe3.TypeOf(frame) == boe3.TypeLoginRequest:
		return g.decodeBOE3Login(frame)
	case c.protocol != exchange.BOE3 && boe.TypeOf(frame) == boe.TypeLoginRequest:
		return padding.Decode(&g.request, frame, g.block[:])
	default:
		return errNotLogin
	}
}

func (g *Gateway) decodeBOE3Login(frame []byte) error {
	var m boe3.LoginRequest
	if err := m.Decode(frame); err != nil {
		return err
	}
	listed := len(m.Units) == 1 && m.Units[0].Unit == g.config.Unit
	switch asked := m.ReplayInstruction; {
	case len(m.Units) > 1:
		return errManyUnits
	case asked != boe3.ReplayAll && asked != boe3.ReplaySkip && asked != boe3.ReplayFail:
		return errReplayInstruction
	case asked == boe3.ReplayFail && !listed:
		return errUnitNotListed
	}
	g.request = boe.LoginRequest{Username: m.SessionID, SessionSubID: m.SessionSubID, Password: m.Password}
	g.request.Resume(m.ReplayInstruction == boe3.ReplayAll, m.Units...)
	return nil
}

var versionNames = [...]string{exchange.BOE: "BOE2", exchange.BOE3: "BOE3"}

// checkVersion keeps a day's messages in one version, since they are replayed as the bytes first sent.
// It takes nil for a session that has never logged in.
func (g *Gateway) checkVersion(c *Conn, s *session) refusal {
	if s == nil || s.conn != nil || s.protocol == c.protocol {
		return refusal{}
	}
	g.link.Settle() // a report may be on its way
	if g.sent(s).Last() == 0 {
		return refusal{}
	}
	return refusal{boe.LoginBadSession, fmt.Sprintf("the session has used %s today: use another SessionSubID", versionNames[s.protocol])}
}
