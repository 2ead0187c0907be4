package store

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/storage/journal"
	"lowlat/internal/unit"
)

// This file is for a State whose inputs and snapshots are kept elsewhere, as a cluster keeps them. Its folder holds only the streams.

// NewState gives the exchange before its first input.
func NewState(folder disk.Folder, config exchange.Config, log *slog.Logger) (_ *State, err error) {
	s := newState(folder, log)
	s.Config = explicit(config)
	if s.Unit, err = unit.New(s.Config, &s.outbox); err != nil {
		return nil, err
	}
	return s, nil
}

// ReadState is the reverse of Encode.
func ReadState(folder disk.Folder, snapshot io.Reader, log *slog.Logger) (*State, error) {
	s, r, sum := newState(folder, log), bufio.NewReaderSize(snapshot, 64<<10), crc32.New(castagnoli)
	var stored uint32
	err := s.decode(io.TeeReader(r, sum))
	if err == nil && (binary.Read(r, le, &stored) != nil || stored != sum.Sum32()) {
		err = errors.New("it fails its checksum")
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Encode writes a snapshot, and makes the streams' files durable.
func (s *State) Encode(w io.Writer) error {
	return errors.Join(s.encode(w, s.Config, false), s.folder.Sync())
}

// Replay applies inputs in the journal's encoding, and gives the Unit's answer to the last.
func (s *State) Replay(time int64, records []byte) (refused core.Reason, err error) {
	for len(records) != 0 && err == nil {
		record, rest, whole := journal.CutRecord(records)
		if !whole {
			return 0, fmt.Errorf("input %d is cut short", s.Next)
		}
		refused, err = s.apply(s.Next, time, record)
		records = rest
	}
	s.finishBatch()
	return refused, err
}

// Reclaim undoes the Unit's Redirect, so that the State keeps its own Streams up again.
func (s *State) Reclaim() { s.Unit.Redirect(&s.outbox) }

// Describe gives a line of "item: value" for each setting that decides outcomes.
func Describe(config exchange.Config) (string, error) {
	text, err := json.Marshal(explicit(config))
	if err != nil {
		return "", err
	}
	return strings.Join(describe("desk", text), "\n"), nil // a Raft folder stores these lines, name included
}

func describe(name string, value json.RawMessage) (lines []string) {
	var members map[string]json.RawMessage
	if json.Unmarshal(value, &members) != nil || len(members) == 0 {
		return []string{name + ": " + string(value)}
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		lines = append(lines, describe(name+"."+key, members[key])...)
	}
	return lines
}
