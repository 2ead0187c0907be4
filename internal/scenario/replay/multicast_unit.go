package replay

import (
	"cmp"
	"slices"
	"time"

	"lowlat/core/market"
	"lowlat/wire/pitch"
)

// reorderWindow is how many messages wait behind a gap for the other feed, or a gap reply, to fill it.
const reorderWindow = 1 << 14

// captured is a message and where it was found.
type captured struct {
	pitch.Message
	position int // its distance from the unit's first block, which unlike a sequence never rolls over
	packet   int
	time     time.Duration
}

// unit merges the copies of one unit's feed into one sequence.
type unit struct {
	origin  uint32
	held    []captured // by position
	playing bool       // until then even the first message may be yet to come
	next    int
	first   pitch.Message // that of sequence 1, if seen
	lossy   bool
	symbols map[market.Symbol]bool
}

func newUnit(origin uint32) *unit { return &unit{origin: origin, symbols: map[market.Symbol]bool{}} }

func (u *unit) position(sequence uint32) int {
	return u.next + pitch.Distance(pitch.Advance(u.origin, u.next), sequence)
}

// restartedBy reports whether a block is a new sequence 1, rather than a repeat, a straggler or the rollover.
func (u *unit) restartedBy(block pitch.Block) bool {
	var m pitch.Message
	if block.Sequence != 1 || !block.Next(&m) || u.position(1) > 0 {
		return false
	}
	if u.first.Type == 0 {
		return u.position(1) < -reorderWindow || u.playing
	}
	return m != u.first
}

// hold reports whether the message is new.
func (u *unit) hold(m *captured) bool {
	at, found := slices.BinarySearchFunc(u.held, m.position, func(held captured, position int) int { return cmp.Compare(held.position, position) })
	if found || u.playing && m.position < u.next {
		return false
	}
	u.held = slices.Insert(u.held, at, *m)
	return true
}

// release gives the first message held, if it is next or more than keep are waiting, and how many were lost before it.
func (u *unit) release(keep int) (m *captured, skipped int) {
	if len(u.held) == 0 || len(u.held) <= keep && (!u.playing || u.held[0].position != u.next) {
		return nil, 0
	}
	m, u.held = &u.held[0], u.held[1:]
	if u.playing {
		skipped = m.position - u.next
	}
	u.playing, u.next = true, m.position+1
	return m, skipped
}
