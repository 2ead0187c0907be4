package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/journal"
	"lowlat/wire/boe"
)

// rig is a Store with port 0 logged in.
type rig struct {
	*testing.T
	folder  disk.Folder
	config  exchange.Config
	options Options
	log     bytes.Buffer
	store   *Store
	sent    transcript
	orders  int
}

func newRig(t *testing.T, folder disk.Folder, change ...func(*Options)) *rig {
	r := &rig{T: t, folder: folder, config: exchange.Config{Ports: members, Core: core.Config{Orders: 2000, Symbols: 4}}}
	r.options = Options{SegmentBytes: 32 << 10, Manual: true, Log: slog.New(slog.NewTextHandler(&r.log, nil)), Fail: func(err error) { t.Fatal(err) }}
	for _, change := range change {
		change(&r.options)
	}
	must(t, r.open())
	r.apply(loginInput(0, exchange.Settings{}, boe.FieldsOf(boe.TypeOrderExecution)...))
	return r
}

func (r *rig) open() (err error) {
	if r.store, err = Open(r.folder, r.config, r.options); err == nil {
		r.store.Unit.Redirect(&r.sent)
	}
	return err
}

// apply gives the last output.
func (r *rig) apply(in engine.Input) string {
	in.Time = 1
	r.store.Apply(&in)
	r.store.Commit()
	r.sent.deliver(r.store.Streams)
	return r.sent.recent[len(r.sent.recent)-1]
}

func bid(id int) engine.Input {
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(fmt.Sprint(id)), Side: boe.Buy, OrderQty: 100}
	m.Bitfields = boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity)
	m.Optional = boe.Optional{Symbol: crowdSymbols[0], Price: market.Dollar, Capacity: boe.Agency}
	return orderInput(0, m)
}

func cancelOf(id int) engine.Input {
	return orderInput(0, &boe.CancelOrder{OrigClOrdID: boe.MakeClOrdID(fmt.Sprint(id))})
}

func (r *rig) enter(orders int) (last string) {
	for range orders {
		r.orders++
		last = r.apply(bid(r.orders))
	}
	return last
}

func (r *rig) kill() {
	r.folder = r.folder.(*disk.Memory).Kill()
	must(r, r.store.State.Close())
}

func (r *rig) wantOpen(orders int) {
	r.Helper()
	if got := r.store.Unit.Exchange.Core().Len(); got != orders {
		r.Fatalf("%d orders are open, want %d", got, orders)
	}
}

func (r *rig) files() map[string]string {
	names, err := r.folder.List()
	must(r, err)
	files := map[string]string{}
	for _, name := range names {
		must(r, withFile(r.folder, name, func(file *io.SectionReader) error {
			data, err := io.ReadAll(file)
			files[name] = string(data)
			return err
		}))
	}
	return files
}

func (r *rig) overwrite(name string, at int, data ...byte) {
	file, err := r.folder.Edit(name)
	must(r, err)
	_, err = file.WriteAt(data, int64(at))
	must(r, errors.Join(err, file.Close()))
}

func (r *rig) end() journal.End {
	end, err := journal.Read(r.folder, 0, journal.Everything, func(*journal.Batch) error { return nil })
	must(r, err)
	return end
}

func (r *rig) wantRefusal(text string) {
	r.Helper()
	before := r.files()
	if err := r.open(); err == nil || !strings.Contains(err.Error(), text) {
		r.Fatalf("got %v, want %q", err, text)
	}
	if !maps.Equal(before, r.files()) {
		r.Fatal("the folder has changed")
	}
}

func TestATornTailIsCutAndReported(t *testing.T) {
	r := newRig(t, disk.NewMemory())
	r.enter(9)
	good := r.end()
	r.enter(1)
	r.kill()
	r.overwrite(good.Segment, good.Offset+40, make([]byte, 100)...)
	must(t, r.open())
	r.wantOpen(9)
	if want := fmt.Sprintf("file=%s offset=%d", good.Segment, good.Offset); !strings.Contains(r.log.String(), want) || len(r.files()[good.Segment]) != good.Offset {
		t.Errorf("want it cut, and %q in %q", want, r.log.String())
	}
}

func TestARecoveryIsFollowedByASnapshot(t *testing.T) {
	r := newRig(t, disk.NewMemory())
	r.enter(9)
	r.kill()
	must(t, r.open())
	r.store.Maintain()
	if snapshots, err := Snapshots(r.folder); err != nil || snapshots[len(snapshots)-1].Input != 10 {
		t.Errorf("got %v, %v", snapshots, err)
	}
}

func TestDamageIsRefusedAndNothingChanges(t *testing.T) {
	for name, damage := range map[string]struct {
		at   int
		want string
	}{
		"journal-0000000003.log":   {50, " is damaged at offset 32"},
		"snapshot-0000000002.snap": {900, ": it is damaged before offset "},
		"stream-000001-00000.boe":  {stream.BlockBytes + 9, " is damaged at offset 65536"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, disk.NewMemory(), func(o *Options) { o.SegmentBytes = 1 << 20 })
			r.enter(1000)
			must(t, errors.Join(r.store.Close(), r.open()))
			r.kill()
			must(t, r.open())
			r.enter(10)
			r.kill()
			r.overwrite(name, damage.at, ^r.files()[name][damage.at])
			r.wantRefusal(name + damage.want)
		})
	}
}

