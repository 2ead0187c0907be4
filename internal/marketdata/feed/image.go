package feed

import (
	"sync"

	"lowlat/wire/pitch"
)

const (
	// maxLag is how many messages an announced image may fall behind the feed and still be had.
	maxLag = 2 << 20
	// foldMessages is how many the base book takes at once. The more, the more orders come and go unseen.
	foldMessages = 1 << 17
)

// base is the book as it was no later than any image on offer. The history holds all that has happened since.
type base struct {
	mu       sync.Mutex // taken before the keeper's
	book     replica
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

// follow leaves the base book alone while a spin is being built, which moves it on itself.
func (k *keeper) follow() {
	free := k.base.mu.TryLock()
	if free {
		defer k.base.mu.Unlock()
		k.advance(foldMessages)
	}
}

// advance moves the base book, whose lock it needs, until it is less than least messages from its target.
func (k *keeper) advance(least position) {
	b, h := &k.base, &k.history
	k.mu.Lock()
	defer k.mu.Unlock()
	h.catchUp()
	if b.day != h.end.day {
		b.book, b.position, b.day = replica{}, h.dayStart, h.end.day
	}
	k.forget(b.position)
	target := k.target()
	for b.position+least <= target {
		to := min(target, b.position+foldMessages)
		b.span = h.span(b.span[:0], b.position, to)
		k.mu.Unlock()
		if k.config.Spin.Addr != "" { // nothing else reads the book
			b.book.fold(b.span, b.position, to)
		}
		k.mu.Lock()
		b.position = to
		k.forget(to)
		h.pool.refill()
	}
}

// target is the oldest image on offer, or with none the end.
func (k *keeper) target() position {
	end := k.history.end.position
	target := end
	for _, pinned := range k.pins {
		target = min(target, pinned)
	}
	return max(target, end-min(end, maxLag))
}

// build makes the first of some images that can still be had, unless it is the one that the caller has.
func (k *keeper) build(choices []point, have *image) *image {
	b := &k.base
	b.mu.Lock()
	defer b.mu.Unlock()
	k.advance(1)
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
		return &b.book.Book, true
	}
	later := new(replica)
	if sameDay {
		describe(&b.book.Book, true, later.apply)
	}
	later.fold(span, from, at.position)
	return &later.Book, true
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
