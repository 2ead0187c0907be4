// Package boe3 encodes and decodes Cboe US Equities Binary Order Entry, version 3, in both directions.
// It owns the byte layouts and nothing of the session or the rules. The values of the fields are those of package boe.
// The layouts are second hand: they follow the Open Markets Initiative's transcription of version 1.0.14.
//
// Every message is one frame, little-endian, with each field at a fixed place:
//
//	B0 E3 | length u16 | type u16 | unit u8 | reserved u8 | sequence u32 | fields
//
// The length leaves out the two marker bytes. Split cuts a stream into frames, TypeOf says
// which struct to Decode one into, and Append writes one. None of them allocates, errors
// included, once the structs and buffers are reused. Decode keeps no reference to the frame.
// Times are Unix nanoseconds, and text is padded with NUL.
package boe3

import (
	"encoding/binary"
	"slices"

	"lowlat/wire/boe"
)

var le = binary.LittleEndian

// HeaderBytes is the size of the header, and so of the shortest frame.
const HeaderBytes = 12

const (
	firstMarker, secondMarker = 0xB0, 0xE3
	markerBytes               = 2
)

// The faults of a header. Any other is one of package boe's.
const (
	ErrStartMarker boe.FrameError = "message does not start with B0 E3"
	ErrLength      boe.FrameError = "MessageLength is under 10 or is not the message's length"
)

// Header holds the members of the header that do not follow from the message itself.
type Header struct {
	MatchingUnit   uint8  // zero except on sequenced messages from the exchange
	SequenceNumber uint32 // zero on unsequenced messages
}

// Split cuts the first frame off a stream. If more bytes are needed, frame is nil and rest is
// the whole stream. After ErrStartMarker or ErrLength the stream cannot be read further.
func Split(stream []byte) (frame, rest []byte, err error) {
	if len(stream) > 0 && stream[0] != firstMarker || len(stream) > 1 && stream[1] != secondMarker {
		return nil, stream, ErrStartMarker
	}
	if len(stream) < 4 {
		return nil, stream, nil
	}
	size := markerBytes + int(le.Uint16(stream[2:]))
	if size < HeaderBytes {
		return nil, stream, ErrLength
	}
	if size > len(stream) {
		return nil, stream, nil
	}
	return stream[:size:size], stream[size:], nil
}

// TypeOf gives the type of a frame from Split or Append.
func TypeOf(frame []byte) Type { return Type(le.Uint16(frame[4:])) }

// HeaderOf gives the header of a frame from Split or Append.
func HeaderOf(frame []byte) Header {
	return Header{MatchingUnit: frame[6], SequenceNumber: le.Uint32(frame[8:])}
}

// SetSequence renumbers a frame from Split or Append.
func SetSequence(frame []byte, sequence uint32) { le.PutUint32(frame[8:], sequence) }

// open checks that frame is one whole frame of type t and of the given size, and reads the header.
func (h *Header) open(frame []byte, t Type, size int) error {
	switch {
	case len(frame) < HeaderBytes:
		return boe.ErrShort
	case frame[0] != firstMarker || frame[1] != secondMarker:
		return ErrStartMarker
	case markerBytes+int(le.Uint16(frame[2:])) != len(frame):
		return ErrLength
	case TypeOf(frame) != t:
		return boe.ErrType
	case len(frame) < size:
		return boe.ErrShort
	case len(frame) > size:
		return boe.ErrTrailing
	}
	*h = HeaderOf(frame)
	return nil
}

// begin appends a header and room for the fields, all of which the caller must write.
func (h Header) begin(dst []byte, t Type, size int) (grown, frame []byte) {
	grown = slices.Grow(dst, size)[:len(dst)+size]
	frame = grown[len(dst):][:size]
	le.PutUint64(frame, firstMarker|secondMarker<<8|uint64(size-markerBytes)<<16|uint64(t)<<32|uint64(h.MatchingUnit)<<48)
	le.PutUint32(frame[8:], h.SequenceNumber)
	return grown, frame
}
