package ledger

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"

	"lowlat/internal/orderentry/fixcodec"
)

// namesLine is a line of sessions.txt: a session's SessionSubID in the journal, and its two IDs, quoted.
var namesLine = regexp.MustCompile(`^([0-9A-Z]{1,4}) ("(?:[^"\\]|\\.)+")/("(?:[^"\\]|\\.)*")\n$`)

func readNames(path string) (map[[4]byte]fixcodec.Identity, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	names, offset := map[[4]byte]fixcodec.Identity{}, 0
	for line := range strings.Lines(string(text)) {
		if !strings.HasSuffix(line, "\n") {
			break // torn, and so never used
		}
		parts := append(namesLine.FindStringSubmatch(line), "", "", "", "")
		compID, compErr := strconv.Unquote(parts[2])
		subID, subErr := strconv.Unquote(parts[3])
		if compErr != nil || subErr != nil {
			return nil, fmt.Errorf("%s is damaged at offset %d", path, offset)
		}
		var short [4]byte
		copy(short[:], parts[1])
		names[short], offset = fixcodec.Identity{CompID: compID, SubID: subID}, offset+len(line)
	}
	return names, nil
}

// A ledger's file is a run of records, little-endian:
//
//	CRC-32C of the rest 4 | length of the message 4 | kind 1 | next out 4 | next in 4 | reported 4 | the message
const (
	recordHeadBytes = 21
	maxMessageBytes = 1 << 18
)

type recordKind byte

const (
	sent        recordKind = iota + 2 // a message to the member; kind 1 only moves the position
	answered                          // likewise, which answers the request in hand
	requested                         // a message from the member, about to go to the matching thread
	startedOver                       // ResetSeqNumFlag
)

type record struct {
	kind     recordKind
	nextIn   uint32 // the member's MsgSeqNum
	reported uint32 // the last BOE message that had been put into FIX
	message  []byte
}

var (
	le           = binary.LittleEndian
	castagnoli   = crc32.MakeTable(crc32.Castagnoli)
	errBadRecord = errors.New("a record is cut short or fails its checksum")
)

func readRecord(from io.Reader) (record, error) {
	var head [recordHeadBytes]byte
	_, err := io.ReadFull(from, head[:])
	length := le.Uint32(head[4:])
	r := record{recordKind(head[8]), le.Uint32(head[13:]), le.Uint32(head[17:]), make([]byte, min(length, maxMessageBytes))}
	if err == nil {
		_, err = io.ReadFull(from, r.message)
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return r, err
	case err != nil || crc32.Update(crc32.Checksum(head[4:], castagnoli), castagnoli, r.message) != le.Uint32(head[:]):
		return r, errBadRecord
	}
	return r, nil
}

// A ledger is one session's file for one day. One that is missing is empty.
type ledger struct {
	file       *os.File
	start, end int64 // of the records since the last reset
	nextIn     uint32
	reported   uint32
	request    []byte // number nextIn, if that was stored
	settled    bool   // and answered
}

func openLedger(path string) (*ledger, error) {
	file, err := os.Open(path)
	l := &ledger{file: file, nextIn: 1}
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	}
	if err != nil {
		return nil, err
	}
	for in := bufio.NewReader(file); err == nil; {
		var r record
		if r, err = readRecord(in); err == nil {
			l.note(&r)
		}
	}
	if errors.Is(err, errBadRecord) {
		err = l.checkTail()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), l.close())
	}
	return l, nil
}

func (l *ledger) close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}

func (l *ledger) note(r *record) {
	l.end += int64(recordHeadBytes + len(r.message))
	if r.nextIn != l.nextIn || r.kind == startedOver {
		l.request, l.settled = nil, false
	}
	switch r.kind {
	case requested:
		l.request, l.settled = r.message, false
	case answered:
		l.settled = l.request != nil
	case startedOver:
		l.start = l.end
	}
	l.nextIn, l.reported = r.nextIn, r.reported
}

// checkTail takes a bad record for a write that never finished, unless a good one follows it.
func (l *ledger) checkTail() error {
	tail, err := io.ReadAll(io.NewSectionReader(l.file, l.end, 2*maxMessageBytes))
	for at := 0; at+recordHeadBytes <= len(tail); at++ {
		if int(le.Uint32(tail[at+4:])) > len(tail)-at {
			continue
		}
		if _, err := readRecord(bytes.NewReader(tail[at:])); err == nil {
			return fmt.Errorf("damaged at offset %d; without the file the session starts again from 1, and is sent the day's reports", l.end)
		}
	}
	return err
}

// eachSent visits the messages that can be resent, from MsgSeqNum 1 on.
func (l *ledger) eachSent(visit func(message []byte) error) error {
	in := bufio.NewReader(io.NewSectionReader(l.file, l.start, l.end-l.start))
	for at := l.start; at < l.end; {
		r, err := readRecord(in)
		if err == nil && (r.kind == sent || r.kind == answered) {
			err = visit(r.message)
		}
		if err != nil {
			return err
		}
		at += int64(recordHeadBytes + len(r.message))
	}
	return nil
}
