// Package padding cuts off the zero bytes that real BOE clients send after a message's last field.
package padding

import (
	"bytes"
	"encoding/binary"
	"errors"

	"lowlat/wire/boe"
)

// Cut gives a frame's first size bytes as a frame of their own, in the memory of scratch.
// If there are no more, or any of the rest is not zero, it gives the frame as it is.
func Cut(scratch, frame []byte, size int) []byte {
	if len(frame) <= size || len(bytes.TrimLeft(frame[size:], "\x00")) != 0 {
		return frame
	}
	scratch = append(scratch[:0], frame[:size]...)
	binary.LittleEndian.PutUint16(scratch[2:], uint16(size-2))
	return scratch
}

// Decode is m.Decode, for a frame that may be padded. It allocates nothing if scratch has room for the message.
func Decode(m boe.Message, frame, scratch []byte) error {
	err := m.Decode(frame)
	if !errors.Is(err, boe.ErrTrailing) {
		return err
	}
	// Every field has been read by now, so the message's own length is where the padding begins.
	return m.Decode(Cut(scratch, frame, len(m.Append(scratch[:0]))))
}
