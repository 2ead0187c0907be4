package load

import (
	"encoding/binary"
	"encoding/hex"
	"time"

	"lowlat/wire/boe"
)

// count tallies a message from the exchange. Fills, restatements and cancels that nobody
// asked for, such as of the rest of an IOC order, answer nothing.
func (g *generator) count(to *member, message boe.Message) {
	switch m := message.(type) {
	case *boe.OrderAcknowledgment:
		g.answer(to, enter, &m.ClOrdID, &g.tally.Acknowledged)
	case *boe.OrderModified:
		g.answer(to, modify, &m.ClOrdID, &g.tally.Modified)
	case *boe.OrderCancelled:
		if m.Reason == boe.ReasonUser {
			g.answer(to, cancel, &m.ClOrdID, &g.tally.Cancelled)
		}
	case *boe.OrderRejected:
		g.reject(to, enter, (*boe.Rejection)(m))
	case *boe.UserModifyRejected:
		g.reject(to, modify, (*boe.Rejection)(m))
	case *boe.CancelRejected:
		g.reject(to, cancel, (*boe.Rejection)(m))
	case *boe.OrderExecution:
		g.tally.Fills++
	}
}

func (g *generator) reject(to *member, v verb, m *boe.Rejection) {
	if g.tally.Rejects == 0 {
		g.tally.FirstReject = m.Text.String()
	}
	g.answer(to, v, &m.ClOrdID, &g.tally.Rejects)
}

func (g *generator) answer(to *member, v verb, id *boe.ClOrdID, total *uint64) {
	number, found := to.pending.answer(v, g.names.number(id))
	if !found {
		return
	}
	*total++
	g.tally.Answered++
	to.progressed, g.answeredAt = g.readAt, g.readAt
	due := g.due(to, number)
	if due < g.config.Warmup {
		return
	}
	g.tally.Measured++
	latency := g.readAt - due
	g.latency.record(latency)
	g.intervals.record(g.readAt-g.config.Warmup, latency)
	if len(g.members) > 1 {
		to.latency.record(latency)
	}
}

// names turns message numbers into ClOrdIDs and back: in hexadecimal, four bytes that tell this
// run from one that may have left orders open in the session, and six of the number.
type names struct{ run uint32 }

func newNames() names { return names{uint32(time.Now().UnixMilli())} }

func (n names) of(number uint64) (id boe.ClOrdID) {
	var raw [10]byte
	binary.BigEndian.PutUint64(raw[2:], number)
	binary.BigEndian.PutUint32(raw[:], n.run)
	hex.Encode(id[:], raw[:])
	return id
}

// number gives zero, which no message has, for an ID that is not of this run.
func (n names) number(id *boe.ClOrdID) uint64 {
	var raw [10]byte
	if _, err := hex.Decode(raw[:], id[:]); err != nil || binary.BigEndian.Uint32(raw[:]) != n.run {
		return 0
	}
	return binary.BigEndian.Uint64(raw[2:]) & (1<<48 - 1)
}
