package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"

	"lowlat/core"
	"lowlat/internal/storage/store"
)

// ErrDiverged says that the same commands have given two nodes different states.
var ErrDiverged = errors.New("this node's state differs from the leader's")

// A leader names the node that began an epoch.
type leader struct {
	Node string `json:"node"`
	BOE  string `json:"boe"`
}

// reign is what the log says beside the exchange's state.
type reign struct {
	Epoch  uint64 `json:"epoch"`
	Leader leader `json:"leader"`
	Note   []byte `json:"note"`
}

// replica is the exchange as of some entry of the log.
type replica struct {
	reign
	*store.State
	snapshotAt uint64 // the last entry in the snapshot that it came from
}

// admit takes in an entry, and reports whether it has commands to play.
//
// Raft may refuse one proposal and take the next, or take one from a gateway of an earlier epoch.
// Such commands are passed over, so that what takes effect is always the start of what one gateway read.
func (r *replica) admit(index uint64, e *entry) (play bool, err error) {
	switch {
	case e.Kind == takeover:
		r.Epoch = index
		return false, json.Unmarshal(e.body, &r.Leader)
	case e.Epoch != r.Epoch:
		return false, nil
	case e.Kind == note:
		r.Note = e.body
		return false, nil
	}
	return e.First == r.Next, nil
}

func (r *replica) play(e *entry) (refused core.Reason, err error) {
	if own := r.hash(); e.Hash != 0 && e.Hash != own {
		return 0, fmt.Errorf("%w: before input %d its hash is %016x, and the leader's %016x", ErrDiverged, r.Next, own, e.Hash)
	}
	if err := r.Unit.Exchange.Follow(e.revision); err != nil {
		return 0, err
	}
	return r.Replay(e.Time, e.body)
}

// hash covers every sequenced message so far, and the counts that say what the next will be.
func (r *replica) hash() uint64 {
	orderID, execID := r.Unit.Exchange.LastIDs()
	book, sum := r.Unit.Exchange.Core(), fnv.New64a()
	var word [8]byte
	for _, n := range [...]uint64{r.Next, uint64(r.Unit.Digest()), orderID, execID, uint64(r.Unit.Feed.Next()), uint64(book.Len()), uint64(book.Listed())} {
		le.PutUint64(word[:], n)
		_, _ = sum.Write(word[:]) // never fails
	}
	return sum.Sum64()
}
