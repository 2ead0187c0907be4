package gateway

import (
	"errors"
	"fmt"
	"time"

	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
)

const (
	// readyAfter is when a member that has sent no order gets the first Heartbeat, for which Cboe's clients wait.
	readyAfter = time.Second

	// maxFIXWaitingBytes bounds what a member may send behind a Logon that is yet to be answered.
	maxFIXWaitingBytes = 1 << 20
	longestTestReqID   = fixcodec.MaxBodyBytes - len("112=|")
)

// fixLayer is what a Gateway has for all its FIX connections.
type fixLayer struct {
	sessions map[fixcodec.Identity]*session
	begun    bool

	message  fix.Message // in hand
	parser   fixcodec.Parser
	writer   fixcodec.Writer
	calendar fix.Calendar
	body     [fixcodec.MaxBodyBytes]byte
}

// fixConn is FIX's part of a Conn.
type fixConn struct {
	logon    FIXLogon
	envelope fix.Envelope
	interval time.Duration // HeartBtInt
	readyAt  time.Time     // zero once the first Heartbeat is not owed
	greeted  bool          // the Logon has been answered
	tested   bool          // a Test Request is out

	expected uint32 // the member's next MsgSeqNum
	gap      gap
	resend   resend

	logoutPlace uint32 // in the stream, once the exchange has been told of the end
	agreed      bool   // the member has sent its Logout too
}

func (g *Gateway) body() fix.Body { return g.fix.body[:0] }

// readFIX handles every whole message, and keeps the rest for next time.
func (g *Gateway) readFIX(c *Conn, data []byte) {
	for len(data) != 0 && c.state < closing && c.state != checking {
		size, err := fix.Split(data, g.config.Limits.FrameBytes)
		if size == 0 {
			break
		}
		if err == nil {
			err = g.fix.message.Parse(data[:size])
		}
		g.takeFIX(c, data[:size], err)
		if c.state == checking || c.state == waiting {
			break // the Logon is read again
		}
		data = data[size:]
	}
	if c.state >= closing {
		data = nil
	}
	c.unread = append(c.unread[:0], data...)
	if len(data) > maxFIXWaitingBytes {
		g.dropFIX(c, fmt.Sprintf("more than %d bytes came before the Logon was answered", maxFIXWaitingBytes))
	}
}

func (g *Gateway) takeFIX(c *Conn, frame []byte, err error) {
	switch {
	case err == nil && c.state == live:
		g.receiveFIX(c, frame)
	case err == nil && c.state == parting:
		g.receiveParting(c)
	case err == nil:
		g.logOn(c)
	case c.state < live:
		g.dropFIX(c, err.Error())
	case c.state == live && errors.Is(err, fix.ErrTooLong):
		g.expel(c, fmt.Sprintf("%v, which is %d bytes", err, g.config.Limits.FrameBytes))
	default:
		c.fix.gap.overrun = errors.Is(err, fix.ErrOverrun)
		g.refusals.Warn(g.now, "FIX message ignored", "session", c.session.identity, "cause", err)
	}
}

// receiveFIX judges a message as it arrives. One beyond a gap is acted on later.
func (g *Gateway) receiveFIX(c *Conn, frame []byte) {
	m, f := &g.fix.message, c.fix
	f.tested = false
	number, isNumber := fix.Number(m.Get(fix.MsgSeqNum))
	switch fault := g.checkSender(f); {
	case string(m.Value(m.Fields[0])) != beginString:
		g.pass(c, number)
		g.expel(c, "BeginString (8) must be "+beginString)
	case !isNumber:
		g.expel(c, errNoNumber.Error())
	case fault.Exists():
		g.reject(c, number, fault)
		g.expel(c, fault.Text)
	case m.Type.OfSession():
		g.takeSessionMessage(c, number, frame)
	default:
		g.takeInTurn(c, number, frame)
	}
	f.gap.overrun = false
	if f.gap.highest != 0 {
		g.closeGap(c)
	}
}

