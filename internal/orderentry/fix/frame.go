package fix

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/quickfixgo/quickfix"
)

const (
	soh          = "\x01"
	frameStart   = "8=FIX"
	longestLead  = len("8=FIXT.1.1|9=0000000000|")
	trailerBytes = len("10=000|")
)

var (
	errGarbled = errors.New("garbled message")
	errTooLong = errors.New("message too long")
)

// A frameReader cuts a stream into messages. quickfix's own bounds no length and checks no CheckSum.
type frameReader struct {
	in    *bufio.Reader
	limit int
}

func newFrameReader(from io.Reader, limit int) frameReader {
	return frameReader{bufio.NewReaderSize(from, limit), limit}
}

// next gives a message that quickfix can parse. After errGarbled it may be called again.
func (r frameReader) next() (*quickfix.Message, error) {
	frame, err := r.peek()
	var m *quickfix.Message
	if err == nil {
		m, err = parse(bytes.Clone(frame))
	}
	if err == nil {
		_, err = r.in.Discard(len(frame))
	} else if errors.Is(err, errGarbled) {
		r.skip()
	}
	return m, err
}

func (r frameReader) peek() ([]byte, error) {
	length, err := r.length()
	if err != nil {
		return nil, err
	}
	frame, err := r.in.Peek(length)
	if err != nil {
		return nil, err
	}
	end := length - trailerBytes
	if !bytes.HasPrefix(frame[end-1:], []byte(soh+"10=")) {
		return nil, fmt.Errorf("%w: BodyLength (9) does not lead to CheckSum (10)", errGarbled)
	}
	var sum byte
	for _, c := range frame[:end] {
		sum += c
	}
	if string(frame[end:]) != fmt.Sprintf("10=%03d"+soh, sum) {
		return nil, fmt.Errorf("%w: CheckSum (10) is not %03d", errGarbled, sum)
	}
	return frame, nil
}

// length reads no further than it must, since the member may be waiting for an answer.
func (r frameReader) length() (int, error) {
	for n := len(frameStart); n <= longestLead; n++ {
		lead, err := r.in.Peek(n)
		if err != nil {
			return 0, err
		}
		if !bytes.HasPrefix(lead, []byte(frameStart)) {
			break
		}
		if bytes.Count(lead, []byte(soh)) < 2 {
			continue
		}
		_, digits, _ := bytes.Cut(lead[:n-1], []byte(soh+"9="))
		body, err := strconv.ParseUint(string(digits), 10, 40)
		if err != nil {
			break
		}
		if length := n + int(body) + trailerBytes; length <= r.limit {
			return length, nil
		}
		return 0, fmt.Errorf("%w: BodyLength (9) is %d, and a whole message may have %d bytes", errTooLong, body, r.limit)
	}
	return 0, fmt.Errorf("%w: it must begin with BeginString (8) and BodyLength (9)", errGarbled)
}

// skip goes to where the next message may begin, within what has been read.
func (r frameReader) skip() {
	read, _ := r.in.Peek(r.in.Buffered())
	at := 1
	for at < len(read) && !bytes.HasPrefix([]byte(frameStart), read[at:min(at+len(frameStart), len(read))]) {
		at++
	}
	_, _ = r.in.Discard(at) // it is in the buffer
}

// parse recovers because quickfix panics on some input, such as an XmlDataLen that is too large.
func parse(frame []byte) (m *quickfix.Message, err error) {
	defer func() {
		if recover() != nil {
			m, err = nil, fmt.Errorf("%w: a length field is wrong", errGarbled)
		}
	}()
	m = quickfix.NewMessage()
	if quickfix.ParseMessage(m, bytes.NewBuffer(frame)) != nil { // its error could quote a password
		return nil, fmt.Errorf("%w: MsgType (35) is not third, or a field is not TAG=VALUE", errGarbled)
	}
	return m, nil
}

// seqNumOf stands in for quickfix's GetInt, which panics on an empty value.
func seqNumOf(m *quickfix.Message) (uint32, error) {
	number, err := strconv.ParseUint(textOf(&m.Header.FieldMap, tagMsgSeqNum), 10, 31)
	if err != nil {
		return 0, errors.New("MsgSeqNum (34) is missing or not a number")
	}
	return uint32(number), nil
}
