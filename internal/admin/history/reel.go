package history

import "sync"

// A reel keeps the latest items of one kind, numbered from 1. One goroutine adds, and never waits. Others
// read what was added before their Mark, a chunk at a time; the writer passes over a chunk that is being read.
type reel[T any] struct {
	chunks []chunk[T]
	size   uint64 // of a chunk
	room   []T    // what is left of the chunk being filled
	last   uint64
	spare  []T // takes the items if every chunk is being read
}

type chunk[T any] struct {
	sync.RWMutex
	after uint64 // the number before that of its first item
	items []T    // nil until first used
	place []T
}

// mostChunks keeps a chunk short enough to read in microseconds.
const mostChunks = 64

// reelItems is the memory that a reel needs to hold the latest n items: those, the chunk being filled, and the spare.
func reelItems(n int) (items, chunkSize int) {
	chunkSize = max(1, n/mostChunks)
	return n + 2*chunkSize, chunkSize
}

func (r *reel[T]) init(memory []T, chunkSize int) {
	r.size, r.spare, memory = uint64(chunkSize), memory[:chunkSize], memory[chunkSize:]
	r.chunks = make([]chunk[T], len(memory)/chunkSize)
	for i := range r.chunks {
		r.chunks[i].place = memory[i*chunkSize:][:chunkSize]
	}
}

func (r *reel[T]) chunkAfter(number uint64) *chunk[T] {
	return &r.chunks[number/r.size%uint64(len(r.chunks))]
}

// add gives the item to fill in. Its number is then last.
func (r *reel[T]) add() *T {
	if len(r.room) == 0 {
		r.nextChunk()
	}
	item := &r.room[0]
	r.room = r.room[1:]
	r.last++
	return item
}

func (r *reel[T]) nextChunk() {
	for range r.chunks {
		c := r.chunkAfter(r.last)
		locked := c.TryLock()
		if locked {
			c.after, c.items, r.room = r.last, c.place, c.place
			c.Unlock()
			return
		}
		r.last += r.size
	}
	r.room = r.spare
}

// A span is the numbers above from, up to and including to.
type span struct{ from, to uint64 }

// back visits a span's items, newest first, until visit returns false. It reports whether it met none that had been overwritten.
func (r *reel[T]) back(s span, visit func(number uint64, item *T) bool) (whole bool) {
	for to := s.to; to > s.from; to = (to - 1) / r.size * r.size {
		more, kept := r.backInChunk(span{max(s.from, (to-1)/r.size*r.size), to}, visit)
		if !more || !kept {
			return kept
		}
	}
	return true
}

func (r *reel[T]) backInChunk(s span, visit func(number uint64, item *T) bool) (more, kept bool) {
	c := r.chunkAfter(s.from)
	c.RLock()
	defer c.RUnlock()
	switch after := s.from / r.size * r.size; {
	case c.after > after:
		return false, false
	case c.after < after || c.items == nil: // the writer passed over it
		return true, true
	}
	for number := s.to; number > s.from; number-- {
		if !visit(number, &c.items[number-1-c.after]) {
			return false, true
		}
	}
	return true, true
}
