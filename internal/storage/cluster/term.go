package cluster

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/marketdata/pitchcodec"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/journal"
	"lowlat/internal/unit"
)

const (
	// An entry leaves as soon as it has this much, so that several are on their way while the first is applied.
	entryBytes   = 48 << 10
	mostInFlight = 64

	// A quiet leader sends a Tick after this long, whose hash has its last commands checked.
	checkAfter = time.Second
)

// ErrDeposed says that the node no longer leads.
var ErrDeposed = errors.New("this node is no longer the leader")

// Term is one spell of leading. It is the engine.State of the node's matching thread.
type Term struct {
	Unit    *unit.Unit
	Streams *stream.Set
	Note    []byte // the last that any leader left

	raft    *raft.Raft
	epoch   uint64
	replica *replica
	recent  recentFeed

	proposed  chan raft.ApplyFuture
	committed chan *entry
	played    chan outcome
	ended     chan struct{}
	ending    sync.Once
	over      atomic.Bool
	returned  chan struct{}
	whole     bool // set before returned is closed

	// The rest is the matching thread's.
	open     heading
	records  []byte
	next     uint64 // the number of the next input
	inFlight int
	playing  bool
	refused  core.Reason
	checkAt  int64 // 0 if all has been checked
}

type outcome struct {
	hash uint64
	err  error
}

func newTerm(r *raft.Raft, epoch uint64) *Term {
	return &Term{
		raft: r, epoch: epoch, proposed: make(chan raft.ApplyFuture, mostInFlight), committed: make(chan *entry),
		played: make(chan outcome), ended: make(chan struct{}), returned: make(chan struct{}),
	}
}

// watch ends the Term at the first proposal that fails.
func (t *Term) watch() {
	for {
		select {
		case future := <-t.proposed:
			if future.Error() != nil {
				t.end()
			}
		case <-t.ended:
			return
		}
	}
}

// Apply puts an input on its way to the log. It takes effect in Commit, or at once if its sender needs an answer.
func (t *Term) Apply(in *engine.Input) core.Reason {
	if len(t.records) >= entryBytes || in.Time != t.open.Time {
		t.propose()
	}
	if len(t.records) == 0 {
		t.open = heading{Kind: commands, Epoch: t.epoch, First: t.next, Time: in.Time}
	}
	t.records = journal.AppendRecord(t.records, uint8(in.Kind), uint16(in.Port), in.Data[:in.Len])
	t.next++
	switch t.checkAt = in.Time + int64(checkAfter); in.Kind {
	case engine.Tick:
		t.checkAt = 0
	case engine.Steer, engine.Kill, engine.Scripted:
		t.Commit()
		return t.refused
	}
	return 0
}

func (t *Term) propose() {
	if len(t.records) == 0 {
		return
	}
	if t.inFlight == mostInFlight {
		t.playNext()
	}
	if t.inFlight == 0 {
		t.open.Hash = t.replica.hash()
	}
	if t.inFlight++; !t.Over() {
		select {
		case t.proposed <- t.raft.Apply(t.open.with(t.records), 0):
		case <-t.ended:
		}
	}
	t.records = t.records[:0]
}

// Commit returns when every input has been committed and applied, or the Term is over.
func (t *Term) Commit() {
	if t.playing {
		return // an Outbox is full, of what is committed already
	}
	for t.propose(); t.inFlight != 0; {
		t.playNext()
	}
}

func (t *Term) playNext() {
	if t.inFlight, t.refused = t.inFlight-1, engine.Uncommitted; t.Over() {
		return
	}
	select {
	case e := <-t.committed:
		var err error
		t.playing = true
		t.refused, err = t.replica.play(e)
		t.playing = false
		t.played <- outcome{t.replica.hash(), err}
	case <-t.ended:
	}
}

// offer is the machine's side of playNext.
func (t *Term) offer(e *entry) (_ outcome, taken bool) {
	select {
	case t.committed <- e:
		return <-t.played, true
	case <-t.ended:
		return outcome{}, false
	}
}

// Due is the Unit's, or the time for a check.
func (t *Term) Due() (unixNanos int64, pending bool) {
	due, pending := t.Unit.Due()
	if t.checkAt != 0 && (!pending || t.checkAt < due) {
		due, pending = t.checkAt, true
	}
	return due, pending && !t.Over()
}

// Overhear is the Unit's. What the listener is for takes effect within its Apply.
func (t *Term) Overhear(listener exchange.Listener) { t.Unit.Overhear(listener) }

// Recall gives the feed's last messages from before the Term.
func (t *Term) Recall(to pitchcodec.Publisher) { t.recent.each(to) }

// Leave replaces the Note, and returns once every later leader is sure to find it.
func (t *Term) Leave(text []byte) error {
	done := make(chan error, 1)
	go func() { done <- t.raft.Apply(heading{Kind: note, Epoch: t.epoch}.with(text), 0).Error() }()
	select {
	case err := <-done:
		if err == nil && !t.Over() {
			return nil
		}
	case <-t.ended:
	}
	t.end()
	return ErrDeposed
}

func (t *Term) end() {
	t.ending.Do(func() {
		t.over.Store(true)
		close(t.ended)
	})
}

// Over reports whether the Term has ended, after which it carries out no input.
func (t *Term) Over() bool { return t.over.Load() }

// Ended is closed when the Term is Over.
func (t *Term) Ended() <-chan struct{} { return t.ended }

// Return gives the Unit and the Streams back. Unless the Streams have all of the Unit's outputs, the node can only be closed.
func (t *Term) Return(whole bool) {
	t.end()
	t.whole = whole
	close(t.returned)
}
