// Package journal keeps the exchange's inputs, in order, in preallocated and checksummed segments.
// It does not know what an input means. Inputs are numbered from 0, over all segments.
//
// A segment is a header, then batches, then zeros. Integers are little-endian, sums CRC-32C.
//
//	header  | "lowlatJ\n" 8 | version 4 | salt 4 | first input 8 | revision 4 | sum of the 28 before 4 |
//	batch   | sum 4 | length 4 | first input 8 | time 8 | digest 4 | flags 1 | zero 3 | records | zeros to a multiple of 8 |
//	record  | kind 1 | port 2 | length 2 | data |
//
// The revision is that of the rules that the inputs were applied under. Version 1 has zero there, which stands for 1.
// A batch's length counts its 32 bytes of heading and its records. Its sum starts from the salt, so that no
// member's bytes can pass for a batch, and covers all of it after the sum itself. Its digest is the
// caller's summary of every output up to its end, if flag 1 is set. A clean stop adds a batch with no records.
//
// A bad batch is a torn tail if nothing good comes after it, and otherwise damage.
package journal

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"strconv"
	"strings"

	"lowlat/internal/host/disk"
)

// Version is the format of the segments that this package writes.
const Version = 2

const (
	magic        = "lowlatJ\n"
	headerBytes  = 32
	headingBytes = 32
	recordBytes  = 5
	hasDigest    = 1

	maxBatchBytes = 1 << 20
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func padded(n int) int { return (n + 7) &^ 7 }

// Record is one input.
type Record struct {
	Kind uint8
	Port uint16
	Data []byte
}

// AppendRecord encodes one input.
func AppendRecord(records []byte, kind uint8, port uint16, data []byte) []byte {
	return append(append(records, kind, byte(port), byte(port>>8), byte(len(data)), byte(len(data)>>8)), data...)
}

// CutRecord decodes the first input, if it is whole.
func CutRecord(records []byte) (first Record, rest []byte, whole bool) {
	if len(records) < recordBytes {
		return first, nil, false
	}
	end := recordBytes + int(le.Uint16(records[3:]))
	if end > len(records) {
		return first, nil, false
	}
	return Record{Kind: records[0], Port: le.Uint16(records[1:]), Data: records[recordBytes:end]}, records[end:], true
}

// DamageError says where a journal cannot be trusted.
type DamageError struct {
	File   string
	Offset int
	Cause  string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%s is damaged at offset %d: %s", e.File, e.Offset, e.Cause)
}

// Segment is one file of the journal.
type Segment struct {
	Name     string
	Index    uint64
	First    uint64 // the number of its first input
	Revision uint8
	salt     uint32
}

func segmentName(index uint64) string { return fmt.Sprintf("journal-%010d.log", index) }

func segmentIndex(name string) (uint64, bool) {
	index, err := strconv.ParseUint(strings.TrimSuffix(strings.TrimPrefix(name, "journal-"), ".log"), 10, 64)
	return index, err == nil && name == segmentName(index)
}

func (s Segment) appendHeader(to []byte) []byte {
	header := le.AppendUint32(le.AppendUint64(le.AppendUint32(le.AppendUint32(append(to, magic...), Version), s.salt), s.First), uint32(s.Revision))
	return le.AppendUint32(header, crc32.Checksum(header, castagnoli))
}

// Segments lists the segments that have been begun, in order. The rest, at the end, were only prepared.
func Segments(folder disk.Folder) (begun []Segment, unused []string, err error) {
	return listSegments(folder, Everything)
}

// Everything is beyond the end of any journal.
const Everything = math.MaxUint64

// listSegments stops at the first segment that starts at or after an input.
func listSegments(folder disk.Folder, before uint64) (begun []Segment, unused []string, err error) {
	names, err := folder.List()
	for _, name := range names {
		index, ours := segmentIndex(name)
		if !ours {
			continue
		}
		segment, isBegun, err := readHeader(folder, Segment{Name: name, Index: index})
		switch {
		case err != nil:
			return nil, nil, err
		case !isBegun:
			unused = append(unused, name)
		case segment.First >= before:
			return begun, nil, nil
		case len(unused) != 0:
			return nil, nil, &DamageError{folder.Path(unused[0]), 0, "it has no header, but later segments do"}
		default:
			begun = append(begun, segment)
		}
	}
	return begun, unused, err
}

func readHeader(folder disk.Folder, s Segment) (_ Segment, begun bool, err error) {
	data, err := load(folder, s.Name, headerBytes, nil)
	if err != nil {
		return s, false, err
	}
	if len(data) < headerBytes || string(data[:8]) != magic || le.Uint32(data[28:]) != crc32.Checksum(data[:28], castagnoli) {
		// The header is written, and in a disk journal synced, before anything else.
		if data, err = load(folder, s.Name, MaxSegmentBytes, nil); err != nil || allZero(data[min(headerBytes, len(data)):]) {
			return s, false, err
		}
		return s, false, &DamageError{folder.Path(s.Name), 0, "its header is not a journal's, or fails its checksum"}
	}
	if version := le.Uint32(data[8:]); version < 1 || version > Version {
		return s, false, fmt.Errorf("%s has format version %d, and this lowlat reads only 1 to %d", folder.Path(s.Name), version, Version)
	}
	s.salt, s.First, s.Revision = le.Uint32(data[12:]), le.Uint64(data[16:]), uint8(min(max(1, le.Uint32(data[24:])), math.MaxUint8))
	return s, true, nil
}

// Prune removes, oldest first, the segments that have only inputs before a number.
func Prune(folder disk.Folder, before uint64) error {
	segments, _, err := listSegments(folder, before+1)
	for ; err == nil && len(segments) > 1; segments = segments[1:] {
		err = folder.Remove(segments[0].Name)
	}
	return err
}
