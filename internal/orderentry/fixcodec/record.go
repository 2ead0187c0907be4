package fixcodec

import (
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/fix"
)

// The Data of a FIX input is a record, little-endian. It is stored, so kinds and fields are only ever added at the end.
//
//	| kind 1 | the member's MsgSeqNum that it counts 4, or 0 | what its kind has |
//
// A record that would count a number out of turn is ignored, since one before it has been shed for want of room.
type recordKind uint8

const (
	counted   recordKind = iota + 1 // the number that is expected next 4
	said                            // MsgType 1 | time 8, or 0 for the input's | body
	arrived                         // ResetSeqNumFlag 1
	left                            // nothing
	ordered                         // this kind and the next three are requests; see request
	cancelled                       //
	replaced                        //
	purged                          //
	adopted                         // the last place in the stream 4 | the member's last MsgSeqNum 4
	recounted                       // ClOrdID 20 | shares 4 | value 8
)

const (
	recordHeadBytes = 5
	saidHeadBytes   = recordHeadBytes + 9
)

func (k recordKind) isRequest() bool { return ordered <= k && k <= purged }

func kindOf(in *engine.Input) recordKind { return recordKind(in.Data[0]) }
func numberOf(in *engine.Input) uint32   { return le.Uint32(in.Data[1:]) }

func begin(in *engine.Input, port exchange.Port, kind recordKind, number uint32) []byte {
	in.Kind, in.Port = engine.FIX, port
	return le.AppendUint32(append(in.Data[:0], byte(kind)), number)
}

func end(in *engine.Input, record []byte) { in.Len = uint16(len(record)) }

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}

// Expect makes in the record of a member's message that needs no answer, after which next is its number.
func Expect(in *engine.Input, port exchange.Port, number, next uint32) {
	end(in, le.AppendUint32(begin(in, port, counted, number), next))
}

// Say makes in the record of a message to the member. It counts the member's message that it answers, unless that is 0.
func Say(in *engine.Input, port exchange.Port, answers uint32, t fix.Type, body fix.Body) {
	SayAt(in, port, answers, t, 0, body)
}

// SayAt is Say for a message that was made at another time.
func SayAt(in *engine.Input, port exchange.Port, answers uint32, t fix.Type, unixNanos int64, body fix.Body) {
	end(in, append(le.AppendUint64(append(begin(in, port, said, answers), byte(t)), uint64(unixNanos)), body[:min(len(body), MaxBodyBytes)]...))
}

// Arrive makes in the record of a Logon. A reset takes number 1 of each side. The gateway is told the Numbers.
func Arrive(in *engine.Input, port exchange.Port, reset bool) {
	end(in, append(begin(in, port, arrived, 0), bit(reset)))
}

// Leave makes in the record after which the member is away. The gateway is told the Numbers.
func Leave(in *engine.Input, port exchange.Port) { end(in, begin(in, port, left, 0)) }

// Adopt makes in the record that starts a session's numbers behind what its stream has already.
func Adopt(in *engine.Input, port exchange.Port, last, received uint32) {
	end(in, le.AppendUint32(le.AppendUint32(begin(in, port, adopted, 0), last), received))
}

// Recount makes in the record of an exchange.Recount.
func Recount(in *engine.Input, o *exchange.Order, traded exchange.Traded) {
	end(in, le.AppendUint64(le.AppendUint32(append(begin(in, o.Port, recounted, 0), o.ClOrdID[:]...), uint32(traded.Qty)), traded.Value))
}

// Essential reports whether a record must be logged, however little room is left.
func Essential(in *engine.Input) bool { return kindOf(in) == arrived || kindOf(in) == left }

// NoRoom is why a request is rejected while the log cannot grow.
const NoRoom = "the exchange cannot store it: its disk is full or failing"

// Refuse marks the record of a request to be rejected with NoRoom.
func Refuse(in *engine.Input) { in.Data[recordHeadBytes] |= byte(noRoom) }

// Describe tells a record that is no request in words.
func Describe(in *engine.Input) string {
	switch kindOf(in) {
	case said:
		return "FIX: send a message of type " + string(rune(in.Data[recordHeadBytes]))
	case arrived:
		return "FIX: Logon"
	case left:
		return "FIX: the member has left"
	case adopted, recounted:
		return "FIX: take over the session's ledger"
	default:
		return "FIX: count a message that needs no answer"
	}
}

type flags uint8

const (
	possibleDuplicate flags = 1 << iota
	possibleResend
	byOrderID
	noRoom
)

// A request is what a record has of an order, a cancel, a replace or a purge:
//
//	| flags 1 | reason 1 | length 1, text | length 1, symbol |
//	| for a cancel or a replace: ClOrdID 20 | OrigClOrdID 20 | OrderID 8 | side 1 | length 1, suffix |
//	| but for a cancel: the order's fields, packed as BOE packs them |
type request struct {
	flags  flags
	reason exchange.Code // for which the Parser refuses it, or 0
	text   []byte

	// Of a new order, only a symbol that does not fit. Of a cancel or a replace, what it says of its order.
	symbol, suffix []byte
	side           byte

	clOrdID, origClOrdID exchange.ClOrdID
	orderID              uint64
}

func (q *request) has(flag flags) bool { return q.flags&flag != 0 }

// longestEcho bounds a value that is kept only to be sent back or compared.
const longestEcho = 64

func appendShort(record, text []byte, most int) []byte {
	text = text[:min(len(text), most)]
	return append(append(record, byte(len(text))), text...)
}

func (q *request) append(record []byte, kind recordKind) []byte {
	record = appendShort(appendShort(append(record, byte(q.flags), byte(q.reason)), q.text, 2*longestEcho), q.symbol, longestEcho)
	if kind == cancelled || kind == replaced {
		record = le.AppendUint64(append(append(record, q.clOrdID[:]...), q.origClOrdID[:]...), q.orderID)
		record = appendShort(append(record, q.side), q.suffix, longestEcho)
	}
	return record
}

func cutShort(data []byte) (text, rest []byte) {
	size := 1 + min(int(data[0]), 2*longestEcho)
	return data[1:size], data[size:]
}

// decode gives the packed fields. An input has room for any lengths, so it cannot fail.
func (q *request) decode(in *engine.Input) []byte {
	rest := in.Data[recordHeadBytes:]
	q.flags, q.reason = flags(rest[0]), exchange.Code(rest[1])
	q.text, rest = cutShort(rest[2:])
	q.symbol, rest = cutShort(rest)
	if kind := kindOf(in); kind == cancelled || kind == replaced {
		q.clOrdID, q.origClOrdID, q.orderID, q.side = exchange.ClOrdID(rest), exchange.ClOrdID(rest[20:]), le.Uint64(rest[40:]), rest[48]
		q.suffix, rest = cutShort(rest[49:])
	}
	return rest[:max(0, int(in.Len)-(len(in.Data)-len(rest)))]
}
