package gateway

import (
	"bytes"
	"fmt"
	"time"

	"lowlat/internal/orderentry/fix"
)

const (
	mostAhead = 1 << 13 // messages that are held beyond a gap
	// overrunPause lets a member that is resending anyway fill a gap unasked.
	overrunPause = 200 * time.Millisecond
)

// A gap is in the member's numbers. It is zero while there is none.
type gap struct {
	highest uint32            // number that has come
	asked   uint32            // the highest when the last Resend Request was sent
	askAt   time.Time         // to ask again, in case the resend was lost too
	held    map[uint32][]byte // empty for a message that has been acted on, and is only to be counted
	overrun bool              // the message in hand began within the BodyLength of a garbled one
}

// holdAhead keeps a message until its turn, and asks for those before it. One that an overrun has put in doubt is asked for too.
func (g *Gateway) holdAhead(c *Conn, number uint32, frame []byte) {
	f := c.fix
	if f.gap.held == nil {
		f.gap.held, f.gap.askAt = map[uint32][]byte{}, g.now.Add(overrunPause)
	}
	f.gap.highest = max(f.gap.highest, number)
	if _, again := f.gap.held[number]; again || f.gap.overrun {
		return
	}
	f.gap.held[number] = bytes.Clone(frame)
	switch {
	case len(f.gap.held) > mostAhead:
		g.dropFIX(c, fmt.Sprintf("more than %d messages came beyond the gap at MsgSeqNum %d", mostAhead, f.expected))
	case f.expected > f.gap.asked:
		g.askResend(c)
	}
}

func (g *Gateway) askResend(c *Conn) {
	f := c.fix
	f.gap.asked, f.gap.askAt = f.gap.highest, g.now.Add(f.interval)
	g.sayFIX(c, fix.ResendRequest, g.body().Uint(fix.BeginSeqNo, uint64(f.expected)).Uint(fix.EndSeqNo, 0))
}

// closeGap acts on the held messages whose turn has come, and asks again if there is another gap among them.
func (g *Gateway) closeGap(c *Conn) {
	f := c.fix
	for c.state == live {
		frame, held := f.gap.held[f.expected]
		if !held {
			break
		}
		delete(f.gap.held, f.expected)
		if len(frame) != 0 && g.fix.message.Parse(frame) == nil {
			g.act(c)
		} else {
			g.pass(c, f.expected)
		}
	}
	switch {
	case c.state != live:
	case f.expected > f.gap.highest:
		f.gap = gap{}
	case f.gap.asked != 0 && f.expected > f.gap.asked:
		g.askResend(c)
	}
}

var lowersNumber = fix.Fault{Reason: fix.OutOfRange, Whole: true, Text: "NewSeqNo (36) would lower the sequence number"}

// fillGap takes a Sequence Reset that stands for the messages from the expected one on.
func (g *Gateway) fillGap(c *Conn) {
	if next, _ := fix.Number(g.fix.message.Get(fix.NewSeqNo)); next > c.fix.expected {
		g.expect(c, next)
	} else {
		g.reject(c, c.fix.expected, lowersNumber)
	}
}

// resetExpected takes a Sequence Reset that is no gap fill. One that is not well formed is counted like any other message.
func (g *Gateway) resetExpected(c *Conn, number uint32) {
	switch next, _ := fix.Number(g.fix.message.Get(fix.NewSeqNo)); {
	case g.check(c).Exists():
		g.reject(c, number, g.check(c))
	case next < c.fix.expected:
		g.sayFIX(c, fix.Reject, g.body().Referring(&g.fix.message, number).Blaming(lowersNumber))
	default:
		g.expect(c, next)
	}
}
