package store

import (
	"errors"
	"fmt"
	"time"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/fixcodec"
	"lowlat/internal/storage/journal"
)

var noRoom = []byte(fixcodec.NoRoom)

// Apply journals an input and applies it. Its outputs must not leave before Commit.
func (s *Store) Apply(in *engine.Input) core.Reason {
	r := s.Unit.Decode(in)
	switch {
	case s.writer.Trouble() == nil:
	case in.Kind == engine.FIX && !s.hasRoomFor(in, r):
		s.Unit.Shed(in.Port, noRoom)
		return 0
	case in.Kind == engine.FIX && s.turnsAway(r): // its reject takes a number, so it must be journalled too
		fixcodec.Refuse(in)
		r = s.Unit.Decode(in)
	case s.turnsAway(r):
		s.Unit.TurnAway(r, noRoom)
		return 0
	}
	if in.Time != s.time || s.writer.Room() < journal.RecordBytes+int(in.Len) {
		s.beginBatch(in)
	}
	s.writer.Add(uint8(in.Kind), uint16(in.Port), in.Data[:in.Len])
	s.applying = true
	refused := s.Unit.Carry(in, r)
	s.applying = false
	if in.Kind == engine.StartDay {
		s.Commit()
		s.roll(true)
	}
	return refused
}

// turnsAway keeps what is left of the last segment for cancels, and the end of it for logins and logouts.
func (s *Store) turnsAway(r *exchange.Request) bool {
	switch r.Action {
	case exchange.Enter, exchange.Replace, exchange.Purge, exchange.ResetRisk:
		return true
	case exchange.Cancel, exchange.Unreadable:
		return s.writer.NearlyFull()
	default:
		return false
	}
}

// hasRoomFor keeps FIX orders that are refused out of the last half of the last segment, so that they cannot use up the cancels' room.
func (s *Store) hasRoomFor(in *engine.Input, r *exchange.Request) bool {
	switch {
	case fixcodec.Essential(in):
		return true
	case s.turnsAway(r):
		return !s.writer.HalfFull()
	default:
		return !s.writer.NearlyFull()
	}
}

func (s *Store) beginBatch(in *engine.Input) {
	s.Commit()
	if s.time = in.Time; s.writer.Room() < journal.RecordBytes+int(in.Len) && !s.roll(false) {
		s.options.Fail(fmt.Errorf("the journal is out of room: %w", s.writer.Trouble()))
	}
}

// Commit returns once every input so far is in the journal. It may be called in the middle of Apply, by an Outbox that is full.
func (s *Store) Commit() {
	if err := s.writer.Commit(s.time, s.Unit.Digest(), !s.applying); err != nil {
		s.options.Fail(fmt.Errorf("write the journal: %w", err))
	}
}

// roll goes on in a new segment, unless there can be none, and has a snapshot made there if one is due.
func (s *Store) roll(newDay bool) bool {
	err := s.writer.Roll()
	for ; errors.Is(err, journal.ErrNoSpare) && s.writer.Trouble() == nil; err = s.writer.Roll() {
		if s.options.Manual {
			s.Maintain()
		} else {
			time.Sleep(100 * time.Microsecond)
		}
	}
	switch {
	case errors.Is(err, journal.ErrNoSpare):
		return false
	case err != nil:
		s.options.Fail(fmt.Errorf("write the journal: %w", err))
	}
	if s.rolls++; (newDay || s.rolls >= s.options.SnapshotEvery) && s.keeper.ask(s.writer.Next(), newDay) {
		s.rolls = 0
	}
	return true
}

// Keep is Commit for inputs that are applied before the outputs are redirected, and brings the Streams up to date.
func (s *Store) Keep() {
	s.Commit()
	s.finishBatch()
}

// Folder is where the Store is kept.
func (s *Store) Folder() disk.Folder { return s.folder }

// Due is the Unit's.
func (s *Store) Due() (int64, bool) { return s.Unit.Due() }

// Overhear is the Unit's.
func (s *Store) Overhear(listener exchange.Listener) { s.Unit.Overhear(listener) }

// Maintain does what is otherwise done in the background.
func (s *Store) Maintain() { s.keeper.maintain() }
