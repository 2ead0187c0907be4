package feed

import (
	"iter"
	"sync"

	"lowlat/wire/pitch"
)

const (
	// maxLag is how many messages an announced image may fall behind the feed and still be had.
	maxLag = 2 << 20
	// At stallLag the keeper waits for a spin that is being built, rather than let the history grow.
	stallLag = 4 * maxLag
	// Each poll applies a part of what is due, so that a second's messages do not come as one burst of work.
	minStride, strides = 2048, 16
)

// base is the book as it was no later than any image on offer. The history holds all that has happened since.
type base struct {
	mu       sync.Mutex // taken before the keeper's
	book     pitch.Book
	position position
	day      uint32
	span     []chunk
}

// An image is the body of a spin.
type image struct {
	point
	orders int
	blocks []byte
}

// follow moves the base book towards the oldest image on offer, or with none towards the end.
func (k *keeper) follow(end position) {
	b := &k.base
	if end-b.position > stallLag { // only this goroutine writes b.position
		b.mu.Lock()
	} else if !b.mu.TryLock() {
		return
	}
	defer b.mu.Unlock()
	k.mu.Lock()
	if h := &k.history; b.day != h.end.day {
		b.book, b.position, b.day = pitch.Book{}, h.dayStart, h.end.day
	}
	k.forget(b.position)
	to := k.stride()
	b.span = k.history.span(b.span[:0], b.position, to)
	k.mu.Unlock()
	if k.config.Spin.Addr != "" { // nothing else reads the book
		apply(&b.book, between(b.span, b.position, to))
	}
	b.position = to
}

// stride gives the position to which the base book goes next.
func (k *keeper) stride() position {
	from, end := k.base.position, k.history.end.position
	target := end
	for _, pinned := range k.pins {
		target = min(target, max(pinned, from))
	}
	due := target - from
	return max(from+min(due, max(minStride, due/strides)), end-min(end, maxLag))
}

// build makes the first of some images that can still be had, unless it is the one that the caller has.
func (k *keeper) build(choices []point, have *image) *image {
	b := &k.base
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, at := range choices {
		book, possible := k.bookAt(at, have)
		if book != nil {
			return encode(book, at, k.config.Unit)
		} else if possible {
			return have
		}
	}
	return nil
}

// bookAt gives no book where have will do. It needs the base's lock, under which no chunk after the base is dropped.
func (k *keeper) bookAt(at point, have *image) (book *pitch.Book, possible bool) {
	b := &k.base
	k.mu.Lock()
	from, sameDay := max(b.position, k.history.dayStart), b.day == at.day
	if possible = at.day == k.history.end.day && at.position >= from; !possible || have != nil && have.point == at {
		k.mu.Unlock()
		return nil, possible
	}
	span := k.history.span(nil, from, at.position)
	k.mu.Unlock()
	if sameDay && from == at.position {
		return &b.book, true
	}
	book = new(pitch.Book)
	if sameDay {
		describe(&b.book, true, func(m *pitch.Message) { _, _ = book.Apply(m) })
	}
	apply(book, between(span, from, at.position))
	return book, true
}

// apply does as a reader would, which can only pass over a message that does not fit its book.
func apply(book *pitch.Book, messages iter.Seq[[]byte]) {
	var m pitch.Message
	for message := range messages {
		if m.Decode(message) == nil {
			_, _ = book.Apply(&m)
		}
	}
}

// describe gives the messages that rebuild a book, with its orders in priority order.
func describe(book *pitch.Book, withSuspended bool, each func(*pitch.Message)) {
	m := pitch.Message{Type: pitch.Time, Seconds: book.Seconds()}
	each(&m)
	for symbol := range book.Instruments() {
		if symbol.Status != 0 && (withSuspended || symbol.Status != pitch.Suspended) {
			m = pitch.Message{Type: pitch.TradingStatus, Symbol: symbol.Symbol, Status: symbol.Status, RegSHO: symbol.RegSHO}
			each(&m)
		}
	}
	for order := range book.Orders() {
		m = order.Message()
		each(&m)
	}
}

func encode(book *pitch.Book, at point, unit uint8) *image {
	blocks := packer{limit: pitch.MaxDatagram, unit: unit, blocks: make([]byte, 0, book.Len()*(pitch.AddOrderShort.Size()+1))}
	message := make([]byte, 0, pitch.MaxMessageSize)
	describe(book, !accepting(book), func(m *pitch.Message) { blocks.add(0, m.Append(message)) })
	return &image{point: at, orders: book.Len(), blocks: blocks.blocks}
}

// accepting reports whether orders are taken in any symbol. Until they are, a spin lists the suspended symbols too.
func accepting(book *pitch.Book) bool {
	for symbol := range book.Instruments() {
		if symbol.Status != pitch.Suspended {
			return true
		}
	}
	return false
}
