package peer

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"lowlat/internal/host/disk"
)

const cachedEntries = 512

var termKey = []byte("CurrentTerm") // Raft's

// Log is Raft's log and its votes. Every write is synced.
type Log struct {
	raft.LogStore
	raft.StableStore
	file *raftboltdb.BoltStore
}

// OpenLog opens or makes raft.db in dir.
func OpenLog(dir string) (*Log, error) {
	if err := disk.OS(dir).Make(); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "raft.db")
	// The free list is rebuilt at opening, and not written with each entry.
	options := &bbolt.Options{Timeout: time.Second, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType, InitialMmapSize: 256 << 20}
	file, err := raftboltdb.New(raftboltdb.Options{Path: path, BoltOptions: options})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another process", path)
	} else if err != nil {
		return nil, fmt.Errorf("opening %s: %w", path, err)
	}
	cache, err := raft.NewLogCache(cachedEntries, file)
	if err == nil {
		err = disk.OS(dir).Sync() // bbolt syncs the file, but not its name
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Log{LogStore: cache, StableStore: file, file: file}, nil
}

// Bind ties the folder to lines of "item: value" from its first entry on. A log gives the same state only under the same rules.
func (l *Log) Bind(settings string) error {
	key := []byte("settings")
	last, err := l.LastIndex()
	if err != nil {
		return err
	}
	stored, err := l.Get(key)
	stored = bytes.TrimSuffix(stored, []byte("\nsnapshot format: 1")) // which the first format counted as a setting
	term, _ := l.GetUint64(termKey)                                   // missing until the node first hears of a term
	switch here, there := strings.Split(settings, "\n"), strings.Split(string(stored), "\n"); {
	case last <= 1 && term <= 1 || errors.Is(err, raftboltdb.ErrKeyNotFound):
		return l.Set(key, []byte(settings))
	case err == nil && settings != string(stored):
		return fmt.Errorf("%w: the folder was made with %q, but this start has %q", ErrDiffers, without(there, here), without(here, there))
	}
	return err
}

// UndoHalfBootstrap is for a crash between the two writes of Raft's bootstrap, after which it would know no members
// and refuse to try again. Nothing else gives term 1 without an entry, since the first election is for term 2.
func (l *Log) UndoHalfBootstrap() error {
	last, err := l.LastIndex()
	if term, _ := l.GetUint64(termKey); err != nil || last != 0 || term != 1 {
		return err
	}
	return l.SetUint64(termKey, 0)
}

// Verify reads the entries from an index on, since Raft panics at one that it cannot.
func (l *Log) Verify(from uint64) error {
	last, err := l.LastIndex()
	for index := from; index <= last && err == nil; index++ {
		if err = l.GetLog(index, new(raft.Log)); err != nil {
			err = fmt.Errorf("entry %d is in no snapshot that can be read, nor in the log: %w", index, err)
		}
	}
	return err
}

// Close releases the file.
func (l *Log) Close() error { return l.file.Close() }
