package fix

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// A ledger's file is a run of records, little-endian:
//
//	CRC-32C of the rest (4) | length of the message (4) | kind (1) | position (12) | the message
const (
	recordHeadBytes = 21
	maxMessageBytes = 1 << 18
)

type recordKind byte

const (
	counted     recordKind = iota + 1 // only the position has changed
	sent                              // a message to the member
	answered                          // likewise, which answers the request in hand
	requested                         // a message from the member, about to go to the matching thread
	startedOver                       // ResetSeqNumFlag
)

// A position is where a session stands after a record.
type position struct {
	nextOut, nextIn uint32 // MsgSeqNums
	reported        uint32 // the last BOE message that has been put into FIX
}

type record struct {
	kind recordKind
	position
	message []byte
}

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errBadRecord = errors.New("a record fails its checksum")
)

func (r *record) size() int64 { return int64(recordHeadBytes + len(r.message)) }

func (r *record) encode() []byte {
	b := make([]byte, 4, r.size())
	b = append(le.AppendUint32(b, uint32(len(r.message))), byte(r.kind))
	b = le.AppendUint32(le.AppendUint32(le.AppendUint32(b, r.nextOut), r.nextIn), r.reported)
	b = append(b, r.message...)
	le.PutUint32(b, crc32.Checksum(b[4:], castagnoli))
	return b
}

func readRecord(from io.Reader) (record, error) {
	var head [recordHeadBytes]byte
	if _, err := io.ReadFull(from, head[:]); err != nil {
		return record{}, err
	}
	length := le.Uint32(head[4:])
	if length > maxMessageBytes {
		return record{}, errBadRecord
	}
	r := record{recordKind(head[8]), position{le.Uint32(head[9:]), le.Uint32(head[13:]), le.Uint32(head[17:])}, make([]byte, length)}
	if _, err := io.ReadFull(from, r.message); err != nil {
		return record{}, err
	}
	if crc32.Update(crc32.Checksum(head[4:], castagnoli), castagnoli, r.message) != le.Uint32(head[:]) {
		return record{}, errBadRecord
	}
	return r, nil
}
