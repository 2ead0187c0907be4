package gateway

import (
	"fmt"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/padding"
	"lowlat/wire/boe"
)

const (
	loggedOutText   = "logged out on request"
	secondLoginText = "Login Request on a connection that is logged in"
)

// maxOrderBytes holds the longest valid order message.
const maxOrderBytes = 368

// read handles every whole frame, and keeps the rest for next time.
func (g *Gateway) read(c *Conn, data []byte) {
	if len(c.unread) > 0 {
		c.unread = append(c.unread, data...)
		data = c.unread
	}
	if c.fix != nil {
		g.readFIX(c, data)
		return
	}
	c.unread = append(c.unread[:0], g.readFrames(c, data)...)
	if len(c.unread) > maxWaitingBytes && c.state < joining {
		g.refuse(c, refusal{boe.LoginMalformed, fmt.Sprintf("more than %d bytes came before the Login Response", maxWaitingBytes)})
	}
}

func (g *Gateway) readFrames(c *Conn, data []byte) (unread []byte) {
	for c.state < closing && !c.loggingOut {
		frame, rest, err := c.split(data)
		switch {
		case err != nil:
			g.violation(c, err.Error())
		case tooLong(data, g.config.Limits.FrameBytes):
			g.violation(c, fmt.Sprintf("message is longer than %d bytes", g.config.Limits.FrameBytes))
		case frame == nil:
			return data
		case c.member() && c.protocol == exchange.BOE3:
			g.handleBOE3(c, frame)
		case c.member():
			g.handle(c, frame)
		default:
			if g.logIn(c, frame); c.state == checking || c.state == waiting {
				return data
			}
		}
		data = rest
	}
	return nil
}

// tooLong judges by MessageLength alone, so that the member hears before sending the rest.
func tooLong(data []byte, limit int) bool {
	return len(data) >= 4 && 2+int(data[2])+int(data[3])<<8 > limit
}

func (g *Gateway) violation(c *Conn, text string) {
	if c.member() {
		g.logOutAnswered(c, boe.LogoutViolation, text)
	} else {
		g.refuse(c, refusal{boe.LoginMalformed, text})
	}
}

func (g *Gateway) handle(c *Conn, frame []byte) {
	switch kind := boe.TypeOf(frame); kind {
	case boe.TypeNewOrder, boe.TypeCancelOrder, boe.TypeModifyOrder, boe.TypePurgeOrders:
		g.submit(c, frame)
	case boe.TypeClientHeartbeat:
		g.wellFormed(c, new(boe.ClientHeartbeat).Decode(padding.Cut(g.block[:], frame, boe.HeaderBytes)))
	case boe.TypeLogoutRequest:
		wellFormed := g.wellFormed(c, new(boe.LogoutRequest).Decode(padding.Cut(g.block[:], frame, boe.HeaderBytes)))
		if wellFormed {
			g.grantLogout(c)
		}
	case boe.TypeLoginRequest:
		g.violation(c, secondLoginText)
	default:
		g.violation(c, fmt.Sprintf("MessageType 0x%02X is not one that a member sends", uint8(kind)))
	}
}

func (g *Gateway) wellFormed(c *Conn, err error) bool {
	if err != nil {
		g.violation(c, err.Error())
	}
	return err == nil
}

func (g *Gateway) grantLogout(c *Conn) {
	g.link.Settle()
	if c.behind {
		c.loggingOut = true
		return
	}
	g.logOutAnswered(c, boe.LogoutUser, loggedOutText)
}

func (g *Gateway) submit(c *Conn, frame []byte) {
	if len(frame) > maxOrderBytes {
		frame = padding.Cut(g.unpadded[:], frame, maxOrderBytes) // so that it fits an input; the codec cuts the rest
	}
	if len(frame) > maxOrderBytes {
		g.violation(c, boe.ErrTrailing.Error())
		return
	}
	if !g.inSequence(c, frame) {
		return
	}
	kind := engine.Order
	if c.state == replaying {
		kind = engine.Refuse
	}
	g.hadOrders = true
	in := g.link.Next()
	in.Kind, in.Port, in.Len = kind, c.session.port, uint16(copy(in.Data[:], frame))
}

// inSequence counts a member's message. Numbers may skip, and 0 stands outside the count.
func (g *Gateway) inSequence(c *Conn, frame []byte) bool {
	s, number := c.session, c.sequenceOf(frame)
	if number != 0 && number <= s.received {
		g.violation(c, fmt.Sprintf("SequenceNumber %d is not above %d", number, s.received))
		return false
	}
	s.received = max(s.received, number)
	return true
}
