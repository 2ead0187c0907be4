package feed

import (
	"iter"
	"sort"

	"lowlat/wire/pitch"
)

const chunkBytes = 64 << 10

// A position counts messages since the process began. Unlike a sequence number it never starts again.
type position uint64

// A point is the state of the feed between two messages.
type point struct {
	position position // of the next message
	last     uint32   // the sequence number of the one before; 0 at the start of a day
	day      uint32   // how often the numbers have started again
}

func (p point) next() uint32 { return pitch.Advance(p.last, 1) }

// A chunk holds whole messages, end to end. Bytes once written do not change until it is dropped.
type chunk struct {
	first    position
	messages []byte
}

// history is the latest messages. It reuses its chunks, so a feed that has filled it makes no garbage.
type history struct {
	end      point
	dayStart position
	chunks   []chunk
	spare    [][]byte
}

// expect starts a new day unless sequence follows on.
func (h *history) expect(sequence uint32) {
	if sequence != h.end.next() {
		h.end.last, h.dayStart = sequence-1, h.end.position
		h.end.day++
	}
}

// add takes count messages, end to end.
func (h *history) add(sequence uint32, count int, messages []byte) {
	h.expect(sequence)
	if n := len(h.chunks); n == 0 || len(h.chunks[n-1].messages)+len(messages) > chunkBytes {
		h.chunks = append(h.chunks, chunk{h.end.position, h.buffer()})
	}
	open := &h.chunks[len(h.chunks)-1]
	open.messages = append(open.messages, messages...)
	h.end.position += position(count)
	h.end.last = sequence + uint32(count) - 1
}

func (h *history) buffer() []byte {
	n := len(h.spare) - 1
	if n < 0 {
		return make([]byte, 0, chunkBytes)
	}
	buffer := h.spare[n]
	h.spare[n], h.spare = nil, h.spare[:n]
	return buffer[:0]
}

// drop lets go of what lies before a position, and keeps a few MiB of it for reuse.
func (h *history) drop(before position) {
	for len(h.chunks) > 1 && h.chunks[1].first <= before {
		if len(h.spare) < 2*ringBytes/chunkBytes {
			h.spare = append(h.spare, h.chunks[0].messages)
		}
		h.chunks[0], h.chunks = chunk{}, h.chunks[1:]
	}
}

// oldest is the first of today's messages that is still held.
func (h *history) oldest() position {
	if len(h.chunks) == 0 {
		return h.end.position
	}
	return max(h.dayStart, h.chunks[0].first)
}

// find gives the position of a sequence number, if it and the rest of count are among the latest within.
func (h *history) find(sequence uint32, count, within int) (position, bool) {
	behind := pitch.Distance(sequence, h.end.next())
	held := min(int(h.end.position-h.oldest()), within)
	return h.end.position - position(behind), sequence != 0 && max(count, 1) <= behind && behind <= held
}

// sequenceAt is the inverse of find.
func (h *history) sequenceAt(at position) uint32 {
	return pitch.Advance(h.end.next(), -int(h.end.position-at))
}

// span appends the chunks that hold the messages from one position up to another.
func (h *history) span(into []chunk, from, to position) []chunk {
	after := func(at position) int {
		return sort.Search(len(h.chunks), func(i int) bool { return h.chunks[i].first > at })
	}
	if from >= to {
		return into
	}
	return append(into, h.chunks[after(from)-1:after(to-1)]...)
}

// between gives the messages of a span.
func between(span []chunk, from, to position) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, c := range span {
			for at, rest := c.first, c.messages; len(rest) > 0 && at < to; at, rest = at+1, rest[rest[0]:] {
				if at >= from && !yield(rest[:rest[0]]) {
					return
				}
			}
		}
	}
}
