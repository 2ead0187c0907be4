package feed

import (
	"encoding/binary"

	"lowlat/wire/pitch"
)

// A packer lays messages out in blocks, end to end. The last block may be open for more.
type packer struct {
	blocks []byte
	open   int // where the open block starts; len(blocks) if there is none
	limit  int // of a block's bytes
	unit   uint8
	next   uint32 // the sequence number that may join the open block
}

// add starts a block where one is full or the numbers jump, as they do at the rollover. Sequence 0 is unsequenced.
func (p *packer) add(sequence uint32, message []byte) {
	size := len(p.blocks) - p.open
	if size == 0 || size+len(message) > p.limit || sequence != p.next || p.blocks[p.open+2] == pitch.MaxCount {
		p.open, size = len(p.blocks), pitch.HeaderSize
		p.blocks = pitch.Header{Unit: p.unit, Sequence: sequence}.Append(p.blocks)
	}
	p.blocks = append(p.blocks, message...)
	header := p.blocks[p.open:]
	binary.LittleEndian.PutUint16(header, uint16(size+len(message)))
	header[2]++
	p.next = sequence + min(sequence, 1)
}

// discard forgets the first n bytes, which are the finished blocks or all of them.
func (p *packer) discard(n int) {
	p.blocks, p.open = p.blocks[:copy(p.blocks, p.blocks[n:])], 0
}

// blockLength reads the first header of blocks that a packer made.
func blockLength(blocks []byte) int { return int(binary.LittleEndian.Uint16(blocks)) }

func firstHeader(blocks []byte) pitch.Header {
	return pitch.Header{Length: uint16(blockLength(blocks)), Count: blocks[2], Unit: blocks[3], Sequence: binary.LittleEndian.Uint32(blocks[4:])}
}

// sendBlocks writes one datagram a block.
func (s sender) sendBlocks(blocks []byte) {
	for len(blocks) > 0 {
		n := blockLength(blocks)
		s.send(blocks[:n])
		blocks = blocks[n:]
	}
}
