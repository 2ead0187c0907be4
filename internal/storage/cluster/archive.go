package cluster

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"github.com/hashicorp/raft"

	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/store"
)

const maxPreambleBytes = 16 << 20

// A snapshot is the length of its preamble, that as JSON, the streams' files if it is Packed, and a single server's snapshot.
// A node's own leave the files where they are, so that their cost does not grow through the day.
type preamble struct {
	Version int    `json:"version"`
	Index   uint64 `json:"index"`
	reign
	Files  []stream.File `json:"files"`
	Packed bool          `json:"packed"`
}

func (p *preamble) encode() []byte {
	text, _ := json.Marshal(p) // plain data cannot fail
	return append(le.AppendUint32(nil, uint32(len(text))), text...)
}

func readPreamble(r io.Reader) (p preamble, size int64, err error) {
	var length uint32
	if err := binary.Read(r, le, &length); err != nil {
		return p, 0, err
	}
	text := make([]byte, min(length, maxPreambleBytes))
	if _, err = io.ReadFull(r, text); err == nil {
		err = json.Unmarshal(text, &p)
	}
	if err == nil && (p.Version < 1 || p.Version > formatVersion) {
		err = fmt.Errorf("it has format version %d, and this lowlat reads only 1 to %d", p.Version, formatVersion)
	}
	return p, 4 + int64(length), err
}

// archive is a node's snapshots, its log and its streams' files: all that a replica is built from.
type archive struct {
	raft.SnapshotStore
	entries  raft.LogStore
	folder   disk.Folder
	config   exchange.Config
	keepDays int
	log      *slog.Logger
}

// newest gives the replica of the last snapshot, or an empty one, and the entry after which the log goes on.
func (a *archive) newest() (_ *replica, index uint64, err error) {
	list, err := a.List()
	if err != nil {
		return nil, 0, err
	}
	if len(list) == 0 {
		state, err := store.NewState(a.folder, a.config, a.log)
		return &replica{State: state}, 0, err
	}
	_, snapshot, err := a.SnapshotStore.Open(list[0].ID)
	if err != nil {
		return nil, 0, fmt.Errorf("snapshot %s: %w", list[0].ID, err)
	}
	defer snapshot.Close() //nolint:errcheck // only read
	r, err := a.read(snapshot)
	if err != nil {
		return nil, 0, fmt.Errorf("snapshot %s: %w", list[0].ID, err)
	}
	return r, list[0].Index, nil
}

func (a *archive) read(snapshot io.Reader) (*replica, error) {
	p, _, err := readPreamble(snapshot)
	if err == nil && p.Packed {
		err = a.unpack(snapshot, p.Files)
	}
	if err != nil {
		return nil, err
	}
	state, err := store.ReadState(a.folder, snapshot, a.log)
	return &replica{p.reign, state, p.Index}, err
}

// pendingSnapshot is made from the one before and the log, which also proves that the node can be recovered.
type pendingSnapshot struct {
	*archive
	index uint64
}

// Persist implements raft.FSMSnapshot.
func (s *pendingSnapshot) Persist(sink raft.SnapshotSink) error {
	r, from, err := s.newest()
	if err != nil {
		return err
	}
	defer r.Close() //nolint:errcheck // Encode has synced its files
	if r.snapshotAt > s.index {
		return errors.New("a later snapshot has come from the leader")
	}
	for index := from + 1; index <= s.index; index++ {
		if err := s.replay(r, index); err != nil {
			return fmt.Errorf("entry %d of the log: %w", index, err)
		}
	}
	p := preamble{Version: formatVersion, Index: s.index, reign: r.reign, Files: r.Streams.Files()}
	if _, err = sink.Write(p.encode()); err == nil {
		err = r.Encode(sink)
	}
	if err == nil {
		err = sink.Close()
	}
	if err != nil {
		return err
	}
	if err := s.prune(r.Streams.Day()); err != nil { // given an error, Raft would keep its log and make the snapshot again and again
		s.log.Warn("old messages for replay cannot be removed", "cause", err)
	}
	return nil
}

// Release implements raft.FSMSnapshot.
func (*pendingSnapshot) Release() {}

func (a *archive) replay(r *replica, index uint64) error {
	var log raft.Log
	if err := a.entries.GetLog(index, &log); err != nil || log.Type != raft.LogCommand {
		return err
	}
	e, err := decodeEntry(log.Data)
	if err != nil {
		return err
	}
	if play, err := r.admit(index, &e); !play {
		return err
	}
	if _, err := r.play(&e); err != nil {
		return err
	}
	return r.Streams.Confirm()
}

func (a *archive) prune(today uint32) error {
	names, err := a.folder.List()
	for _, name := range names {
		if day, isStream := stream.DayOf(name); isStream && a.keepDays > 0 && int(today)-int(day) >= a.keepDays {
			err = errors.Join(err, a.folder.Remove(name))
		}
	}
	return err
}
