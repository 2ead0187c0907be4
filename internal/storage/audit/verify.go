package audit

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

// Report sums up a sound folder.
type Report struct {
	Folder     string    `json:"folder"`
	Live       bool      `json:"live"`
	Snapshots  int       `json:"snapshots"`
	Segments   int       `json:"segments"`
	FirstDay   uint32    `json:"first_day"`
	Days       uint32    `json:"days"`
	Inputs     uint64    `json:"inputs"`
	Trades     uint64    `json:"trades"` // routed fills included
	OpenOrders int       `json:"open_orders"`
	Torn       *TornTail `json:"torn_tail,omitempty"`
}

// TornTail is a write that was cut short, and so never acknowledged.
type TornTail struct {
	File   string `json:"file"`
	Offset int    `json:"offset"`
	Bytes  int    `json:"bytes"`
}

func (r Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s is sound.\n  snapshots    %d\n  segments     %d\n  days         %d, from day %d\n", r.Folder, r.Snapshots, r.Segments, r.Days, r.FirstDay)
	fmt.Fprintf(&text, "  inputs       %d\n  trades       %d\n  open orders  %d\n", r.Inputs, r.Trades, r.OpenOrders)
	if t := r.Torn; t != nil {
		fmt.Fprintf(&text, "%s has a torn tail of %d bytes at offset %d: a write that was never acknowledged. The next start cuts it off.\n", t.File, t.Bytes, t.Offset)
	}
	return text.String()
}

// Verify checks every file, and replays every day against its digests.
func (f *Folder) Verify() (Report, error) {
	r := Report{Folder: string(f.dir), Live: f.Live, Snapshots: len(f.snapshots), Segments: len(f.segments), FirstDay: f.snapshots[0].Day}
	for i, snapshot := range f.snapshots {
		if err := f.checkSnapshot(snapshot, i == len(f.snapshots)-1); err != nil {
			return r, err
		}
	}
	if err := f.checkSegments(&r); err != nil {
		return r, err
	}
	h := history{onInput: func(uint64, *engine.Input) { r.Inputs++ }, onEvent: func(e *exchange.Event) {
		if isTrade(e) {
			r.Trades++
		}
	}}
	err := h.play(f, 0, 0)
	r.Days, r.OpenOrders = h.day-r.FirstDay+1, h.open
	return r, err
}

func (f *Folder) checkSnapshot(snapshot store.Snapshot, newest bool) error {
	state, err := store.Inspect(f.dir, snapshot)
	switch {
	case f.Live && errors.Is(err, fs.ErrNotExist): // the server has pruned it since
		return nil
	case err != nil:
		return err
	case newest:
		err = state.Streams.Verify()
	}
	return errors.Join(err, state.Close())
}

// checkSegments reads on where a replay would not: before the oldest snapshot, and after each day's last input.
func (f *Folder) checkSegments(r *Report) error {
	if len(f.segments) == 0 {
		return nil
	}
	end, err := f.forgive(journal.Read(f.dir, f.segments[0].First, journal.Everything, func(*journal.Batch) error { return nil }))
	if end.TornBytes != 0 {
		r.Torn = &TornTail{f.dir.Path(end.Segment), end.Offset, end.TornBytes}
	}
	return err
}
