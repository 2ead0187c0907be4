package stream

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"lowlat/internal/host/disk"
)

// Set is every port's Stream for one trading day.
type Set struct {
	folder    disk.Folder // nil for files that vanish with the process
	writer    writer
	day       uint32
	streams   []*Stream
	comparing []byte // scratch, while a journal is replayed
	missing   []block
	err       error // the first failure or difference while comparing
}

// NewSet makes the empty streams of day 1. With no folder, they are kept in unlinked temporary files.
func NewSet(folder disk.Folder, log *slog.Logger) *Set {
	return &Set{folder: folder, day: 1, writer: writer{log: log, limit: mostUnwritten}}
}

// WriteBehind has a goroutine write the full blocks from now on, so that Append never waits for the disk.
func (set *Set) WriteBehind() { set.writer.runBehind() }

const nameFormat = "stream-%06d-%05d.boe"

// DayOf tells a stream's file from others, and gives its day.
func DayOf(name string) (day uint32, isStream bool) {
	var port int
	_, err := fmt.Sscanf(name, nameFormat, &day, &port)
	return day, err == nil
}

// Of gives a port's Stream, which lasts until NextDay.
func (set *Set) Of(port uint16) *Stream {
	for len(set.streams) <= int(port) {
		set.streams = append(set.streams, &Stream{set: set, name: fmt.Sprintf(nameFormat, set.day, len(set.streams))})
	}
	s := set.streams[port]
	if s.tail == nil {
		s.tail = make([]byte, 0, BlockBytes)
	}
	return s
}

func (set *Set) open(name string) (disk.File, error) {
	if set.folder != nil {
		return set.folder.Edit(name)
	}
	return disk.Temporary(name)
}

// Day counts the trading days from 1.
func (set *Set) Day() uint32 { return set.day }

// NextDay starts every stream afresh. The old day's files stay, without their last blocks, which the journal can give again.
func (set *Set) NextDay() {
	set.err = cmp.Or(set.err, set.closeFiles())
	set.day, set.streams, set.missing = set.day+1, nil, nil
}

// Close writes the full blocks that wait, and closes the files.
func (set *Set) Close() error {
	set.writer.stop()
	return set.closeFiles()
}

func (set *Set) closeFiles() (err error) {
	set.writer.drain()
	for _, s := range set.streams {
		if s.file != nil {
			err, s.file = errors.Join(err, s.file.Close()), nil
		}
	}
	return err
}

// Compare is for a replay of the journal: a block that is already stored must come out the same.
func (set *Set) Compare() { set.comparing = make([]byte, BlockBytes) }

// Confirm says that the replay so far is right, and so stores the blocks that the folder lacked. It returns Err.
func (set *Set) Confirm() error {
	for _, lacking := range set.missing {
		if set.err == nil {
			set.writer.put(lacking)
			set.writer.keepUp()
		}
	}
	set.missing = set.missing[:0]
	return set.Err()
}

// Err is the first failure or difference since Compare.
func (set *Set) Err() error {
	set.writer.mu.Lock()
	defer set.writer.mu.Unlock()
	return cmp.Or(set.err, set.writer.err)
}

// GoLive ends Compare.
func (set *Set) GoLive() { set.comparing = nil }

// CheckEnd is for the end of the journal. A whole block beyond that was sent, and has been lost from the journal.
func (set *Set) CheckEnd() error {
	block := make([]byte, BlockBytes)
	for _, s := range set.streams {
		switch found, err := s.readStored(s.blocks, block); {
		case err != nil:
			return err
		case found:
			return fmt.Errorf("%s has messages that were sent after the journal's end; to go on without them, cut it to %d bytes",
				set.folder.Path(s.name), s.blocks*BlockBytes)
		}
	}
	return nil
}

// Verify reads every full block that a Snapshot counts on, and changes nothing.
func (set *Set) Verify() error {
	block := make([]byte, BlockBytes)
	for _, s := range set.streams {
		for index := range s.blocks {
			switch found, err := s.readStored(index, block); {
			case err != nil:
				return err
			case !found:
				return fmt.Errorf("%s is damaged at offset %d: a block is missing or fails its checksum. "+
					"Without the snapshots after the day's first, recovery writes it again", set.folder.Path(s.name), index*BlockBytes)
			}
		}
	}
	return nil
}

// A File is the start of a stream's file: the full blocks that a Snapshot counts on.
type File struct {
	Name  string `json:"name"`
	Bytes int64  `json:"bytes"`
}

// Files lists those that must go with a Snapshot to another folder.
func (set *Set) Files() (files []File) {
	for _, s := range set.streams {
		if s.blocks != 0 {
			files = append(files, File{s.name, s.blocks * BlockBytes})
		}
	}
	return files
}

// Named reports whether the File has a stream's name and nothing more, such as a path.
func (f File) Named() bool {
	var day, port uint32
	_, err := fmt.Sscanf(f.Name, nameFormat, &day, &port)
	return err == nil && f.Name == fmt.Sprintf(nameFormat, day, port)
}

type storedSet struct{ Day, Streams uint32 }

// A storedStream is followed by its block that is not yet full.
type storedStream struct {
	Blocks          int64
	Last, TailBytes uint32
}

// Snapshot makes the full blocks durable, and writes the rest.
func (set *Set) Snapshot(w io.Writer) error {
	set.writer.flush()
	err := errors.Join(set.Err(), binary.Write(w, le, storedSet{set.day, uint32(len(set.streams))}))
	for _, s := range set.streams {
		err = errors.Join(err, binary.Write(w, le, storedStream{s.blocks, s.last, uint32(len(s.tail))}), binary.Write(w, le, s.tail))
		if s.file != nil {
			err = errors.Join(err, s.file.Sync())
		}
	}
	return err
}

// Restore fills a new Set from a Snapshot.
func (set *Set) Restore(r io.Reader) error {
	var stored storedSet
	if err := binary.Read(r, le, &stored); err != nil {
		return err
	}
	set.day = stored.Day
	for port := range min(stored.Streams, 1<<16) {
		var state storedStream
		if err := binary.Read(r, le, &state); err != nil {
			return err
		}
		if state.TailBytes > frameRoom || state.Last != 0 && state.TailBytes < headerBytes {
			return errors.New("a stream's last block has a size that cannot be")
		}
		s := set.Of(uint16(port))
		s.blocks, s.last, s.tail = state.Blocks, state.Last, s.tail[:state.TailBytes]
		if _, err := io.ReadFull(r, s.tail); err != nil {
			return err
		}
	}
	return nil
}
