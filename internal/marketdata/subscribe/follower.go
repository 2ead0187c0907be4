package subscribe

import (
	"hash/maphash"
	"time"

	"lowlat/wire/pitch"
)

const (
	maxEarly   = 1 << 19 // messages held behind a gap
	remembered = 1 << 16 // messages whose repeats can be told from a restarted feed's
	// overtaken is how long a heartbeat may trail the messages sent after it.
	overtaken = 500 * time.Millisecond
)

// follower puts a feed in order. It has no I/O or clock: its Reader sets now and gives it events.
type follower struct {
	config  Config
	handler Handler
	status  Status
	now     time.Time

	unit   uint8
	heard  time.Time // of the latest datagram that showed the feed alive
	moved  time.Time // of the latest that was not all in the past
	cutOff error     // why blocks in shared memory have been missed since then
	seed   maphash.Seed
	past   []fingerprint // by sequence
	run
	recovery
	message numbered // kept here so that the Handler's view of it does not allocate
	unsent  bool     // Flush is owed
}

// run is what a restart of the feed discards.
type run struct {
	book    *pitch.Book
	next    uint32 // the sequence to apply next
	horizon uint32 // the first sequence not known to have been sent
	front   uint32 // the end of the latest live datagram, which a stray one cannot hold ahead as it can the horizon
	early   map[uint32]numbered
	begun   bool  // a sequence number has been heard
	lapped  bool  // the first heard was past 2^31, and so cannot be compared with next before a spin
	ended   bool  // the last message was End of Session
	fault   error // a message did not fit the book
}

type fingerprint struct{ sequence, hash uint32 }

type numbered struct {
	pitch.Message
	fingerprint
}

func newFollower(config Config) *follower {
	f := &follower{config: config, unit: config.Unit, seed: maphash.MakeSeed(), past: make([]fingerprint, remembered)}
	f.requests, f.spinWanted = make(chan pitch.Message, requestsPerSecond), make(chan uint32, 1)
	f.begin(new(pitch.Book), 0)
	f.status.Reason = f.doubt()
	return f
}

// begin takes a book that is current through a sequence, and forgets all else.
func (f *follower) begin(book *pitch.Book, through uint32) {
	next := pitch.Advance(through, 1)
	f.run = run{book: book, next: next, horizon: next, front: next, early: map[uint32]numbered{}}
	f.gap = gap{}
	f.status.Sequence = through
	clear(f.past)
}

func (f *follower) restart() {
	f.status.Restarts++
	f.begin(new(pitch.Book), 0)
	f.openGaps, f.spinObsolete = 0, f.spinning
	wasSynced := f.status.State == Synced
	if f.report("the feed has restarted"); !wasSynced && f.handler.State != nil {
		f.handler.State(f.book, f.status)
	}
}

func (f *follower) receive(datagram []byte, live bool) {
	block, err := pitch.ParseBlock(datagram)
	if err != nil {
		f.status.Malformed++
		return
	}
	if block.Sequence == 0 {
		if live && (block.Unit == f.unit || f.unit == 0) {
			f.heard = f.now
		}
		return
	}
	if !live && !f.begun || !f.follows(block.Unit) {
		return
	}
	if live && f.restarted(block) || f.contradicts(block) {
		f.restart()
	}
	if live {
		f.observe(block.Header)
	}
	for sequence := block.Sequence; ; sequence = pitch.Advance(sequence, 1) {
		raw := block.NextBytes()
		if raw == nil {
			return
		}
		f.take(sequence, raw)
	}
}

// follows settles on the first unit heard, until that falls silent.
func (f *follower) follows(unit uint8) bool {
	if f.config.Unit == 0 && unit != f.unit && (!f.begun || f.silent()) {
		if f.unit = unit; f.begun {
			f.restart()
		}
	}
	return unit == f.unit
}

func (f *follower) silent() bool { return f.now.Sub(f.heard) > f.config.Silence }

// restarted tells a feed that began again from repeats, where there is no fingerprint to go by.
func (f *follower) restarted(block pitch.Block) bool {
	switch idle := f.now.Sub(f.moved); {
	case block.Sequence == 1 && pitch.Distance(f.horizon, 1) > maxEarly: // too soon for the rollover
		return true
	case !f.begun || f.lapped || pitch.Distance(f.next, block.Sequence) >= 0:
		return false
	case block.Count == 0:
		return idle > overtaken
	default:
		return !f.remembers(block.Sequence) && (block.Sequence == 1 || idle > f.config.Silence)
	}
}