func TestOlderSnapshotsRepairAStream(t *testing.T) {
	r := newRig(t, disk.NewMemory(), func(o *Options) { o.SegmentBytes = 1 << 20 })
	r.enter(1000)
	must(t, errors.Join(r.store.Close(), r.folder.Remove("stream-000001-00000.boe")))
	r.wantRefusal("stream-000001-00000.boe is damaged at offset 0")
	must(t, errors.Join(r.folder.Remove("snapshot-0000000002.snap"), r.open()))
	if !bytes.Equal(replay(t, r.store.Streams, 0), r.sent.streams[0]) {
		t.Error("the replay is not what was sent")
	}
}

func TestAJournalWithOtherOutcomesIsRefused(t *testing.T) {
	r := newRig(t, disk.NewMemory())
	r.enter(3)
	end, in := r.end(), bid(99)
	r.store.writer.Add(uint8(in.Kind), 0, in.Data[:in.Len]) // as by a version that sent nothing for it
	r.store.Commit()
	r.kill()
	r.wantRefusal(fmt.Sprintf("%s, offset %d: %v", end.Segment, end.Offset, ErrDiverged))
}

func TestAFolderHasOneLock(t *testing.T) {
	folder := disk.OS(t.TempDir())
	lock, err := folder.Lock()
	must(t, err)
	if _, err := folder.Lock(); err == nil || !strings.Contains(err.Error(), "another lowlat server") {
		t.Fatalf("a second lock gave %v", err)
	}
	must(t, lock.Close())
	lock, err = folder.Lock()
	must(t, err)
	must(t, lock.Close())
}

func TestAFullDiskStopsOnlyNewOrders(t *testing.T) {
	folder := disk.NewMemory()
	r := newRig(t, folder)
	r.enter(5)
	folder.SetLimit(1)
	r.store.Maintain()
	if got := r.enter(1); !strings.Contains(got, "its disk is full") || !strings.Contains(r.log.String(), "no space left") {
		t.Fatalf("the order got %q, and the log has %q", got, r.log.String())
	}
	r.apply(cancelOf(1))
	r.wantOpen(4)
	folder.SetLimit(0)
	r.store.Maintain()
	r.enter(2)
	r.wantOpen(6)
	r.kill()
	must(t, r.open())
	r.wantOpen(6)
}

func TestStateThatDoesNotFitIsRefused(t *testing.T) {
	r := newRig(t, disk.NewMemory())
	r.enter(50)
	r.kill()
	r.config.Core.Orders = 20
	if err := r.open(); err == nil || !strings.Contains(err.Error(), "does not fit this configuration") {
		t.Fatalf("got %v", err)
	}
	for _, r.config.Core.Orders = range []int{2000, 50} {
		must(t, r.open())
		r.wantOpen(50)
		must(t, r.store.Close())
	}
}

func TestOldDaysArePrunedInTheBackground(t *testing.T) {
	r := newRig(t, disk.OS(t.TempDir()), func(o *Options) { o.Manual, o.KeepDays, o.SnapshotEvery, o.SegmentBytes = false, 2, 2, 16<<10 })
	for range 4 {
		r.apply(engine.Input{Kind: engine.EndDay})
		r.apply(engine.Input{Kind: engine.StartDay})
		r.enter(500)
	}
	must(t, errors.Join(r.store.Close(), r.open()))
	r.wantOpen(500)
	if !bytes.Equal(replay(t, r.store.Streams, 0), r.sent.streams[0]) {
		t.Error("the replay is not what was sent")
	}
	must(t, r.store.Close())
	files := r.files()
	if files["stream-000004-00000.boe"] == "" || files["stream-000003-00000.boe"]+files["journal-0000000001.log"] != "" || strings.Contains(r.log.String(), "ERROR") {
		t.Errorf("it has %v, and logged %q", slices.Sorted(maps.Keys(files)), r.log.String())
	}
}

func TestApplyAndCommitAllocateNothing(t *testing.T) {
	for _, sync := range []bool{false, true} {
		r := newRig(t, disk.OS(t.TempDir()), func(o *Options) { o.Sync = sync })
		r.store.Unit.Redirect(new(replayOutbox))
		enter, cancel := bid(1), cancelOf(1)
		if n := testing.AllocsPerRun(20, func() {
			r.store.Apply(&enter)
			r.store.Apply(&cancel)
			r.store.Commit()
		}); n != 0 || r.store.writer.Next() != 43 {
			t.Errorf("sync=%v: %v allocations for %d inputs", sync, n, r.store.writer.Next())
		}
		must(t, r.store.Close())
	}
}
