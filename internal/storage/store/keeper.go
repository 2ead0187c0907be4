package store

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/journal"
)

const retryEvery = time.Second

// keeper does the folder's slow work: it prepares segments, makes snapshots and prunes.
type keeper struct {
	folder  disk.Folder
	options Options
	writer  *journal.Writer

	woken    chan struct{}
	asked    chan uint64 // inputs to snapshot before, each at the start of a segment
	ready    chan uint64 // those whose journal is finished and durable
	running  sync.WaitGroup
	troubled bool
}

func newKeeper(folder disk.Folder, options Options) *keeper {
	return &keeper{folder: folder, options: options, woken: make(chan struct{}, 1), asked: make(chan uint64, 16), ready: make(chan uint64, 16)}
}

// start keeps snapshots, which take seconds, from delaying the next segment.
func (k *keeper) start(writer *journal.Writer) {
	if k.writer = writer; k.options.Manual {
		return
	}
	k.running.Go(func() {
		defer close(k.ready)
		var retry <-chan time.Time
		for open := true; open; {
			select {
			case _, open = <-k.woken:
			case <-retry:
			}
			if k.maintain(); k.troubled {
				retry = time.After(retryEvery)
			}
		}
	})
	k.running.Go(func() {
		for input := range k.ready {
			k.snapshotOrLog(input)
		}
	})
}

func (k *keeper) stop() {
	if close(k.woken); k.options.Manual {
		k.maintain()
	}
	k.running.Wait()
}

func (k *keeper) wake() {
	select {
	case k.woken <- struct{}{}:
	default:
	}
}

// ask reports whether it took the request. Only a new day's joins a queue.
func (k *keeper) ask(input uint64, newDay bool) bool {
	if waiting := len(k.asked) + len(k.ready); waiting == cap(k.ready) || waiting != 0 && !newDay {
		return false
	}
	k.asked <- input
	k.wake()
	return true
}

func (k *keeper) maintain() {
	asked := len(k.asked)
	err := k.writer.Maintain()
	switch trouble := k.writer.Trouble(); {
	case trouble != nil && !k.troubled:
		k.options.Log.Error("new orders are refused until the journal has room; cancels still work", "cause", trouble)
	case trouble == nil && k.troubled:
		k.options.Log.Info("the journal has room again")
	case trouble == nil && err != nil:
		k.options.Log.Error("finish a journal segment", "cause", err)
	}
	k.troubled = k.writer.Trouble() != nil
	for range asked {
		if input := <-k.asked; k.options.Manual {
			k.snapshotOrLog(input)
		} else {
			k.ready <- input
		}
	}
}

func (k *keeper) snapshotOrLog(input uint64) {
	if err := k.finish(input); err != nil {
		k.options.Log.Error("no snapshot was made; the journal still has everything", "cause", err)
	}
}

// finish makes a snapshot before an input, from the newest that there is, and prunes.
func (k *keeper) finish(input uint64) error {
	snapshots, err := Snapshots(k.folder)
	if err != nil || len(snapshots) == 0 {
		return errors.Join(errors.New("no snapshot to start from"), err)
	}
	newest := snapshots[len(snapshots)-1]
	if newest.Input >= input {
		return nil
	}
	state, err := load(k.folder, newest.Name, k.options.Log)
	if err != nil {
		return err
	}
	if _, err = state.Play(input); err == nil && state.Next != input {
		err = fmt.Errorf("the journal ends before input %d, but must reach %d", state.Next, input)
	}
	if err == nil {
		err = state.write(state.Config, state.Streams.Day() != newest.Day)
	}
	if err = errors.Join(err, state.Close()); err != nil {
		return err
	}
	if err := publish(k.folder, newest.Serial+1); err != nil {
		return err
	}
	return k.prune()
}

// prune keeps the two newest snapshots and the bases, and drops all that is before the oldest day to keep.
// Snapshots go first, so that a crash leaves none without its journal.
func (k *keeper) prune() error {
	snapshots, err := Snapshots(k.folder)
	if err != nil {
		return err
	}
	today, oldest := snapshots[len(snapshots)-1].Day, 0
	if k.options.KeepDays > 0 {
		oldest = slices.IndexFunc(snapshots, func(s Snapshot) bool { return int(today-s.Day) < k.options.KeepDays })
	}
	for i, s := range snapshots {
		if i < oldest || !s.Base && i < len(snapshots)-2 {
			err = errors.Join(err, k.folder.Remove(s.Name))
		}
	}
	if err = errors.Join(err, k.folder.Sync()); err != nil || k.options.KeepDays == 0 {
		return err
	}
	return k.pruneBefore(snapshots[oldest])
}

func (k *keeper) pruneBefore(first Snapshot) error {
	err := journal.Prune(k.folder, first.Input)
	names, listErr := k.folder.List()
	for _, name := range names {
		if day, isStream := stream.DayOf(name); isStream && day < first.Day {
			err = errors.Join(err, k.folder.Remove(name))
		}
	}
	return errors.Join(err, listErr)
}
