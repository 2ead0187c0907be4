package cluster

import (
	"encoding/binary"
	"fmt"
	"io"

	"lowlat/internal/exchange"
)

var le = binary.LittleEndian

const formatVersion = 2 // of entries and snapshots

type entryKind uint8

const (
	takeover entryKind = iota + 1 // begins an epoch; the body is a leader, as JSON
	commands                      // the body is inputs, as the journal has them
	note                          // the body is for the next leader to read
)

// An entry of Raft's log is a heading, the revision of the rules in a byte, and a body. Version 1 lacks the revision.
type heading struct {
	Version uint8
	Kind    entryKind
	Epoch   uint64 // the index of the proposer's takeover
	First   uint64 // the number of the first input
	Time    int64  // of every input
	Hash    uint64 // of the leader's state before the first input; 0 if it was still to apply earlier ones
}

const headingBytes = 34

type entry struct {
	heading
	revision exchange.Revision
	body     []byte
}

func (h heading) with(body []byte) []byte {
	h.Version = formatVersion
	data, _ := binary.Append(make([]byte, 0, headingBytes+1+len(body)), le, h) // fixed sizes cannot fail
	return append(append(data, byte(exchange.Latest)), body...)
}

func decodeEntry(data []byte) (e entry, err error) {
	if _, err := binary.Decode(data, le, &e.heading); err != nil {
		return e, err
	}
	if e.Version < 1 || e.Version > formatVersion || e.Kind < takeover || e.Kind > note {
		return e, fmt.Errorf("it is of kind %d in format %d, which this lowlat does not know", e.Kind, e.Version)
	}
	e.revision, e.body = exchange.First, data[headingBytes:]
	if e.Version >= 2 {
		if len(e.body) == 0 {
			return e, io.ErrUnexpectedEOF
		}
		e.revision, e.body = exchange.Revision(e.body[0]), e.body[1:]
	}
	return e, nil
}
