// Package stream owns the sequenced frames that each port has been sent today, kept as sent for replay.
//
// A port's file is a row of fixed-size blocks. A block is whole frames, then zeros, and ends in its CRC-32C:
//
//	| frame 1 | frame 2 | ... | 0 0 | sum | frame 1365 | frame 1366 | ... | 0 | sum |
//	0                                     BlockBytes                                2*BlockBytes
//
// So a block starts with a header, and a binary search of those finds any sequence number with no
// index. The block being filled is in memory, and a full one stays there until the disk has taken it.
// A Set and its Streams belong to one thread. The files follow from the journal, and a recovery writes any block that they lack.
package stream

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"sync"

	"lowlat/internal/host/disk"
)

// BlockBytes is the size of a block, and the most that one Read gives.
const BlockBytes = 64 << 10

const (
	headerBytes = 10
	frameRoom   = BlockBytes - 4
)

// BOE3's header is longer, and has the sequence number further on.
const boe3Marker, boe3HeaderBytes = 0xB0, 12

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func frameBytes(frame []byte) int { return 2 + int(le.Uint16(frame[2:])) }

func sequence(frame []byte) uint32 {
	if frame[0] == boe3Marker {
		return le.Uint32(frame[8:])
	}
	return le.Uint32(frame[6:])
}

func sign(block []byte) {
	le.PutUint32(block[frameRoom:], crc32.Checksum(block[:frameRoom], castagnoli))
}

func whole(block []byte) bool {
	return le.Uint32(block[frameRoom:]) == crc32.Checksum(block[:frameRoom], castagnoli)
}

// ErrLost is the answer to a read of frames that could not be stored.
var ErrLost = errors.New("the frames could not be stored")

// Stream is one port's frames. Their sequence numbers count up from 1.
type Stream struct {
	set     *Set
	name    string
	opening sync.Mutex // the writer opens the file too
	file    disk.File  // nil until a block is written or read
	blocks  int64      // that are full
	tail    []byte
	last    uint32
	lost    uint32 // nothing up to this number can be replayed
}

// Last is the newest frame's sequence number, or 0.
func (s *Stream) Last() uint32 { return s.last }

// Keeps reports whether every frame above a sequence number can be read.
func (s *Stream) Keeps(after uint32) bool { return after >= s.lost }

// Append adds the next frames, up to the one with a sequence number. A disk that fails must not stop trading, so there is no error.
func (s *Stream) Append(frames []byte, last uint32) {
	for len(s.tail)+len(frames) > frameRoom {
		if size := frameBytes(frames); len(s.tail)+size <= frameRoom {
			s.tail, s.last, frames = append(s.tail, frames[:size]...), sequence(frames), frames[size:]
		} else {
			s.seal()
		}
	}
	s.tail, s.last = append(s.tail, frames...), last
}

func (s *Stream) seal() {
	full := block{stream: s, index: s.blocks, last: s.last, data: s.tail[:BlockBytes]}
	clear(full.data[len(s.tail):])
	s.blocks++
	if s.set.comparing == nil {
		s.set.writer.put(full)
		s.tail = s.set.writer.empty()
		return
	}
	s.tail = s.tail[:0]
	s.set.err = cmp.Or(s.set.err, s.compare(full))
}

func (s *Stream) open() (err error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.file == nil {
		s.file, err = s.set.open(s.name)
	}
	return err
}

func (s *Stream) write(index int64, block []byte) error {
	if err := s.open(); err != nil {
		return err
	}
	_, err := s.file.WriteAt(block, index*BlockBytes)
	return err
}

// compare leaves a good block alone: that is what the member was sent. Any other waits for Confirm.
func (s *Stream) compare(full block) error {
	stored := s.set.comparing
	switch found, err := s.readStored(full.index, stored); {
	case err != nil:
		return err
	case !found:
		s.set.missing, s.tail = append(s.set.missing, full), s.set.writer.empty()
		return nil
	case !bytes.Equal(stored[:frameRoom], full.data[:frameRoom]):
		return fmt.Errorf("%s, offset %d: %w", s.set.folder.Path(s.name), full.index*BlockBytes, ErrDiffers)
	}
	return s.open() // for Snapshot to sync
}

// readStored reports whether the folder has a block, whole. It creates no file.
func (s *Stream) readStored(index int64, block []byte) (found bool, err error) {
	file, err := s.set.folder.Open(s.name)
	if err == nil {
		_, err = file.ReadAt(block, index*BlockBytes)
		err = errors.Join(err, file.Close())
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil && whole(block), err
}

// ErrDiffers is a replay of the journal that does not give the messages that were sent.
var ErrDiffers = errors.New("the journal does not give the messages that were sent")

// Read gives the frames above a sequence number, up to the end of their block, and the number of
// the last one. They lie in scratch or in the stream, and are valid until either is next used.
func (s *Stream) Read(after uint32, scratch *[BlockBytes]byte) (frames []byte, last uint32, err error) {
	switch {
	case after >= s.last:
		return nil, after, nil
	case !s.Keeps(after):
		return nil, after, ErrLost
	}
	block := s.tail
	if sequence(block) > after+1 {
		if block, err = s.load(after+1, scratch[:]); err != nil {
			return nil, after, fmt.Errorf("read %s: %w", s.name, err)
		}
	}
	frames, last = framesAbove(after, block)
	if len(frames) == 0 {
		return nil, after, fmt.Errorf("%s is damaged at sequence %d", s.name, after+1)
	}
	return frames, last, nil
}

// load reads the last block that starts at or below a sequence number.
func (s *Stream) load(wanted uint32, block []byte) ([]byte, error) {
	waiting, stored := s.set.writer.find(s, wanted, block)
	if waiting {
		return block[:frameRoom], nil
	}
	if err := s.open(); err != nil {
		return nil, err
	}
	low, high := int64(0), stored
	for high-low > 1 {
		middle := (low + high) / 2
		if _, err := s.file.ReadAt(block[:boe3HeaderBytes], middle*BlockBytes); err != nil {
			return nil, err
		}
		if sequence(block) <= wanted {
			low = middle
		} else {
			high = middle
		}
	}
	if _, err := s.file.ReadAt(block, low*BlockBytes); err != nil {
		return nil, err
	}
	if !whole(block) || sequence(block) > wanted {
		return nil, fmt.Errorf("it is damaged at offset %d", low*BlockBytes)
	}
	return block[:frameRoom], nil
}

func framesAbove(after uint32, block []byte) (frames []byte, last uint32) {
	start, end := 0, 0
	for rest := block; len(rest) >= headerBytes; rest = block[end:] {
		size := frameBytes(rest)
		if size < headerBytes || size > len(rest) || rest[0] == boe3Marker && size < boe3HeaderBytes {
			break
		}
		end += size
		last = sequence(rest)
		if last <= after {
			start = end
		}
	}
	return block[start:end], last
}
