// Package storebench times the journal, recovery and snapshots. It plays the matching thread's part,
// with the server's own exchange and store and its batch sizes, on real files.
package storebench

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"slices"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/cpu"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/boecodec"
	"lowlat/internal/storage/store"
	"lowlat/internal/unit"
	"lowlat/wire/boe"
)

const (
	flowMessages  = 2_000_000
	restingOrders = 1_000_000
	passes        = 5
	never         = 1 << 30 // segments between snapshots
)

// Result has medians over the passes, but for the snapshot, which is made once.
type Result struct {
	NoneNs         float64 `json:"none_ns_per_command"`
	ProcessNs      float64 `json:"process_ns_per_command"`
	ProcessAddedNs float64 `json:"process_added_ns"` // pass for pass
	ProcessAllocs  float64 `json:"process_allocs_per_command"`
	DiskRate       float64 `json:"disk_commands_per_second"`
	RecoveryRate   float64 `json:"recovery_commands_per_second"`

	SnapshotPauseNs int64 `json:"snapshot_longest_batch_ns"`
}

func (r Result) String() string {
	return fmt.Sprintf(`none      %6.1f ns a command
process   %6.1f ns a command: %.1f more, and %.6f allocations
disk      %6.2f million commands a second
recovery  %6.2f million commands a second
snapshot  of %d resting orders: the longest batch of 100 commands meanwhile took %v
`, r.NoneNs, r.ProcessNs, r.ProcessAddedNs, r.ProcessAllocs, r.DiskRate/1e6, r.RecoveryRate/1e6,
		restingOrders, time.Duration(r.SnapshotPauseNs))
}

type bench struct {
	parent string
	frames []byte
}

// Run keeps its files in a new folder under parent, or under the system's temporary folder if that is empty.
func Run(parent string) (result Result, err error) {
	b := bench{frames: plainFrames(flowMessages)}
	if b.parent, err = os.MkdirTemp(parent, "lowlat-bench-"); err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.parent)) }()
	runtime.LockOSThread()
	_ = cpu.Pin(slices.Max(cpu.Allowed())) // an unpinned run is still worth having

	var none, process, added, allocs, synced, recovery []float64
	for range passes {
		bare, err := b.unstored()
		stored, recovered, storedErr := b.stored(false)
		onDisk, _, diskErr := b.stored(true)
		if err = errors.Join(err, storedErr, diskErr); err != nil {
			return result, err
		}
		none, process, added = append(none, bare.ns()), append(process, stored.ns()), append(added, stored.ns()-bare.ns())
		allocs, synced, recovery = append(allocs, stored.allocs), append(synced, 1e9/onDisk.ns()), append(recovery, recovered)
	}
	result = Result{
		NoneNs: median(none), ProcessNs: median(process), ProcessAddedNs: median(added), ProcessAllocs: median(allocs),
		DiskRate: median(synced), RecoveryRate: median(recovery),
	}
	return result, b.snapshot(&result)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

type timing struct {
	commands         int
	elapsed, longest time.Duration
	allocs           float64 // a command, on every thread
}

func (t timing) ns() float64 { return float64(t.elapsed) / float64(t.commands) }

// play logs in and applies frames, committing after each batch.
func play(state engine.State, frames []byte, batch int) (t timing) {
	var in engine.Input
	var before, after runtime.MemStats
	boecodec.Login(&in, 0, &boe.LoginRequest{}, &exchange.Profile{})
	state.Apply(&in)
	runtime.ReadMemStats(&before)
	start := time.Now()
	for last := start; len(frames) > 0; {
		in.Kind, in.Time = engine.Order, last.UnixNano()
		for n := 0; n < batch && len(frames) > 0; n++ {
			var frame []byte
			frame, frames, _ = boe.Split(frames)
			in.Len = uint16(copy(in.Data[:], frame))
			state.Apply(&in)
			t.commands++
		}
		state.Commit()
		now := time.Now()
		t.longest, t.elapsed, last = max(t.longest, now.Sub(last)), now.Sub(start), now
	}
	runtime.ReadMemStats(&after)
	t.allocs = float64(after.Mallocs-before.Mallocs) / float64(t.commands)
	return t
}

func (b *bench) unstored() (timing, error) {
	d, err := unit.New(exchange.Config{}, &discard{})
	if err != nil {
		return timing{}, err
	}
	d.SkipDigest()
	return play(d, b.frames, engine.Batch(false)), d.Close()
}

func open(folder disk.OS, options store.Options) (*store.Store, error) {
	options.Log, options.Fail = slog.New(slog.DiscardHandler), func(err error) { panic(err) }
	s, err := store.Open(folder, exchange.Config{}, options)
	if err == nil {
		s.Unit.Redirect(&discard{})
	}
	return s, err
}

func (b *bench) inFolder(use func(disk.OS) error) error {
	name, err := os.MkdirTemp(b.parent, "")
	if err != nil {
		return err
	}
	return errors.Join(use(disk.OS(name)), os.RemoveAll(name))
}

func (b *bench) stored(sync bool) (t timing, recoveryRate float64, err error) {
	err = b.inFolder(func(folder disk.OS) error {
		s, err := open(folder, store.Options{Sync: sync, SnapshotEvery: never})
		if err != nil {
			return err
		}
		t = play(s, b.frames, engine.Batch(sync))
		if err := s.Close(); err != nil || sync {
			return err
		}
		elapsed, err := replayTime(folder)
		recoveryRate = float64(t.commands) / elapsed.Seconds()
		return err
	})
	return t, recoveryRate, err
}

// replayTime is a start that replays the whole journal, less one that replays nothing.
func replayTime(folder disk.OS) (time.Duration, error) {
	var took [2]time.Duration
	for i := range took {
		start := time.Now()
		s, err := open(folder, store.Options{})
		if took[i] = time.Since(start); err != nil {
			return 0, err
		}
		snapshots, err := store.Snapshots(folder)
		if err = errors.Join(err, s.Close()); err == nil && i == 0 {
			err = folder.Remove(snapshots[len(snapshots)-1].Name)
		}
		if err != nil {
			return 0, err
		}
	}
	return took[1] - took[0], nil
}

// snapshot fills the book, and then trades in a batch each millisecond, from before a snapshot is due until it is there.
func (b *bench) snapshot(result *Result) error {
	return b.inFolder(func(folder disk.OS) error {
		s, err := open(folder, store.Options{SnapshotEvery: 2})
		if err != nil {
			return err
		}
		play(s, restingFrames(restingOrders), engine.Batch(false))
		return errors.Join(b.tradeThroughSnapshot(s, folder, result), s.Close())
	})
}

func (b *bench) tradeThroughSnapshot(s *store.Store, folder disk.OS, result *Result) error {
	var in engine.Input
	for frames := b.frames; len(frames) > 0; time.Sleep(time.Millisecond) {
		start := time.Now()
		for n := 0; n < 100 && len(frames) > 0; n++ {
			var frame []byte
			frame, frames, _ = boe.Split(frames)
			in.Kind, in.Time, in.Len = engine.Order, start.UnixNano(), uint16(copy(in.Data[:], frame))
			s.Apply(&in)
		}
		s.Commit()
		result.SnapshotPauseNs = max(result.SnapshotPauseNs, int64(time.Since(start)))
		snapshots, err := store.Snapshots(folder)
		if err != nil || len(snapshots) > 1 {
			return err
		}
	}
	return errors.New("the flow ended before a snapshot was made")
}
