package fix

import (
	"bytes"
	"encoding/binary"
	"errors"
)

// SOH ends every field.
const SOH = 1

const (
	frameStart   = "8=FIX"
	lead         = "8=FIX.4.2\x019="
	longestLead  = len("8=FIXT.1.1|9=0000000000|")
	trailerBytes = len("10=000|")
)

// The ways in which a message is garbled. FIX has it ignored, and the next one shows the gap. No text quotes it, since it may hold a password.
var (
	ErrLead       = errors.New("garbled message: it must begin with BeginString (8) and BodyLength (9)")
	ErrBodyLength = errors.New("garbled message: BodyLength (9) does not lead to CheckSum (10)")
	ErrOverrun    = errors.New("garbled message: BodyLength (9) runs into the next message")
	ErrCheckSum   = errors.New("garbled message: CheckSum (10) is wrong")
	ErrField      = errors.New("garbled message: MsgType (35) is not third, or a field is not TAG=VALUE")
	ErrDataLength = errors.New("garbled message: a length field runs past its end")
)

// ErrTooLong is a message over the reader's limit, after which the stream cannot be followed.
var ErrTooLong = errors.New("BodyLength (9) is over the limit on a message")

// Split gives the size of the message that begins data, or 0 if it is not all there. With an error, the size is that of the bytes to skip.
func Split(data []byte, limit int) (size int, err error) {
	size, err = claimedSize(data)
	switch end := size - trailerBytes; {
	case err != nil:
	case size > limit:
		return len(data), ErrTooLong
	case size == 0 || size > len(data):
		return 0, nil
	case string(data[end-1:end+3]) != "\x0110=":
		err = ErrBodyLength
		if nextStart(data) < end {
			err = ErrOverrun
		}
	case [4]byte(data[end+3:]) != sumDigits(data[:end]):
		err = ErrCheckSum
	default:
		return size, nil
	}
	return nextStart(data), err
}

// claimedSize goes by BodyLength alone, so that a message that is too long is known before the rest of it comes.
func claimedSize(data []byte) (int, error) {
	head := data[:min(len(data), longestLead)]
	at := len(lead)
	if !bytes.HasPrefix(head, []byte(lead)) {
		if !couldStart(head) {
			return 0, ErrLead
		}
		version, rest, _ := bytes.Cut(head, []byte{SOH})
		at = len(version) + len("|9=")
		if len(rest) >= 2 && string(rest[:2]) != "9=" {
			return 0, ErrLead
		}
	}
	for i, body := at, 0; i < len(head); i++ {
		switch c := head[i]; {
		case c-'0' <= 9:
			body = min(body*10+int(c-'0'), 1<<27)
		case c == SOH && i > at:
			return i + 1 + body + trailerBytes, nil
		default:
			return 0, ErrLead
		}
	}
	if len(head) == longestLead {
		return 0, ErrLead
	}
	return 0, nil
}

func couldStart(data []byte) bool {
	n := min(len(data), len(frameStart))
	return string(data[:n]) == frameStart[:n]
}

// nextStart is where the next message may begin.
func nextStart(data []byte) int {
	at := 1
	for at < len(data) && !couldStart(data[at:]) {
		at++
	}
	return at
}

// sumDigits gives the value of CheckSum, with its SOH. It adds 32 bytes at a time, in four lanes that cannot overflow.
func sumDigits(data []byte) [4]byte {
	const lanes = 0x00FF_00FF_00FF_00FF
	pairs := func(at []byte) uint64 {
		word := binary.LittleEndian.Uint64(at)
		return word&lanes + word>>8&lanes
	}
	var wide uint64
	for ; len(data) >= 32; data = data[32:] {
		wide = wide&lanes + (pairs(data) + pairs(data[8:])) + (pairs(data[16:]) + pairs(data[24:]))
	}
	for ; len(data) >= 8; data = data[8:] {
		wide += pairs(data)
	}
	sum := byte(wide + wide>>16 + wide>>32 + wide>>48)
	for _, c := range data {
		sum += c
	}
	return [4]byte{'0' + sum/100, '0' + sum/10%10, '0' + sum%10, SOH}
}
