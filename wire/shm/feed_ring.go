package shm

import (
	"encoding/binary"
	"sync/atomic"

	"lowlat/wire/pitch"
)

const (
	feedBytes       = 1 << 20
	spinOffset      = 128
	feedHeaderBytes = 256
)

// feedRing is a feed's memory. Blocks lie end to end, and one that passes the end of the ring runs on
// into spare bytes, so that each is one copy. docs/shm.md has the layout.
type feedRing struct {
	memory                         []byte
	capacity                       uint64
	written, heartbeats, heartbeat *atomic.Uint64
}

func feedMemoryBytes(capacity int) int { return feedHeaderBytes + capacity + pitch.MaxDatagram }

func overlayFeed(memory []byte) feedRing {
	return feedRing{
		memory: memory, capacity: uint64(len(memory) - feedMemoryBytes(0)),
		written: word(memory), heartbeats: word(memory[8:]), heartbeat: word(memory[16:]),
	}
}

// at gives the memory from the block at a cursor on, which is at least pitch.MaxDatagram bytes.
func (f *feedRing) at(cursor uint64) []byte { return f.memory[feedHeaderBytes+cursor&(f.capacity-1):] }

func blockLength(block []byte) int { return int(binary.LittleEndian.Uint16(block)) }
