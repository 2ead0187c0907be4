package peer

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"lowlat/internal/host/disk"
)

const unfinished = ".tmp"

// Snapshots is Raft's store of the newest snapshot. By itself that never removes what a crash or a full disk cut short.
type Snapshots struct {
	raft.SnapshotStore
	folder disk.OS
}

// OpenSnapshots opens or makes the folder of snapshots in dir, which nothing else may be using.
func OpenSnapshots(dir string, logger hclog.Logger) (*Snapshots, error) {
	s := &Snapshots{folder: disk.OS(disk.OS(dir).Path("snapshots"))}
	err := s.folder.Make()
	if err == nil {
		err = s.remove(func(name string) bool { return strings.HasSuffix(name, unfinished) })
	}
	if err == nil {
		s.SnapshotStore, err = raft.NewFileSnapshotStoreWithLogger(dir, 1, logger)
	}
	return s, err
}

func (s *Snapshots) remove(unwanted func(name string) bool) error {
	names, err := s.folder.List()
	for _, name := range names {
		if unwanted(name) {
			err = errors.Join(err, os.RemoveAll(s.folder.Path(name)))
		}
	}
	return err
}

// Tidy removes what a crash left of older snapshots. It is for a start, once the newest has proved enough.
func (s *Snapshots) Tidy() error {
	newest, err := s.List()
	if len(newest) == 0 {
		return err
	}
	return s.remove(func(name string) bool {
		var term, index, time uint64
		_, foreign := fmt.Sscanf(name, "%d-%d-%d", &term, &index, &time)
		return foreign == nil && index <= newest[0].Index && name != newest[0].ID
	})
}

// Create implements raft.SnapshotStore.
func (s *Snapshots) Create(
	version raft.SnapshotVersion, index, term uint64, members raft.Configuration, membersAt uint64, transport raft.Transport,
) (raft.SnapshotSink, error) {
	sink, err := s.SnapshotStore.Create(version, index, term, members, membersAt, transport)
	if err != nil {
		return nil, errors.Join(err, s.remove(func(name string) bool {
			return strings.HasPrefix(name, fmt.Sprintf("%d-%d-", term, index)) && strings.HasSuffix(name, unfinished)
		}))
	}
	d := &draft{sink, s.folder.Path(sink.ID() + unfinished)}
	if err := disk.OS(d.path).Sync(); err != nil { // Raft syncs the files and the folder above, but not this one
		return nil, errors.Join(err, d.Cancel())
	}
	return d, nil
}

// A draft leaves no unfinished folder, however it ends.
type draft struct {
	raft.SnapshotSink
	path string
}

func (d *draft) Close() error  { return errors.Join(d.SnapshotSink.Close(), os.RemoveAll(d.path)) }
func (d *draft) Cancel() error { return errors.Join(d.SnapshotSink.Cancel(), os.RemoveAll(d.path)) }
