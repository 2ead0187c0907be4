package stream

import (
	"bytes"
	"errors"
	"log/slog"
	"os"
	"strings"
	"testing"

	"lowlat/internal/host/disk"
)

func frame(number uint32, size int) []byte {
	f := bytes.Repeat([]byte{0xBA}, size)
	le.PutUint16(f[2:], uint16(size-2))
	le.PutUint32(f[6:], number)
	return f
}

func readAll(s *Stream, after uint32) (all []byte, err error) {
	var scratch [BlockBytes]byte
	for after < s.Last() && err == nil {
		var frames []byte
		frames, after, err = s.Read(after, &scratch)
		all = append(all, frames...)
	}
	return all, err
}

// fill appends frames of 1,024 bytes, 63 to a block.
func fill(s *Stream, upTo uint32) {
	for s.Last() < upTo {
		s.Append(frame(s.Last()+1, 1024), s.Last()+1)
	}
}

func TestReplayFromEverySequenceNumber(t *testing.T) {
	for name, size := range map[string]func(uint32) int{
		"mixed sizes":           func(n uint32) int { return 10 + int(n*7919%2000) },
		"blocks filled exactly": func(uint32) int { return frameRoom / 43 },
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			t.Setenv("TMPDIR", folder)
			set := NewSet(nil, slog.Default())
			var sent []byte
			starts := []int{0}
			for n := uint32(1); n <= 340; n++ {
				set.Of(3).Append(frame(n, size(n)), n)
				sent = append(sent, frame(n, size(n))...)
				starts = append(starts, len(sent))
			}
			for after, start := range starts {
				if got, err := readAll(set.Of(3), uint32(after)); err != nil || !bytes.Equal(got, sent[start:]) {
					t.Fatalf("after %d: %d bytes, want %d; %v", after, len(got), len(sent)-start, err)
				}
			}
			if left, _ := os.ReadDir(folder); len(left) != 0 || set.Close() != nil {
				t.Errorf("files left: %v", left)
			}
		})
	}
}

func TestBlocksWaitInMemoryForAFullDisk(t *testing.T) {
	var log bytes.Buffer
	folder := disk.NewMemory()
	s := NewSet(folder, slog.New(slog.NewTextHandler(&log, nil))).Of(0)
	for _, limit := range []int64{2 * BlockBytes, 0} {
		folder.SetLimit(limit)
		fill(s, s.Last()+400)
		if got, err := readAll(s, 0); err != nil || len(got) != int(s.Last())*1024 {
			t.Fatalf("limit %d: %d bytes, %v", limit, len(got), err)
		}
	}
	if len(s.set.writer.queue) != 0 || strings.Count(log.String(), "no space") != 1 {
		t.Errorf("%d blocks still wait; the log is %q", len(s.set.writer.queue), log.String())
	}
}

func TestMemoryForAFailingDiskIsBounded(t *testing.T) {
	folder := disk.NewMemory()
	folder.SetLimit(1)
	s := NewSet(folder, slog.New(slog.DiscardHandler)).Of(0)
	s.set.writer.limit = 8
	fill(s, 10*63+1)
	if _, err := readAll(s, 188); !errors.Is(err, ErrLost) {
		t.Errorf("a replay of dropped frames gave %v", err)
	}
	if got, err := readAll(s, 189); err != nil || sequence(got) != 190 || len(s.set.writer.queue) != 8 {
		t.Errorf("a replay of kept frames gave %d bytes, %v", len(got), err)
	}
}

// stalledFolder opens no file until it is let go.
type stalledFolder struct {
	disk.Folder
	letGo chan struct{}
}

func (f stalledFolder) Edit(name string) (disk.File, error) {
	<-f.letGo
	return f.Folder.Edit(name)
}

func TestAStalledDiskDelaysNoAppendAndLosesNoFrame(t *testing.T) {
	folder := stalledFolder{disk.OS(t.TempDir()), make(chan struct{})}
	set := NewSet(folder, slog.Default())
	set.WriteBehind()
	var sent []byte
	for n := uint32(1); n < 1000; n += 2 {
		run := append(frame(n, 700), frame(n+1, 324)...)
		set.Of(0).Append(run, n+1)
		sent = append(sent, run...)
	}
	if got, err := readAll(set.Of(0), 0); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("from memory: %d bytes of %d, %v", len(got), len(sent), err)
	}
	close(folder.letGo)
	if got, err := readAll(set.Of(0), 0); err != nil || !bytes.Equal(got, sent) {
		t.Errorf("on their way to the disk: %d bytes of %d, %v", len(got), len(sent), err)
	}
	if err := errors.Join(set.Close(), set.Verify()); err != nil {
		t.Error(err)
	}
}

func TestAReplayOfTheJournalMustGiveWhatWasSent(t *testing.T) {
	folder := disk.NewMemory()
	fill(NewSet(folder, slog.Default()).Of(0), 200)
	again := NewSet(folder, slog.Default())
	again.Compare()
	if fill(again.Of(0), 100); again.Err() != nil || again.CheckEnd() == nil {
		t.Fatalf("half of it: %v, and at the end %v", again.Err(), again.CheckEnd())
	}
	again.Of(0).Append(frame(101, 1000), 101)
	if fill(again.Of(0), 200); !errors.Is(again.Err(), ErrDiffers) {
		t.Fatalf("a different frame gave %v", again.Err())
	}
}

func TestADamagedBlockIsNeverSent(t *testing.T) {
	folder := disk.NewMemory()
	set := NewSet(folder, slog.Default())
	fill(set.Of(0), 200)
	if _, err := set.Of(0).file.WriteAt([]byte{1}, BlockBytes+500); err != nil {
		t.Fatal(err)
	}
	_, readErr := readAll(set.Of(0), 0)
	for _, err := range []error{readErr, set.Verify()} {
		if err == nil || !strings.Contains(err.Error(), "damaged at offset 65536") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAReplayStoresNothingUntilItIsConfirmed(t *testing.T) {
	folder := disk.NewMemory()
	set := NewSet(folder, slog.Default())
	set.Compare()
	fill(set.Of(0), 200)
	if names, _ := folder.List(); len(names) != 0 {
		t.Fatalf("it stored %v", names)
	}
	if err := errors.Join(set.Confirm(), set.Verify()); err != nil {
		t.Fatal(err)
	}
}
