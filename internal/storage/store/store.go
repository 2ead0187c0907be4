// Package store owns a data folder: it journals each input before anything that follows from it
// leaves, and rebuilds the exchange from the newest snapshot and the journal after it.
//
// The matching thread never stops for a snapshot. A second unit, on another thread, loads the last
// one and replays the journal up to the next, which also proves that the folder can be recovered.
// docs/storage.md has the files' formats.
package store

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/marketdata/pitchcodec"
	"lowlat/internal/storage/journal"
)

// DefaultSnapshotEvery is the number of segments between snapshots unless Options say otherwise.
const DefaultSnapshotEvery = 8

// Options say how a folder is kept.
type Options struct {
	Sync          bool // survive a power loss, and not only the death of the process
	SegmentBytes  int
	SnapshotEvery int // segments
	KeepDays      int // trading days, today included, whose files are kept; 0 keeps all
	Log           *slog.Logger

	// Fail is called on the matching thread when the journal cannot be written. It must not
	// return, since what has been applied can then be neither sent nor taken back.
	Fail func(error)

	// Recall, if set, is given the feed's messages that a recovery makes again. A crash may have kept the last from being sent.
	Recall pitchcodec.Publisher

	// For a simulation: with Manual nothing runs in the background, and the caller calls Maintain.
	Manual bool
	Salt   func() uint32
}

// Store is a Unit whose inputs are journalled. Apply and Commit belong to the matching thread.
type Store struct {
	*State
	options Options
	writer  *journal.Writer
	keeper  *keeper

	time     int64 // of the open batch
	applying bool
	rolls    int // since a snapshot was asked for
}

// Open recovers a folder, or starts an empty one, and leaves it with this configuration. The caller holds
// its lock. It changes nothing that was stored unless the whole recovery succeeds. The Unit's outputs
// are for the caller to Redirect, and the Streams for the caller to keep up.
func Open(folder disk.Folder, config exchange.Config, options Options) (*Store, error) {
	options.Log, options.SnapshotEvery = cmp.Or(options.Log, slog.Default()), cmp.Or(options.SnapshotEvery, DefaultSnapshotEvery)
	s := &Store{options: options, keeper: newKeeper(folder, options)}
	if err := s.open(folder, explicit(config)); err != nil {
		if s.State != nil {
			err = errors.Join(err, s.State.Close())
		}
		return nil, err
	}
	s.keeper.start(s.writer)
	return s, nil
}

func (s *Store) open(folder disk.Folder, config exchange.Config) error {
	snapshots, err := Snapshots(folder)
	if err == nil && len(snapshots) == 0 {
		snapshots, err = create(folder, config, s.options.Log)
	}
	if err != nil {
		return err
	}
	newest := snapshots[len(snapshots)-1]
	end, err := s.recover(folder, newest)
	if err != nil {
		return err
	}
	s.writer, err = journal.Open(folder, end, journal.Options{
		Sync: s.options.Sync, SegmentBytes: s.options.SegmentBytes, Revision: uint8(exchange.Latest), Salt: s.options.Salt, Wanted: s.keeper.wake,
	})
	if err != nil {
		return err
	}
	digest := s.Unit.Digest()
	if err = s.reconfigure(config, newest); err != nil {
		return errors.Join(err, s.writer.Close(0, digest))
	}
	if err := s.Unit.Exchange.Follow(exchange.Latest); err != nil {
		return err
	}
	s.Streams.GoLive()
	if s.Next != newest.Input {
		s.keeper.ask(s.Next, false) // or each of a run of crashes would have more to replay
	}
	return nil
}

func create(folder disk.Folder, config exchange.Config, log *slog.Logger) (_ []Snapshot, err error) {
	if segments, _, err := journal.Segments(folder); err != nil || len(segments) != 0 {
		return nil, errors.Join(fmt.Errorf("%s has a journal but no snapshot to start it from", folder.Path("")), err)
	}
	empty, err := NewState(folder, config, log)
	if err != nil {
		return nil, err
	}
	if err = errors.Join(empty.write(config, true), empty.Close()); err == nil {
		err = publish(folder, 1)
	}
	if err != nil {
		return nil, err
	}
	return Snapshots(folder)
}

func (s *Store) recover(folder disk.Folder, from Snapshot) (end journal.End, err error) {
	if s.State, err = load(folder, from.Name, s.options.Log); err != nil {
		return end, err
	}
	if err = cmp.Or(s.Streams.Verify(), journal.Settle(folder, s.Next)); err != nil {
		return end, err
	}
	s.Unit.Feed.Publish = s.options.Recall
	if !s.options.Manual {
		s.Streams.WriteBehind()
	}
	if end, err = s.Play(journal.Everything); err != nil {
		return end, err
	}
	if err = s.Streams.CheckEnd(); err != nil {
		return end, err
	}
	if end.TornBytes != 0 {
		s.options.Log.Warn("cut a torn tail off the journal: a write that was never acknowledged",
			"file", folder.Path(end.Segment), "offset", end.Offset, "bytes", end.TornBytes)
	}
	if s.Next != 0 {
		s.options.Log.Info("recovered", "snapshot", from.Name, "inputs_replayed", s.Next-from.Input, "day", s.Streams.Day())
	}
	return end, nil
}

// reconfigure starts a new base if the configuration has changed, or a crash kept the day from having its own.
func (s *Store) reconfigure(config exchange.Config, newest Snapshot) error {
	if sameConfig(config, s.Config) && newest.Day == s.Streams.Day() {
		return nil
	}
	if err := s.Unit.Exchange.CheckShare(config); err != nil {
		return err
	}
	folder := s.folder
	if err := errors.Join(s.write(config, true), s.State.Close()); err != nil {
		return err
	}
	changed, err := load(folder, unfinished, s.options.Log)
	if err != nil {
		return errors.Join(fmt.Errorf("the stored state does not fit this configuration: %w", err), folder.Remove(unfinished))
	}
	s.State = changed
	return publish(folder, newest.Serial+1)
}

// Close ends the journal and adds a snapshot, so that the next start replays nothing and may be of another version.
// Nothing may use the Unit or the Streams any more.
func (s *Store) Close() error {
	s.Commit()
	s.keeper.stop()
	next := s.writer.Next()
	err := errors.Join(s.writer.Close(s.time, s.Unit.Digest()), s.State.Close())
	return errors.Join(err, s.keeper.finish(next))
}
