// Package audit owns `lowlat journal`: it replays a data folder to verify it, to explain it, or to export it.
// It never changes the folder.
package audit

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/disk"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

// Folder is a data folder to look at.
type Folder struct {
	Live bool // a running server has it locked

	dir       disk.OS
	snapshots []store.Snapshot
	segments  []journal.Segment
}

// Open finds a folder's files.
func Open(dir string) (_ *Folder, err error) {
	f := &Folder{dir: disk.OS(dir)}
	names, err := f.dir.List()
	if err != nil {
		return nil, fmt.Errorf("read the data folder: %w", err)
	}
	if f.Live, err = locked(dir); err != nil {
		return nil, err
	}
	if f.snapshots, err = store.Snapshots(f.dir); err != nil {
		return nil, err
	}
	switch f.segments, _, err = journal.Segments(f.dir); {
	case err != nil:
		return nil, err
	case len(f.snapshots) != 0:
		return f, nil
	case len(f.segments) != 0:
		return nil, fmt.Errorf("%s has a journal but no snapshot to start it from", dir)
	case len(names) == 0:
		return nil, fmt.Errorf("%s is empty: no server has kept its data there", dir)
	}
	return nil, fmt.Errorf("%s is not a lowlat data folder: it has no snapshot and no journal", dir)
}

// locked lets go at once, so that a server can start.
func locked(dir string) (bool, error) {
	file, err := os.Open(dir)
	if err != nil {
		return false, err
	}
	if err = unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return true, file.Close()
	}
	return false, errors.Join(err, file.Close())
}

// forgive takes what a running server is still writing for the journal's end.
func (f *Folder) forgive(end journal.End, err error) (journal.End, error) {
	if !f.Live || len(f.segments) == 0 || end.Segment < f.segments[len(f.segments)-1].Name {
		return end, err
	}
	if damage, ok := errors.AsType[*journal.DamageError](err); ok && damage.File == f.dir.Path(end.Segment) && damage.Offset == end.Offset {
		err = nil
	}
	end.TornBytes = 0
	return end, err
}

// bases gives the snapshots that history is replayed from. If a day's own is gone, the oldest there is stands in.
func (f *Folder) bases() (bases []store.Snapshot) {
	for i, s := range f.snapshots {
		if s.Base || i == 0 {
			bases = append(bases, s)
		}
	}
	return bases
}

func (f *Folder) reaches(end journal.End, s store.Snapshot) error {
	switch {
	case end.Next >= s.Input:
		return nil
	case end.Segment == "":
		return fmt.Errorf("%s: the journal of the inputs from %d up to %s is missing", f.dir, end.Next, s.Name)
	}
	cause := fmt.Sprintf("the journal ends before input %d, but %s shows that it reached %d", end.Next, s.Name, s.Input)
	return &journal.DamageError{File: f.dir.Path(end.Segment), Offset: end.Offset, Cause: cause}
}
