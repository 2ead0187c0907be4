package fix

import (
	"encoding/binary"
	"strconv"
)

// Body is fields that are being written. Each method adds one, as append does, of a tag below 10,000.
type Body []byte

// prefixes has each indexed tag's digits and equals sign, and their number in the last byte.
var prefixes = func() (of [indexed]uint64) {
	for tag := range of {
		var text [8]byte
		text[7] = byte(len(append(strconv.AppendInt(text[:0], int64(tag), 10), '=')))
		of[tag] = binary.LittleEndian.Uint64(text[:])
	}
	return of
}()

// tag writes eight bytes, and keeps those that count.
func (b Body) tag(t Tag) Body {
	prefix := prefixes[t]
	return binary.LittleEndian.AppendUint64(b, prefix)[:len(b)+int(prefix>>56)]
}

func appendUint(b []byte, n uint64) []byte {
	switch {
	case n < 10:
		return append(b, '0'+byte(n))
	case n < 100:
		return append(b, '0'+byte(n/10), '0'+byte(n%10))
	case n < 1000:
		return append(b, '0'+byte(n/100), '0'+byte(n/10%10), '0'+byte(n%10))
	}
	return strconv.AppendUint(b, n, 10)
}

// Text is the way for all of a user's text into a message. FIX has no empty value and no escape for SOH,
// so it adds nothing for empty text, and a question mark for a byte that is not printable.
func (b Body) Text(t Tag, text []byte) Body {
	if len(text) == 0 {
		return b
	}
	b = b.tag(t)
	for _, c := range text {
		b = append(b, printable(c))
	}
	return append(b, SOH)
}

func printable(c byte) byte {
	if c-' ' > '~'-' ' {
		return '?'
	}
	return c
}

// Padded is Text for a value that ends at its first NUL. The field is not empty.
func (b Body) Padded(t Tag, field []byte) Body {
	if field[0] == 0 {
		return b
	}
	return b.padded(t, field)
}

func (b Body) padded(t Tag, field []byte) Body {
	b = b.tag(t)
	for _, c := range field {
		if c == 0 {
			break
		}
		b = append(b, printable(c))
	}
	return append(b, SOH)
}

// Raw adds a value that is known to be neither empty nor to hold SOH.
func (b Body) Raw(t Tag, value []byte) Body { return append(append(b.tag(t), value...), SOH) }

// Char is Text for one character. It adds nothing for zero.
func (b Body) Char(t Tag, c byte) Body {
	if c == 0 {
		return b
	}
	return append(b.tag(t), printable(c), SOH)
}

// Uint adds a whole number.
func (b Body) Uint(t Tag, n uint64) Body { return append(appendUint(b.tag(t), n), SOH) }

var powersOfTen = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}

// Decimal adds n units of 10^-places, with two to places decimals.
func (b Body) Decimal(t Tag, n int64, places int) Body {
	b = b.tag(t)
	size := uint64(n)
	if n < 0 {
		b, size = append(b, '-'), -size
	}
	if places == 4 && size%100 == 0 { // whole cents, with no division by a variable
		cents := size / 100 % 100
		return append(appendUint(b, size/10000), '.', '0'+byte(cents/10), '0'+byte(cents%10), SOH)
	}
	one := powersOfTen[places]
	b = appendUint(b, size/one)
	fraction := size % one
	for ; places > 2 && fraction%10 == 0; places-- {
		fraction /= 10
	}
	point := len(b)
	b = appendUint(b, powersOfTen[places]+fraction) // the leading 1 holds the point's place
	b[point] = '.'
	return append(b, SOH)
}

// Envelope puts the header and the trailer of one session's direction round a Body.
type Envelope struct {
	parties  Body
	calendar Calendar
}

// NewEnvelope leaves out the IDs that are empty.
func NewEnvelope(senderComp, senderSub, targetComp, targetSub string) Envelope {
	return Envelope{parties: Body(nil).Text(SenderCompID, []byte(senderComp)).Text(SenderSubID, []byte(senderSub)).
		Text(TargetCompID, []byte(targetComp)).Text(TargetSubID, []byte(targetSub))}
}

// Heading is what differs in the headers of one Envelope's messages.
type Heading struct {
	Type      Type
	Number    uint32
	Time      int64 // Unix nanoseconds
	FirstSent int64 // if it is not zero, the message is marked as a possible duplicate
}

// Append adds a whole message.
func (e *Envelope) Append(dst []byte, h Heading, body []byte) []byte {
	var room [10]byte
	number := appendUint(room[:0], uint64(h.Number))
	length := len("35=8|34=|52=|") + len(number) + len(e.parties) + stampBytes + len(body)
	if h.FirstSent != 0 {
		length += len("43=Y|122=|") + stampBytes
	}
	b := Body(append(appendUint(append(dst, lead...), uint64(length)), SOH, '3', '5', '=', byte(h.Type), SOH))
	b = append(b.Raw(MsgSeqNum, number), e.parties...).Raw(SendingTime, e.calendar.Format(h.Time))
	if h.FirstSent != 0 {
		b = b.Char(PossDupFlag, 'Y').Raw(OrigSendingTime, e.calendar.Format(h.FirstSent))
	}
	b = append(b, body...)
	sum := sumDigits(b[len(dst):])
	return append(append(b, "10="...), sum[:]...)
}
