package feed

import (
	"sync/atomic"

	"lowlat/ring"
	"lowlat/wire/pitch"
)

const (
	segmentBytes = 64<<10 - 64 // which with its other fields fills whole pages
	// minSpare segments are kept ready, so that the matching thread neither allocates nor touches a fresh page.
	minSpare, maxSpare = 48, 128
	// backlogBytes may be held beyond what gap requests need, for a keeper that is behind.
	backlogBytes = 256 << 20
)

// A segment holds whole messages with consecutive numbers, end to end. The matching thread fills it,
// and the history keeps it without a copy.
type segment struct {
	next     atomic.Pointer[segment]
	filled   atomic.Uint64 // messages in the high half, and bytes in the low
	resume   atomic.Uint32 // if messages after these were left out, the sequence number that follows them
	sequence uint32        // of the first message
	bytes    [segmentBytes]byte
}

// A queue is the matching thread's end of a chain of segments. It never waits: with no spare
// segment it makes one, and at the pool's limit it leaves messages out.
type queue struct {
	open   *segment
	filled uint64
	next   uint32 // the sequence number that may join the open segment; 0 if none may
	spare  *ring.Consumer[*segment]
	pool   *pool
}

// A pool bounds the segments that exist, and takes used ones back to the queue.
type pool struct {
	spare *ring.Producer[*segment] // under the keeper's lock
	made  atomic.Int64             // less those that were let go
	limit int64
}

func newQueue(history int) *queue {
	producer, consumer := ring.New[*segment](maxSpare)
	p := &pool{spare: producer, limit: int64((history+slack)*pitch.MaxMessageSize+backlogBytes) / segmentBytes}
	p.refill()
	return &queue{open: p.make(), spare: consumer, pool: p}
}

// add takes count messages, end to end.
func (q *queue) add(sequence uint32, count int, messages []byte) {
	if sequence != q.next || int(uint32(q.filled))+len(messages) > segmentBytes {
		s, ready := q.spare.Pop()
		if !ready {
			s = q.pool.make()
		}
		if s == nil {
			q.next = 0
			q.open.resume.Store(pitch.Advance(sequence, count))
			return
		}
		s.sequence = sequence
		q.open.next.Store(s)
		q.open, q.filled = s, 0
	}
	copy(q.open.bytes[uint32(q.filled):], messages)
	q.filled += uint64(count)<<32 | uint64(len(messages))
	q.next = sequence + uint32(count)
	q.open.filled.Store(q.filled)
}

// make gives nil at the limit.
func (p *pool) make() *segment {
	made := p.made.Add(1)
	if made > p.limit {
		p.made.Add(-1)
		return nil
	}
	return new(segment)
}

func (p *pool) refill() {
	for range minSpare - p.spare.Waiting() {
		s := p.make()
		if s == nil {
			return
		}
		clear(s.bytes[:]) // takes the page faults
		p.spare.Push(s)
	}
}

// reuse takes a segment that the queue has left and nobody reads.
func (p *pool) reuse(s *segment) {
	s.next.Store(nil)
	s.filled.Store(0)
	s.resume.Store(0)
	kept := p.spare.Push(s)
	if !kept {
		p.made.Add(-1)
	}
}
