package replay

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"lowlat/internal/scenario/input"
)

// The types of block that a replay needs.
const (
	interfaceBlock    = 1
	oldPacketBlock    = 2
	simplePacketBlock = 3
	packetBlock       = 6
	sectionBlock      = 0x0a0d0d0a
)

// checkedBlocks hands on a pcapng file's blocks once their lengths are known to be sound, since pcapgo allocates whatever they say.
// It drops the blocks that a replay does not need.
type checkedBlocks struct {
	file  *input.File
	order binary.ByteOrder
	left  int64 // of the current block
}

func (b *checkedBlocks) Read(p []byte) (int, error) {
	for b.left == 0 {
		if err := b.nextBlock(); err != nil {
			return 0, err
		}
	}
	n, err := b.file.Read(p[:min(int64(len(p)), b.left)])
	b.left -= int64(n)
	return n, err
}

func (b *checkedBlocks) nextBlock() error {
	const frame, packetFrame = 12, 32 // the bytes around a block's body, and around a packet
	var head [24]byte
	if copy(head[:], b.file.Head(len(head))) < frame {
		b.left = math.MaxInt64 // pcapgo tells the end from a cut
		return nil
	}
	if string(head[:4]) == pcapngMagic {
		if b.order = binary.LittleEndian; head[8] == 0x1a {
			b.order = binary.BigEndian
		}
	}
	length, captured, room := int64(b.order.Uint32(head[4:])), int64(0), int64(maxFrame)
	if length < frame || length%4 != 0 {
		return fmt.Errorf("the capture is damaged: a block claims %d bytes", length)
	}
	switch b.order.Uint32(head[:]) {
	case sectionBlock, interfaceBlock:
	case packetBlock, oldPacketBlock:
		captured, room = int64(b.order.Uint32(head[20:])), min(room, length-packetFrame)
	case simplePacketBlock:
		captured = int64(b.order.Uint32(head[8:]))
	default:
		if _, err := io.CopyN(io.Discard, b.file, length); err != nil {
			return fmt.Errorf("the capture is cut short or damaged, in a block that claims %d bytes: %s", length, err.Error())
		}
		return nil
	}
	if captured > room {
		return fmt.Errorf("the capture is damaged: a packet claims %d bytes, and there is room for %d", captured, max(0, room))
	}
	b.left = length
	return nil
}
