package store

import (
	"errors"
	"fmt"
	"log/slog"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/journal"
	"lowlat/internal/unit"
)

// State is the exchange as it was before input Next, rebuilt from a folder.
type State struct {
	Config  exchange.Config
	Unit    *unit.Unit
	Streams *stream.Set
	Next    uint64

	// Before, if set, sees each input before it is applied.
	Before func(number uint64, in *engine.Input)

	folder disk.Folder
	outbox replayOutbox
	input  engine.Input
}

func newState(folder disk.Folder, log *slog.Logger) *State {
	s := &State{folder: folder, Streams: stream.NewSet(folder, log)}
	s.Streams.Compare()
	s.outbox.streams = s.Streams
	return s
}

func load(folder disk.Folder, name string, log *slog.Logger) (*State, error) {
	s := newState(folder, log)
	if err := withFile(folder, name, s.restore); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Inspect loads a snapshot to look at. Neither it nor its Play changes the folder, and its Streams stay as the snapshot has them.
func Inspect(folder disk.Folder, snapshot Snapshot) (*State, error) {
	s, err := load(folder, snapshot.Name, slog.Default())
	if err == nil {
		s.outbox.streams = nil
	}
	return s, err
}

// ErrDiverged is a replay whose outputs are not those that the journal recorded.
var ErrDiverged = errors.New("replaying it does not give the replies that were sent; " +
	"start the version of lowlat that wrote it, and stop that cleanly, before you upgrade")

// Play applies the journal up to but not including an input, or with journal.Everything to its end.
func (s *State) Play(to uint64) (journal.End, error) {
	end, err := journal.Read(s.folder, s.Next, to, func(b *journal.Batch) error {
		if err := s.Unit.Exchange.Follow(exchange.Revision(b.Revision)); err != nil {
			return fmt.Errorf("%s: %w", b.File, err)
		}
		for number, record := range b.Records() {
			if _, err := s.apply(number, b.Time, record); err != nil {
				return &journal.DamageError{File: b.File, Offset: b.Offset, Cause: err.Error()}
			}
		}
		s.finishBatch()
		switch {
		case !b.HasDigest:
			return s.Streams.Err()
		case b.Digest != s.Unit.Digest():
			return fmt.Errorf("%s, offset %d: %w", b.File, b.Offset, ErrDiverged)
		}
		return s.Streams.Confirm()
	})
	if err == nil {
		err = s.Streams.Confirm()
	}
	return end, err
}

func (s *State) apply(number uint64, time int64, record journal.Record) (refused core.Reason, err error) {
	if len(record.Data) > engine.MaxInputBytes || int(record.Port) >= s.Config.Ports && !portless(record) {
		return 0, fmt.Errorf("input %d is too long, or of a port that there is not", number)
	}
	in := &s.input
	in.Kind, in.Port, in.Time, in.Len = engine.InputKind(record.Kind), exchange.Port(record.Port), time, uint16(copy(in.Data[:], record.Data))
	if s.Before != nil {
		s.Before(number, in)
	}
	refused = s.Unit.Apply(in)
	s.Next = number + 1
	return refused, nil
}

// portless reports whether an input leaves its port for the exchange to choose.
func portless(record journal.Record) bool {
	kind := engine.InputKind(record.Kind)
	return exchange.Port(record.Port) == exchange.AnyPort && (kind == engine.Login || kind == engine.Scripted)
}

func (s *State) finishBatch() {
	s.Unit.Commit()
	s.outbox.flush()
}

// Close frees the memory and the files.
func (s *State) Close() error {
	err := s.Streams.Close()
	if s.Unit != nil {
		err, s.Unit = errors.Join(err, s.Unit.Close()), nil
	}
	return err
}

// replayOutbox keeps of the unit's outputs what the gateway kept.
type replayOutbox struct {
	streams *stream.Set // nil to keep nothing
	slot    engine.Output
}

func (*replayOutbox) Away(*core.Event) {}

func (o *replayOutbox) Next() *engine.Output {
	o.flush()
	return &o.slot
}

func (o *replayOutbox) flush() {
	switch out := &o.slot; {
	case o.streams == nil:
	case out.Kind == engine.Sequenced:
		o.streams.Of(uint16(out.Port)).Append(out.Data[:out.Len], out.Last)
	case out.Kind == engine.DayStarted:
		o.streams.NextDay()
	}
	o.slot.Kind = 0
}
