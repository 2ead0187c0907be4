package engine

import (
	"hash/crc32"

	"lowlat/internal/exchange"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Batcher fills an Outbox for the codecs. It lays a port's sequenced frames end to end
// in one slot, so that they are summed, copied and stored together.
type Batcher struct {
	Outbox
	Digest   uint32 // of every sequenced frame up to the last Seal. A replay that gives another has gone astray
	NoDigest bool   // spares a State that has no log the cost

	open *Output // the Sequenced slot that may take more
}

// Next takes a slot, with no Data yet.
func (b *Batcher) Next(kind OutputKind, port exchange.Port) *Output {
	b.Seal()
	out := b.Outbox.Next()
	out.Kind, out.Port, out.Len = kind, port, 0
	return out
}

// Sequenced gives the room for a frame, as an empty slice that must be filled to its capacity.
func (b *Batcher) Sequenced(port exchange.Port, sequence uint32, size int) []byte {
	out := b.open
	if out == nil || out.Port != port || int(out.Len)+size > MaxOutputBytes {
		out = b.Next(Sequenced, port)
		b.open = out
	}
	start := int(out.Len)
	out.Len, out.Last = uint16(start+size), sequence
	return out.Data[start : start : start+size]
}

// Seal completes the last slot. It must come before the slots are read.
func (b *Batcher) Seal() {
	if b.open != nil && !b.NoDigest {
		b.Digest = crc32.Update(b.Digest, castagnoli, b.open.Data[:b.open.Len])
	}
	b.open = nil
}
