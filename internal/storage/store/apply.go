package store

import (
	"errors"
	"fmt"
	"time"

	"lowlat/core"
	"lowlat/internal/storage/journal"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

// Apply journals an input and applies it. Its outputs must not leave before Commit.
func (s *Store) Apply(in *desk.Input) core.Reason {
	if s.writer.Trouble() != nil && s.turnsAway(in) {
		s.Desk.Reject(in, "the exchange cannot store it: its disk is full or failing")
		return 0
	}
	if in.Time != s.time || s.writer.Room() < journal.RecordBytes+int(in.Len) {
		s.beginBatch(in)
	}
	s.writer.Add(uint8(in.Kind), uint16(in.Port), in.Data[:in.Len])
	s.applying = true
	refused := s.Desk.Apply(in)
	if s.applying = false; in.Kind == desk.StartDay {
		s.Commit()
		s.roll(true)
	}
	return refused
}

// turnsAway keeps what is left of the last segment for cancels, and the end of it for logins and logouts.
func (s *Store) turnsAway(in *desk.Input) bool {
	if in.Kind != desk.Order && in.Kind != desk.Refuse {
		return false
	}
	return boe.TypeOf(in.Data[:]) != boe.TypeCancelOrder || s.writer.NearlyFull()
}

func (s *Store) beginBatch(in *desk.Input) {
	s.Commit()
	if s.time = in.Time; s.writer.Room() < journal.RecordBytes+int(in.Len) && !s.roll(false) {
		s.options.Fail(fmt.Errorf("the journal is out of room: %w", s.writer.Trouble()))
	}
}

// Commit returns once every input so far is in the journal. It may be called in the middle of Apply, by an Outbox that is full.
func (s *Store) Commit() {
	if err := s.writer.Commit(s.time, s.Desk.Digest(), !s.applying); err != nil {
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

// Due is the Desk's.
func (s *Store) Due() (int64, bool) { return s.Desk.Due() }

// Maintain does what is otherwise done in the background.
func (s *Store) Maintain() { s.keeper.maintain() }
