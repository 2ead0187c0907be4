package feed

import (
	"iter"
	"sort"

	"lowlat/wire/pitch"
)

// A position counts messages since the process began. Unlike a sequence number it never starts again.
type position uint64

// A point is the state of the feed between two messages.
type point struct {
	position position // of the next message
	last     uint32   // the sequence number of the one before; 0 at the start of a day
	day      uint32   // how often the numbers have started again
	lost     bool     // messages were left out of today's history, so the book is not known
}

func (p point) next() uint32 { return pitch.Advance(p.last, 1) }

// A chunk is what the history has seen of a segment. Those bytes do not change until it is dropped.
type chunk struct {
	first    position
	messages []byte
	segment  *segment
}

// history is the latest messages. It reuses its segments, so a feed that has filled it makes no garbage.
type history struct {
	end      point
	dayStart position
	chunks   []chunk // never none: the last is the one that the queue was last seen to fill
	pool     *pool
}

// expect starts a new day unless sequence follows on.
func (h *history) expect(sequence uint32) {
	if sequence != h.end.next() {
		h.end.last, h.end.lost, h.dayStart = sequence-1, false, h.end.position
		h.end.day++
	}
}

// catchUp takes all that the queue has been given.
func (h *history) catchUp() {
	for {
		open := &h.chunks[len(h.chunks)-1]
		s := open.segment
		next, resume, filled := s.next.Load(), s.resume.Load(), s.filled.Load() // each is final if one before it is set
		if end := open.first + position(filled>>32); end != h.end.position {
			h.end.last = pitch.Advance(h.end.last, int(end-h.end.position))
			h.end.position, open.messages = end, s.bytes[:uint32(filled)]
		}
		if resume != 0 {
			h.expect(resume)
			h.end.lost = true
		}
		if next == nil {
			return
		}
		h.expect(next.sequence)
		h.chunks = append(h.chunks, chunk{first: h.end.position, segment: next})
	}
}

// drop lets go of what lies before a position.
func (h *history) drop(before position) {
	for len(h.chunks) > 1 && h.chunks[1].first <= before {
		h.pool.reuse(h.chunks[0].segment)
		h.chunks[0], h.chunks = chunk{}, h.chunks[1:]
	}
}

// oldest is the first of today's messages that is still held.
func (h *history) oldest() position {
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
