// Package fixcodec is FIX 4.2 at the edge of the exchange.
//
//	gateway:  message ─▶ Parser ─▶ record ─┐
//	                                       ▼ the log
//	matching:                            Codec ─▶ Request ─▶ exchange ─▶ Event ─▶ Codec ─▶ Sent
//	gateway:                                                             message ◀─ Writer ◀─┘ and the resend stream
//
// Every message that takes a sequence number, in either direction, goes through the log as a record, the session's own included.
// So a session's numbers and all that it can resend follow from the log, after a crash and on every node of a cluster.
// A record has values and no text of FIX, so the Parser can be corrected without changing how an old log replays.
package fixcodec

import (
	"encoding/binary"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fields"
	"lowlat/internal/orderentry/fix"
)

var le = binary.LittleEndian

// Codec serves every FIX port of one Exchange, on the thread that owns that.
type Codec struct {
	exchange *exchange.Exchange
	fields   *fields.Reader
	outbox   *engine.Batcher
	numbers  []Numbers // by port

	request request // in hand
	warning string  // about it

	report Report
	writer Writer // of rejects
	body   [MaxBodyBytes]byte
}

// New makes the Codec of an Exchange.
func New(x *exchange.Exchange, outbox *engine.Batcher) *Codec {
	return &Codec{exchange: x, fields: fields.NewReader(x), outbox: outbox, numbers: make([]Numbers, x.Config().Ports)}
}

// Sent is a message to a member as its stream has it. The gateway adds the header, which differs when it is resent.
//
//	| "FX" | length of the rest 2 | MsgType 1 | 1 if packed, or 0 | place in the stream 4 | time 8 | body, or a packed Report |
type Sent []byte

const sentHeadBytes = 18

// MaxBodyBytes holds the body of any message to a member.
const MaxBodyBytes = min(engine.MaxOutputBytes-sentHeadBytes, engine.MaxInputBytes-saidHeadBytes)

// CutSent takes the first of a stream's frames.
func CutSent(frames []byte) (first Sent, rest []byte) {
	size := 2 + int(le.Uint16(frames[2:]))
	return frames[:size], frames[size:]
}

// Type is the MsgType.
func (s Sent) Type() fix.Type { return fix.Type(s[4]) }

// Place counts the stream's frames from 1. Numbers.Of makes it a MsgSeqNum.
func (s Sent) Place() uint32 { return le.Uint32(s[6:]) }

// Time is when the message was made, in Unix nanoseconds.
func (s Sent) Time() int64 { return int64(le.Uint64(s[10:])) }

func (s Sent) packed() []byte { return s[sentHeadBytes:] }

// Body gives the fields after a message's header. They hold until the Writer is next used.
func (w *Writer) Body(s Sent) []byte {
	if s[5] == 0 {
		return s.packed()
	}
	w.report.unpack(s)
	return w.Append(w.body[:0], &w.report)
}

// send gives a message the port's next number.
func (k *Codec) send(port exchange.Port, t fix.Type, time int64, body []byte) Sent {
	n := &k.numbers[port]
	n.Last++
	frame := k.outbox.Sequenced(port, n.Last, sentHeadBytes+len(body))[:sentHeadBytes+len(body)]
	le.PutUint64(frame, 'F'|'X'<<8|uint64(len(frame)-2)<<16|uint64(t)<<32)
	le.PutUint32(frame[6:], n.Last)
	le.PutUint64(frame[10:], uint64(time))
	copy(frame[sentHeadBytes:], body)
	return frame
}

func (k *Codec) sendReport(port exchange.Port, time int64) {
	k.send(port, fix.ExecutionReport, time, k.report.pack(k.body[:0]))[5] = 1
}
