package load

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"time"

	"lowlat/wire/boe"
)

// count tallies a message from the exchange.
func (g *generator) count(to *member, r reply) {
	switch {
	case r.outcome == unasked:
	case r.outcome == filled:
		g.tally.Fills++
	case r.outcome == rejected:
		if g.tally.Rejects == 0 {
			g.tally.FirstReject = string(bytes.TrimRight(r.text, "\x00"))
		}
		g.answer(to, r, &g.tally.Rejects)
	case r.verb == enter:
		g.answer(to, r, &g.tally.Acknowledged)
	case r.verb == modify:
		g.answer(to, r, &g.tally.Modified)
	default:
		g.answer(to, r, &g.tally.Cancelled)
	}
}

func (g *generator) answer(to *member, r reply, total *uint64) {
	id := g.names.number(r.id)
	if id == 0 {
		return
	}
	number, found := to.pending.answer(r.verb, id)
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
func (n names) number(id []byte) uint64 {
	var raw [10]byte
	if len(id) != hex.EncodedLen(len(raw)) {
		return 0
	}
	if _, err := hex.Decode(raw[:], id); err != nil || binary.BigEndian.Uint32(raw[:]) != n.run {
		return 0
	}
	return binary.BigEndian.Uint64(raw[2:]) & (1<<48 - 1)
}
