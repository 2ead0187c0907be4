package journal

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lowlat/internal/host/disk"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(number uint64) string {
	return fmt.Sprint("input ", number, strings.Repeat(".", int(number%40)))
}

// read checks each input's content, and gives how far the journal goes.
func read(folder disk.Folder, from uint64) (End, error) {
	due := from
	return Read(folder, from, Everything, func(b *Batch) error {
		for number, r := range b.Records() {
			if number != due || string(r.Data) != text(number) || r.Kind != 7 || r.Port != uint16(number) || b.Time != int64(b.First) {
				return fmt.Errorf("input %d, where %d is due, is %+v", number, due, r)
			}
			due++
		}
		return nil
	})
}

func reopen(t testing.TB, folder disk.Folder, sync bool) *Writer {
	end, err := read(folder, 0)
	must(t, err)
	w, err := Open(folder, end, Options{Sync: sync, SegmentBytes: 4096})
	must(t, err)
	return w
}

// write adds batches of three inputs.
func write(t testing.TB, w *Writer, batches int) {
	for range batches {
		if w.Room() < 200 {
			must(t, errors.Join(w.Maintain(), w.Roll()))
		}
		first := w.Next()
		for range 3 {
			w.Add(7, uint16(w.Next()), []byte(text(w.Next())))
		}
		must(t, w.Commit(int64(first), 0, true))
	}
}

func TestEveryInputComesBackOverSegmentsAndRestarts(t *testing.T) {
	for _, sync := range []bool{false, true} {
		folder := disk.OS(t.TempDir())
		for range 3 {
			w := reopen(t, folder, sync)
			write(t, w, 70)
			must(t, w.Close(int64(w.Next()), 0))
		}
		for _, from := range []uint64{0, 300, 630} {
			if end, err := read(folder, from); err != nil || end.Next != 630 || end.TornBytes != 0 {
				t.Fatalf("sync=%v, from %d: %+v, %v", sync, from, end, err)
			}
		}
	}
}

func TestWhatWasCommittedSurvivesACrash(t *testing.T) {
	for seed := range uint64(100) {
		random, folder, sync := rand.New(rand.NewPCG(seed, 0)), disk.NewMemory(), seed%2 == 0
		for range 4 {
			w := reopen(t, folder, sync)
			write(t, w, random.IntN(60))
			w.Add(7, 0, []byte("never committed"))
			if folder = folder.Kill(); sync {
				folder = folder.LosePower(random)
			}
			if end, err := read(folder, 0); err != nil || end.Next != w.Next()-1 {
				t.Fatalf("seed %d: %d were committed; %+v, %v", seed, w.Next()-1, end, err)
			}
		}
	}
}

func lastSegment(t *testing.T, folder disk.Folder) (End, []byte) {
	end, err := read(folder, 0)
	must(t, err)
	file, err := folder.Edit(end.Segment)
	must(t, err)
	data, err := file.Map()
	must(t, err)
	return end, data
}

func TestATornTailIsCutAtAnyByte(t *testing.T) {
	whole := disk.NewMemory()
	w := reopen(t, whole, false)
	write(t, w, 4)
	before, _ := lastSegment(t, whole)
	write(t, w, 1)
	after, _ := lastSegment(t, whole)
	for cut := before.Offset + 8; cut < after.Offset-8; cut++ {
		folder := whole.Kill()
		_, data := lastSegment(t, folder)
		clear(data[cut:])
		if end, err := read(folder, 0); err != nil || end.Next != 12 || end.TornBytes == 0 {
			t.Fatalf("cut at %d: %+v, %v", cut, end, err)
		}
		write(t, reopen(t, folder, false), 2)
		if end, err := read(folder, 0); err != nil || end.Next != 18 || end.TornBytes != 0 {
			t.Fatalf("after a cut at %d: %+v, %v", cut, end, err)
		}
	}
}

func TestAFlippedBitInAnyInputIsDamage(t *testing.T) {
	whole := disk.NewMemory()
	w := reopen(t, whole, false)
	write(t, w, 5)
	must(t, w.Close(15, 0))
	end, _ := lastSegment(t, whole)
	for at := range end.Offset - headingBytes {
		folder := whole.Kill()
		_, data := lastSegment(t, folder)
		data[at] ^= 0x10
		got, err := read(folder, 0)
		damage, refused := errors.AsType[*DamageError](err)
		if refused && (damage.File != end.Segment || damage.Offset > at) || !refused && (err != nil || got.Next != 15) { // padding may be anything
			t.Fatalf("byte %d: %+v, %v", at, got, err)
		}
	}
}

func TestAMissingSegmentIsDamage(t *testing.T) {
	whole := disk.NewMemory()
	write(t, reopen(t, whole, false), 100)
	segments, _, err := Segments(whole)
	must(t, err)
	for _, gone := range segments[:len(segments)-1] {
		folder := whole.Kill()
		must(t, folder.Remove(gone.Name))
		if _, err := read(folder, 0); !errors.As(err, new(*DamageError)) {
			t.Errorf("without %s: %v", gone.Name, err)
		}
	}
}

func TestAFullDiskIsTroubleUntilThereIsRoom(t *testing.T) {
	folder := disk.NewMemory()
	w := reopen(t, folder, false)
	folder.SetLimit(5000)
	if w.Maintain() == nil || w.Trouble() == nil || !errors.Is(w.Roll(), ErrNoSpare) {
		t.Fatal("the full disk went unnoticed")
	}
	write(t, w, 3)
	folder.SetLimit(0)
	must(t, errors.Join(w.Maintain(), w.Trouble(), w.Roll()))
	if end, err := read(folder, 0); err != nil || end.Next != 9 {
		t.Fatalf("%+v, %v", end, err)
	}
}

func TestCommitAllocatesNothing(t *testing.T) {
	for _, sync := range []bool{false, true} {
		w, data := reopen(t, disk.OS(t.TempDir()), sync), []byte("order")
		if n := testing.AllocsPerRun(20, func() {
			w.Add(1, 2, data)
			must(t, w.Commit(1, 2, true))
		}); n != 0 {
			t.Errorf("sync=%v: %v allocations", sync, n)
		}
		must(t, w.Close(0, 0))
	}
}

// FuzzRead splices bytes into a good segment. What is read must be what was written.
func FuzzRead(f *testing.F) {
	whole := disk.NewMemory()
	write(f, reopen(f, whole, false), 12)
	f.Add(uint16(40), uint16(4096), []byte{0xFF, 0xFF, 0xFF, 0x7F})
	f.Add(uint16(0), uint16(17), []byte(magic))
	f.Fuzz(func(t *testing.T, at, size uint16, patch []byte) {
		folder := whole.Kill()
		end, data := lastSegment(t, folder)
		copy(data[int(at)%len(data):], patch)
		file, _ := folder.Edit(end.Segment)
		must(t, file.Truncate(int64(size)))
		got, err := read(folder, 0)
		if err == nil && got.Next > 36 || err != nil && !slices.Contains(strings.Fields(err.Error()), end.Segment) {
			t.Fatalf("%+v, %v", got, err)
		}
	})
}
