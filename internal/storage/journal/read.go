package journal

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"slices"

	"lowlat/internal/host/disk"
)

// Batch is the inputs of one commit. It is valid only during the call that it is passed to.
type Batch struct {
	First     uint64 // the number of its first input
	Count     int
	Time      int64
	Digest    uint32
	HasDigest bool
	Revision  uint8
	File      string
	Offset    int

	records []byte
}

// Records gives each input with its number.
func (b *Batch) Records() iter.Seq2[uint64, Record] {
	return func(yield func(uint64, Record) bool) {
		record, rest, whole := CutRecord(b.records)
		for number := b.First; whole && yield(number, record); number++ {
			record, rest, whole = CutRecord(rest)
		}
	}
}

// End is where the good part of a journal stops.
type End struct {
	Next      uint64 // the number that the next input will have
	Segment   string // the last that was begun; empty if there is none
	Offset    int
	TornBytes int // after Offset: a write that was cut short
}

// Read passes on, in order, the batches of the inputs numbered from up to but not including to. Both must be
// where a batch starts or the journal ends; to may also be beyond its end. Read changes nothing.
// While a Writer is at work, to must be a number at which that has begun a new segment.
func Read(folder disk.Folder, from, to uint64, visit func(*Batch) error) (End, error) {
	segments, err := segmentsBetween(folder, from, to)
	if err != nil || len(segments) == 0 {
		return End{Next: from}, err
	}
	r := reader{folder: folder, from: from, to: to, visit: visit, end: End{Next: segments[0].First}}
	if r.end.Next > from {
		return r.end, &DamageError{folder.Path(segments[0].Name), 0, fmt.Sprintf("it starts at input %d, and those from %d are missing", r.end.Next, from)}
	}
	var data []byte
	for _, segment := range segments {
		if segment.First != r.end.Next || r.end.TornBytes != 0 {
			return r.end, r.damage(fmt.Sprintf("its good part ends before input %d, but %s goes on from %d", r.end.Next, segment.Name, segment.First))
		}
		if data, err = load(folder, segment.Name, MaxSegmentBytes, data); err == nil {
			err = r.read(segment, data)
		}
		if err != nil {
			return r.end, err
		}
	}
	if r.end.Next < from {
		return r.end, r.damage(fmt.Sprintf("it ends before input %d, but must reach %d", r.end.Next, from))
	}
	return r.end, nil
}

// segmentsBetween reads no header past the first segment that starts at to, since a Writer may be writing it.
func segmentsBetween(folder disk.Folder, from, to uint64) ([]Segment, error) {
	segments, _, err := listSegments(folder, to)
	for len(segments) > 1 && segments[1].First <= from {
		segments = segments[1:]
	}
	return segments, err
}

type reader struct {
	folder   disk.Folder
	from, to uint64
	visit    func(*Batch) error
	end      End
	batch    Batch
}

func (r *reader) damage(cause string) error {
	return &DamageError{r.folder.Path(r.end.Segment), r.end.Offset, cause}
}

func (r *reader) read(segment Segment, data []byte) error {
	r.end.Segment, r.end.Offset, r.batch.File = segment.Name, min(headerBytes, len(data)), r.folder.Path(segment.Name)
	r.batch.Revision = segment.Revision
	for r.end.Next < r.to {
		b := &r.batch
		length := b.decode(data[r.end.Offset:], segment.salt)
		switch b.Offset = r.end.Offset; {
		case length == 0:
			return r.tail(segment, data[r.end.Offset:])
		case b.First != r.end.Next:
			return r.damage(fmt.Sprintf("a batch starts at input %d, where %d is due", b.First, r.end.Next))
		case b.First >= r.from:
			if err := r.visit(b); err != nil {
				return err
			}
		case b.First+uint64(b.Count) > r.from:
			return r.damage(fmt.Sprintf("input %d is not the first of its batch", r.from))
		}
		r.end.Next, r.end.Offset = r.end.Next+uint64(b.Count), min(r.end.Offset+padded(length), len(data))
	}
	return nil
}

// tail looks at what follows a segment's last good batch.
func (r *reader) tail(segment Segment, rest []byte) error {
	written := lastNonZero(rest) + 1
	var later Batch
	for at := 8; at < written; at += 8 {
		if at+headingBytes <= len(rest) && le.Uint64(rest[at+8:])-r.end.Next < 1<<32 && later.decode(rest[at:], segment.salt) != 0 {
			return r.damage(fmt.Sprintf("a batch fails its checksum, and a good one follows at offset %d", r.end.Offset+at))
		}
	}
	if written > maxBatchBytes {
		return r.damage("more is unreadable than one write could have left")
	}
	r.end.TornBytes = written
	return nil
}

// decode gives the length of the batch that data starts with, or 0 if that is no good batch.
func (b *Batch) decode(data []byte, salt uint32) int {
	if len(data) < headingBytes {
		return 0
	}
	length := int(le.Uint32(data[4:]))
	if length < headingBytes || length > min(len(data), maxBatchBytes) || le.Uint32(data) != crc32.Update(salt, castagnoli, data[4:length]) {
		return 0
	}
	b.First, b.Time, b.Digest, b.HasDigest = le.Uint64(data[8:]), int64(le.Uint64(data[16:])), le.Uint32(data[24:]), data[28]&hasDigest != 0
	b.records, b.Count = data[headingBytes:length], 0
	at := 0
	for ; at+recordBytes <= len(b.records); b.Count++ {
		at += recordBytes + int(le.Uint16(b.records[at+3:]))
	}
	if at != len(b.records) {
		return 0
	}
	return length
}

// load reads up to limit bytes of a file into a buffer that it may reuse.
// It does not map the file, because a Writer may be about to shorten it.
func load(folder disk.Folder, name string, limit int64, buffer []byte) ([]byte, error) {
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	size, err := file.Size()
	if size = min(size, limit); err == nil {
		buffer = slices.Grow(buffer[:0], int(size))[:size]
		var n int
		if n, err = file.ReadAt(buffer, 0); errors.Is(err, io.EOF) {
			buffer, err = buffer[:n], nil
		}
	}
	return buffer, errors.Join(err, file.Close())
}

var zeros [4096]byte

func allZero(data []byte) bool { return lastNonZero(data) < 0 }

func lastNonZero(data []byte) int {
	for len(data) >= len(zeros) && bytes.Equal(data[len(data)-len(zeros):], zeros[:]) {
		data = data[:len(data)-len(zeros)]
	}
	return len(bytes.TrimRight(data, "\x00")) - 1
}