func (g *Gateway) takeInTurn(c *Conn, number uint32, frame []byte) {
	switch {
	case number > c.fix.expected:
		g.holdAhead(c, number, frame)
	case number < c.fix.expected:
		g.repeated(c, number)
	default:
		g.act(c)
	}
}

// checkSender finds the faults that end a session. A tag that is missing or empty is for fix.Message.Check.
func (g *Gateway) checkSender(f *fixConn) fix.Fault {
	m := &g.fix.message
	sender, target := m.Get(fix.SenderCompID), m.Get(fix.TargetCompID)
	if len(sender) != 0 && string(sender) != f.logon.CompID || len(target) != 0 && string(target) != f.logon.TargetCompID {
		return fix.Fault{Reason: fix.WrongCompID, Whole: true, Text: "CompID problem: they are not those of the Logon"}
	}
	sent, err := g.fix.calendar.Parse(m.Get(fix.SendingTime))
	if err == nil && !g.isNow(sent) {
		return fix.Fault{Reason: fix.WrongTime, Whole: true, Text: "SendingTime accuracy problem: it is 2 minutes off the exchange's clock"}
	}
	if err == nil && m.Flag(fix.PossDupFlag) {
		// A SendingTime in whole seconds may lie a moment before the first one.
		if first, err := g.fix.calendar.Parse(m.Get(fix.OrigSendingTime)); err == nil && first-sent >= int64(time.Second) {
			return fix.Fault{Reason: fix.WrongTime, Whole: true, Text: "SendingTime accuracy problem: OrigSendingTime is later"}
		}
	}
	return fix.Fault{}
}

// check finds the faults that cost only their message.
func (g *Gateway) check(c *Conn) fix.Fault {
	m, strict := &g.fix.message, c.verdict.profile.Strict
	if fault := m.Check(strict); fault.Exists() {
		return fault
	}
	if strict && m.Flag(fix.PossDupFlag) {
		return g.checkTime(fix.SendingTime).Or(g.checkTime(fix.OrigSendingTime))
	}
	return g.checkTime(fix.SendingTime)
}

func (g *Gateway) checkTime(tag fix.Tag) fix.Fault {
	m := &g.fix.message
	if _, err := g.fix.calendar.Parse(m.Get(tag)); err != nil {
		return m.Require(tag).Or(fix.Fault{Tag: tag, Reason: fix.WrongFormat, Text: "is not a UTC timestamp"})
	}
	return fix.Fault{}
}

// takeSessionMessage acts at once on those that do not wait for their turn.
func (g *Gateway) takeSessionMessage(c *Conn, number uint32, frame []byte) {
	m, f := &g.fix.message, c.fix
	switch {
	case m.Type == fix.Logout && (number >= f.expected || !m.Flag(fix.PossDupFlag)):
		g.pass(c, number)
		f.agreed = true
		g.logOutFIX(c, "")
	case m.Type == fix.SequenceReset && !m.Flag(fix.GapFillFlag): // its own number does not count
		g.resetExpected(c, number)
	case m.Type == fix.Logon && !m.Flag(fix.PossDupFlag) && (number >= f.expected || m.Flag(fix.ResetSeqNumFlag)):
		g.logOnAgain(c, number)
	case m.Type == fix.ResendRequest && (number >= f.expected || !m.Flag(fix.PossDupFlag)) && !g.check(c).Exists():
		g.pass(c, number)
		g.startResend(c) // or two sides that each have a gap would wait for each other
		if number > f.expected {
			g.holdAhead(c, number, nil)
		}
	default:
		g.takeInTurn(c, number, frame)
	}
}

func (g *Gateway) logOnAgain(c *Conn, number uint32) {
	switch err := c.fix.readTerms(&g.fix.message); {
	case err != nil:
		g.pass(c, number)
		g.expel(c, err.Error())
	case g.fix.message.Flag(fix.ResetSeqNumFlag):
		g.resetFIX(c, number)
	default:
		g.answerLogon(c, number)
	}
}