// contradicts reports whether a block gives another message for a sequence that was applied.
func (f *follower) contradicts(block pitch.Block) bool {
	for sequence := block.Sequence; pitch.Distance(f.next, sequence) < 0; sequence = pitch.Advance(sequence, 1) {
		raw := block.NextBytes()
		if raw == nil {
			break
		}
		if f.remembers(sequence) && f.past[sequence%remembered] != f.fingerprint(sequence, raw) {
			return true
		}
	}
	return false
}

func (f *follower) remembers(sequence uint32) bool {
	return f.past[sequence%remembered].sequence == sequence
}

func (f *follower) fingerprint(sequence uint32, raw []byte) fingerprint {
	return fingerprint{sequence, uint32(maphash.Bytes(f.seed, raw))}
}

// observe learns from a live header how far the feed has come.
func (f *follower) observe(header pitch.Header) {
	end := pitch.Advance(header.Sequence, int(header.Count))
	if !f.begun {
		f.begun, f.joinedLate = true, header.Sequence > requestCount
		if f.lapped = pitch.Distance(f.next, header.Sequence) < 0; f.lapped {
			f.horizon = end
		}
	}
	if !f.lapped && pitch.Distance(f.next, end) < 0 {
		return
	}
	f.heard, f.moved, f.front, f.cutOff = f.now, f.now, end, nil
	if pitch.Distance(f.horizon, header.Sequence) > 0 && f.status.State != Waiting {
		f.status.Gaps++
		f.openGaps++
	}
	if header.Count == 0 || pitch.Distance(f.horizon, end) > 0 {
		f.horizon = end
	}
}

func (f *follower) take(sequence uint32, raw []byte) {
	if f.holds(sequence) || !f.lapped && pitch.Distance(f.next, sequence) < 0 {
		f.status.Duplicates++
		return
	}
	_ = f.message.Decode(raw) // ParseBlock has checked it
	f.message.fingerprint = f.fingerprint(sequence, raw)
	if sequence == f.next && !f.lapped {
		f.apply()
		f.drain()
		return
	}
	if len(f.early) == maxEarly {
		clear(f.early) // what a spin will need is the newest
	}
	f.early[sequence] = f.message
}

func (f *follower) drain() {
	for f.holds(f.next) {
		f.message = f.early[f.next]
		delete(f.early, f.next)
		f.apply()
	}
}

func (f *follower) apply() {
	m := &f.message.Message
	update, err := f.book.Apply(m)
	if err != nil {
		f.fault = err
		f.report(f.doubt())
	} else if update.Cleared {
		f.fault = nil
	}
	f.past[f.next%remembered] = f.message.fingerprint
	f.ended, f.unsent = m.Type == pitch.EndOfSession, true
	f.status.Messages++
	f.status.Sequence = f.next
	caughtUp := f.horizon == f.next
	if f.next = pitch.Advance(f.next, 1); caughtUp {
		f.horizon = f.next
	}
	if f.handler.Message != nil {
		f.handler.Message(f.book, m, update)
	}
}

func (f *follower) behind() bool { return f.lapped || f.next != f.horizon }

// settle follows every event.
func (f *follower) settle() {
	f.pursue()
	f.report(f.doubt())
	if f.unsent && f.handler.Flush != nil {
		f.handler.Flush(f.book)
	}
	f.unsent = false
}

// doubt gives the reason not to trust the book, or "".
func (f *follower) doubt() string {
	switch {
	case f.cutOff != nil:
		return "the feed is cut off: " + f.cutOff.Error()
	case f.heard.IsZero():
		return "nothing heard from the feed yet"
	case f.silent():
		return "the feed is silent"
	case !f.begun:
		return "the feed is idle"
	case f.fault != nil:
		return "the feed contradicts itself (" + f.fault.Error() + ")" + f.obstacles()
	case f.behind() && (f.overdue || f.status.State != Synced && !f.keepingUp):
		return "messages are missing" + f.obstacles()
	case f.ended:
		return "the session has ended"
	}
	return ""
}

func (f *follower) report(doubt string) {
	before := f.status.State
	f.status.Reason = doubt
	if doubt == "" {
		f.status.State = Synced
	} else if before == Synced {
		f.status.State = Stale
	}
	if f.status.State != before && f.handler.State != nil {
		f.handler.State(f.book, f.status)
	}
}
