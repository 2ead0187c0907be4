// Package stream owns the sequenced BOE frames that each port has been sent today, kept as sent for replay.
//
// A port's file is a row of fixed-size blocks. A block is whole frames, then zeros, and ends in its CRC-32C:
//
//	| frame 1 | frame 2 | ... | 0 0 | sum | frame 1365 | frame 1366 | ... | 0 | sum |
//	0                                     BlockBytes                                2*BlockBytes
//
// So a block starts with a header, and a binary search of those finds any sequence number with no
// index. Only the block being filled is in memory. A Set and its Streams belong to one thread.
package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"

	"lowlat/internal/host/disk"
)

// BlockBytes is the size of a block, and the most that one Read gives.
const BlockBytes = 64 << 10

const (
	headerBytes = 10
	frameRoom   = BlockBytes - 4

	// mostUnwritten bounds the blocks that wait in memory for a disk that is failing.
	mostUnwritten = 256
)

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

func frameBytes(frame []byte) int  { return 2 + int(le.Uint16(frame[2:])) }
func sequence(frame []byte) uint32 { return le.Uint32(frame[6:]) }

func whole(block []byte) bool {
	return le.Uint32(block[frameRoom:]) == crc32.Checksum(block[:frameRoom], castagnoli)
}

// ErrLost is the answer to a read of frames that could not be stored.
var ErrLost = errors.New("the frames could not be stored")

// Stream is one port's frames. Their sequence numbers count up from 1.
type Stream struct {
	set       *Set
	name      string
	file      disk.File // nil until a block is written or read
	blocks    int64     // that are full
	unwritten [][]byte  // the last of those
	tail      []byte
	last      uint32
	lost      uint32 // nothing up to this number can be replayed
}

// Last is the newest frame's sequence number, or 0.
func (s *Stream) Last() uint32 { return s.last }

// Keeps reports whether every frame above a sequence number can be read.
func (s *Stream) Keeps(after uint32) bool { return after >= s.lost }

// Append adds the next frame. A disk that fails must not stop trading, so there is no error.
func (s *Stream) Append(frame []byte) {
	if len(s.tail)+len(frame) > frameRoom {
		s.seal()
	}
	s.tail = append(s.tail, frame...)
	s.last = sequence(frame)
}

func (s *Stream) seal() {
	block := s.tail[:BlockBytes]
	clear(block[len(s.tail):])
	le.PutUint32(block[frameRoom:], crc32.Checksum(block[:frameRoom], castagnoli))
	if s.blocks, s.tail = s.blocks+1, block[:0]; s.set.comparing != nil {
		s.set.note(s.compare(s.blocks-1, block))
		return
	}
	s.unwritten = append(s.unwritten, block)
	err := s.writeOut()
	if s.set.note(err); err == nil {
		return
	}
	if s.tail = make([]byte, 0, BlockBytes); len(s.unwritten) > mostUnwritten {
		s.lost, s.unwritten = sequence(s.unwritten[1])-1, s.unwritten[1:]
	}
}

func (s *Stream) writeOut() error {
	for len(s.unwritten) != 0 {
		if err := s.write(s.blocks-int64(len(s.unwritten)), s.unwritten[0]); err != nil {
			return err
		}
		s.unwritten = append(s.unwritten[:0], s.unwritten[1:]...)
	}
	return nil
}

func (s *Stream) open() (err error) {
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
func (s *Stream) compare(index int64, block []byte) error {
	stored := s.set.comparing
	switch found, err := s.readStored(index, stored); {
	case err != nil:
		return err
	case !found:
		s.set.missing = append(s.set.missing, missingBlock{s, index, bytes.Clone(block)})
		return nil
	case !bytes.Equal(stored, block):
		return fmt.Errorf("%s, offset %d: %w", s.set.folder.Path(s.name), index*BlockBytes, ErrDiffers)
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
	for i := len(s.unwritten) - 1; i >= 0 && sequence(block) > after+1; i-- {
		block = s.unwritten[i][:frameRoom]
	}
	if sequence(block) > after+1 {
		if block, err = s.load(after+1, scratch[:]); err != nil {
			return nil, after, fmt.Errorf("read %s: %w", s.name, err)
		}
	}
	if frames, last = framesAbove(after, block); len(frames) == 0 {
		return nil, after, fmt.Errorf("%s is damaged at sequence %d", s.name, after+1)
	}
	return frames, last, nil
}

// load reads the last block that starts at or below a sequence number.
func (s *Stream) load(wanted uint32, block []byte) ([]byte, error) {
	if err := s.open(); err != nil {
		return nil, err
	}
	low, high := int64(0), s.blocks-int64(len(s.unwritten))
	for high-low > 1 {
		middle := (low + high) / 2
		if _, err := s.file.ReadAt(block[:headerBytes], middle*BlockBytes); err != nil {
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
		if size < headerBytes || size > len(rest) {
			break
		}
		end += size
		if last = sequence(rest); last <= after {
			start = end
		}
	}
	return block[start:end], last
}