// repeated ignores a message that has come before, if it says so.
func (g *Gateway) repeated(c *Conn, number uint32) {
	if !g.fix.message.Flag(fix.PossDupFlag) {
		g.expel(c, tooLow(c.fix.expected, number))
	} else if fault := g.checkTime(fix.OrigSendingTime); fault.Exists() {
		g.reject(c, number, fault)
	}
}

// act takes the message that is expected.
func (g *Gateway) act(c *Conn) {
	m, f := &g.fix.message, c.fix
	switch fault := g.check(c); {
	case fault.Exists():
		g.reject(c, f.expected, fault)
	case m.Type == fix.NewOrder || m.Type == fix.CancelRequest || m.Type == fix.ReplaceRequest:
		g.submitFIX(c)
	case m.Type == fix.TestRequest && len(m.Get(fix.TestReqID)) > longestTestReqID:
		g.reject(c, f.expected, fix.Fault{Tag: fix.TestReqID, Reason: fix.OutOfRange, Text: "is too long to be sent back"})
	case m.Type == fix.TestRequest:
		g.answer(c, fix.Heartbeat, g.body().Raw(fix.TestReqID, m.Get(fix.TestReqID)))
	case m.Type == fix.SequenceReset:
		g.fillGap(c)
	case m.Type.OfSession():
		g.pass(c, f.expected)
	default:
		const unsupported = '3'
		g.answer(c, fix.BusinessReject, g.body().Referring(m, f.expected).Char(fix.BusinessRejectReason, unsupported).Raw(fix.Text, []byte("Unsupported Message Type")))
	}
}

func (g *Gateway) submitFIX(c *Conn) {
	f, in := c.fix, g.link.Next()
	g.hadOrders, f.readyAt = true, time.Time{}
	if fault := g.fix.parser.Parse(in, c.session.port, f.expected, &g.fix.message); fault.Exists() {
		fixcodec.Say(in, c.session.port, f.expected, fix.Reject, g.body().Referring(&g.fix.message, f.expected).Blaming(fault))
	}
	f.expected++
}

// pass counts a message that gets no answer, if it is the one that is expected.
func (g *Gateway) pass(c *Conn, number uint32) {
	if number == c.fix.expected {
		g.expect(c, number+1)
	}
}

func (g *Gateway) expect(c *Conn, next uint32) {
	fixcodec.Expect(g.link.Next(), c.session.port, c.fix.expected, next)
	c.fix.expected = next
}

// sayFIX sends a message by way of the log, which gives it its number.
func (g *Gateway) sayFIX(c *Conn, t fix.Type, body fix.Body) {
	c.spoke = g.now
	fixcodec.Say(g.link.Next(), c.session.port, 0, t, body)
}

// answer is sayFIX, and counts the message that is expected.
func (g *Gateway) answer(c *Conn, t fix.Type, body fix.Body) {
	c.spoke = g.now
	fixcodec.Say(g.link.Next(), c.session.port, c.fix.expected, t, body)
	c.fix.expected++
}

func (g *Gateway) reject(c *Conn, number uint32, fault fix.Fault) {
	body := g.body().Referring(&g.fix.message, number).Blaming(fault)
	if number == c.fix.expected {
		g.answer(c, fix.Reject, body)
	} else {
		g.sayFIX(c, fix.Reject, body)
	}
}

// attendFIX does for a member what is due to time passing.
func (g *Gateway) attendFIX(c *Conn) {
	f := c.fix
	f.resend.served = 0
	switch silent, patience := g.now.Sub(c.heard), f.interval*6/5; {
	case c.state == parting:
		g.part(c)
	case silent >= 2*patience:
		g.dropFIX(c, "no answer to a Test Request")
	case f.tested:
	case silent >= patience:
		f.tested = true
		g.sayFIX(c, fix.TestRequest, g.body().Raw(fix.TestReqID, []byte("TEST")))
	case f.gap.highest != 0 && !g.now.Before(f.gap.askAt):
		g.askResend(c)
	case g.now.Sub(c.spoke) >= f.interval || !f.readyAt.IsZero() && !g.now.Before(f.readyAt):
		f.readyAt = time.Time{}
		g.sayFIX(c, fix.Heartbeat, nil)
	}
}
