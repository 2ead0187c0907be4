package gateway

import (
	"cmp"
	"time"

	"lowlat/internal/orderentry/fix"
	"lowlat/internal/orderentry/fixcodec"
)

const (
	// noEndSeqNo is how FIX before 4.2 asked for all, as some engines still do.
	noEndSeqNo = 999_999
	// resendsAtOnce are served between two polls. More are merged, so that a flood of them delays no other member.
	resendsAtOnce = 16
	// staleAfter is the age at which a message is sent with the time of sending, and not that of its making, lest the member reject it.
	staleAfter = 10 * time.Second
	// headerBytes is enough for the header and the trailer of most sessions.
	headerBytes = 160
)

// A resend is the MsgSeqNums that are yet to be sent again. New messages wait behind it.
type resend struct {
	next, last uint32 // none while next is 0
	skipped    uint32 // the first of those that the next gap fill stands for, or 0
	served     int    // since the last poll
}

// resending may be asked of a BOE connection's nil.
func (f *fixConn) resending() bool { return f != nil && f.resend.next != 0 }

// sendFIX puts the header on a message, and queues it for the end of the turn.
func (g *Gateway) sendFIX(c *Conn, h fix.Heading, body []byte) {
	if len(c.unsent)+headerBytes+len(body) > writeBytes {
		g.flush(c)
	}
	c.unsent = c.fix.envelope.Append(c.unsent, h, body)
	g.touch(c)
}

func (g *Gateway) forwardFIX(c *Conn, frames []byte) {
	now, numbers := g.now.UnixNano(), &c.session.numbers
	for len(frames) != 0 && (c.state == live || c.state == parting && c.replayed < c.fix.logoutPlace) {
		var m fixcodec.Sent
		m, frames = fixcodec.CutSent(frames)
		h := fix.Heading{Type: m.Type(), Number: numbers.Of(m.Place()), Time: m.Time()}
		if time.Duration(now-h.Time) > staleAfter {
			h.Time = now
		}
		c.replayed, c.fix.greeted = m.Place(), c.fix.greeted || h.Type == fix.Logon
		if c.fix.greeted { // a report that slips in before the Logon comes by resend
			g.sendFIX(c, h, g.fix.writer.Body(m))
		}
	}
}

// startResend takes the Resend Request in hand. What the member has yet to be sent comes afterwards, as new.
func (g *Gateway) startResend(c *Conn) {
	first, _ := fix.Number(g.fix.message.Get(fix.BeginSeqNo))
	last, _ := fix.Number(g.fix.message.Get(fix.EndSeqNo))
	g.link.Settle()
	sent := c.session.numbers.Of(c.replayed)
	if last == 0 || last == noEndSeqNo || last > sent {
		last = sent
	}
	r := &c.fix.resend
	first = max(first, 1)
	switch {
	case first > last:
		return
	case r.next == 0:
		r.next, r.last = first, last
	case first < r.next:
		r.next, r.last, r.skipped = min(first, cmp.Or(r.skipped, first)), max(r.last, last), 0
	default:
		r.last = max(r.last, last)
	}
	c.behind, g.busy, r.served = true, true, r.served+1
	if r.served <= resendsAtOnce {
		g.replay(c)
	}
}

// resendBlock sends the next part of a resend, and gives the bytes that it read.
func (g *Gateway) resendBlock(c *Conn) (read int) {
	r, numbers := &c.fix.resend, &c.session.numbers
	if r.next == 1 && numbers.Reset {
		r.skipped, r.next = 1, 2
	} else {
		frames, _, _ := g.readStream(c, numbers.PlaceOf(r.next)-1)
		for read = len(frames); len(frames) != 0 && r.next <= r.last; r.next++ {
			var m fixcodec.Sent
			m, frames = fixcodec.CutSent(frames)
			g.resendOne(c, m)
		}
	}
	if r.next > r.last {
		g.sendGapFill(c)
		r.next = 0
	}
	return read
}

func (g *Gateway) resendOne(c *Conn, m fixcodec.Sent) {
	r := &c.fix.resend
	if !m.Type().Resent() {
		r.skipped = cmp.Or(r.skipped, r.next)
		return
	}
	g.sendGapFill(c)
	g.sendFIX(c, fix.Heading{Type: m.Type(), Number: r.next, Time: max(g.now.UnixNano(), m.Time()), FirstSent: m.Time()}, g.fix.writer.Body(m))
}

func (g *Gateway) sendGapFill(c *Conn) {
	r, now := &c.fix.resend, g.now.UnixNano()
	if r.skipped != 0 {
		var body [32]byte
		g.sendFIX(c, fix.Heading{Type: fix.SequenceReset, Number: r.skipped, Time: now, FirstSent: now},
			fix.Body(body[:0]).Uint(fix.NewSeqNo, uint64(r.next)).Char(fix.GapFillFlag, 'Y'))
		r.skipped = 0
	}
}
