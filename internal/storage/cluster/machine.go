package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/raft"
)

// machine is Raft's state machine. It plays each committed entry on the replica, or has the Term do so.
type machine struct {
	archive *archive
	fail    func(error)
	shown   atomic.Pointer[progress]

	mutex   sync.Mutex
	replica *replica
	index   uint64 // of the last entry that Raft has given
	term    *Term  // that has the replica, or has yet to be seen to give it back
	recent  recentFeed
	retired bool // the replica is fit for nothing more
}

// progress is what any goroutine may know of the machine.
type progress struct {
	applied, hash uint64
	leader        leader
}

func (m *machine) adopt(r *replica) {
	m.replica, m.index, m.recent = r, r.snapshotAt, recentFeed{}
	r.Streams.GoLive()
	r.Streams.WriteBehind()
	r.Unit.Feed.Publish = m.recent.add
	m.shown.Store(&progress{m.index, r.hash(), r.Leader})
}

// Apply implements raft.FSM.
func (m *machine) Apply(log *raft.Log) any {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.index = log.Index; m.retired {
		return nil
	}
	shown := *m.shown.Load()
	if err := m.apply(log, &shown.hash); err != nil {
		m.retired = true
		m.fail(fmt.Errorf("entry %d of the log: %w", log.Index, err))
	} else if !m.retired {
		shown.applied, shown.leader = log.Index, m.replica.Leader
		m.shown.Store(&shown)
	}
	return nil
}

func (m *machine) apply(log *raft.Log, hash *uint64) error {
	if log.Type != raft.LogCommand {
		return nil
	}
	e, err := decodeEntry(log.Data)
	if err != nil {
		return err
	}
	if e.Kind == takeover {
		m.reclaim()
	}
	if play, err := m.replica.admit(log.Index, &e); !play {
		return err
	}
	if m.term != nil {
		if played, taken := m.term.offer(&e); taken {
			*hash = played.hash
			return played.err
		}
	}
	if m.reclaim(); m.retired {
		return nil
	}
	_, err = m.replica.play(&e)
	*hash = m.replica.hash()
	return err
}

// StoreConfiguration implements raft.ConfigurationStore, so that a change of members counts as applied.
func (m *machine) StoreConfiguration(index uint64, _ raft.Configuration) {
	m.Apply(&raft.Log{Index: index, Type: raft.LogConfiguration})
}

// lend gives the replica to a Term, unless another has begun since.
func (m *machine) lend(t *Term) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.reclaim(); m.retired || m.replica.Epoch != t.epoch {
		return false
	}
	r := m.replica
	t.Unit, t.Streams, t.Note, t.replica, t.next, t.recent = r.Unit, r.Streams, r.Note, r, r.Next, m.recent
	m.term, m.recent = t, recentFeed{}
	return true
}

// reclaim ends the Term, if there is one, and waits for the replica.
func (m *machine) reclaim() {
	t := m.term
	if t == nil {
		return
	}
	t.end()
	<-t.returned
	m.term, m.retired = nil, m.retired || !t.whole
	m.replica.Reclaim()
	m.replica.Unit.Feed.Publish = m.recent.add
}

// Snapshot implements raft.FSM. The work is done later, on a second replica, so that matching never waits for it.
func (m *machine) Snapshot() (raft.FSMSnapshot, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return &pendingSnapshot{m.archive, m.index}, nil
}

// Restore implements raft.FSM, for a snapshot from the leader.
func (m *machine) Restore(snapshot io.ReadCloser) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.reclaim(); m.retired {
		return errors.New("the node is stopping")
	}
	closed := m.replica.Close() // first, so that the memory is there for the next
	r, err := m.archive.read(snapshot)
	if err = cmp.Or(err, closed); err != nil {
		m.retired = true
		m.fail(fmt.Errorf("the leader's snapshot: %w", err))
		return err
	}
	m.adopt(r)
	return nil
}

func (m *machine) close() error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.reclaim()
	m.retired = true
	return m.replica.Close()
}
