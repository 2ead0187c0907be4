package shm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"lowlat/wire/pitch"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newFeed(t testing.TB) (*FeedWriter, *FeedReader) {
	w := must(ListenFeed(filepath.Join(t.TempDir(), "feed"), "127.0.0.1:9412"))
	t.Cleanup(func() { _ = w.Close() })
	return w, follow(t, w)
}

func follow(t testing.TB, w *FeedWriter) *FeedReader {
	r := must(DialFeed(t.Context(), w.listener.Addr().String()))
	t.Cleanup(func() { _ = r.Close() })
	return r
}

// numbered gives a block whose length and every byte follow from its sequence number.
func numbered(sequence uint32) []byte {
	length := pitch.HeaderSize + int(sequence*37)%(pitch.MaxDatagram-pitch.HeaderSize+1)
	header := pitch.Header{Length: uint16(length), Sequence: sequence}.Append(nil)
	return append(header, bytes.Repeat([]byte{byte(sequence)}, length-pitch.HeaderSize)...)
}

func expectBlock(t *testing.T, r *FeedReader, want []byte, wantErr error) {
	t.Helper()
	got := make([]byte, pitch.MaxDatagram)
	n, err := r.TryRead(got)
	if !bytes.Equal(got[:n], want) || !errors.Is(err, wantErr) {
		t.Fatalf("got %x and %v, want %x and %v", got[:n], err, want, wantErr)
	}
}

func TestAStalledFeedReaderLearnsOfItsGapAndHoldsUpNobody(t *testing.T) {
	w, prompt := newFeed(t)
	stalled := follow(t, w)
	for sequence := range uint32(5000) { // several laps
		must(w.Write(numbered(sequence)))
		expectBlock(t, prompt, numbered(sequence), nil)
	}
	expectBlock(t, stalled, nil, ErrOverrun)
	expectBlock(t, stalled, nil, nil)
	late := follow(t, w)
	must(w.Write(numbered(5000)))
	must(0, w.Close())
	for _, r := range []*FeedReader{prompt, stalled, late} {
		expectBlock(t, r, numbered(5000), nil)
		if _, err := r.Read(make([]byte, pitch.MaxDatagram)); !errors.Is(err, io.EOF) || r.SpinAddr() != "127.0.0.1:9412" {
			t.Errorf("got %v, and a Spin server at %q", err, r.SpinAddr())
		}
	}
	if _, err := w.Write(numbered(1)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("a closed writer gave %v", err)
	}
}

func TestABlockThatMayBeHalfOverwrittenIsNotGiven(t *testing.T) {
	for behind, want := range map[uint64]error{feedBytes - pitch.MaxDatagram: nil, feedBytes - pitch.MaxDatagram + 1: ErrOverrun} {
		w, r := newFeed(t)
		must(w.Write(numbered(1)))
		w.written.Store(behind)
		if _, err := r.TryRead(make([]byte, pitch.MaxDatagram)); !errors.Is(err, want) {
			t.Errorf("%d bytes behind: got %v, want %v", behind, err, want)
		}
	}
}

func TestARacingFeedReaderGetsNoTornBlock(t *testing.T) {
	const blocks = 100_000
	w, r := newFeed(t)
	go func() {
		for sequence := range uint32(blocks) {
			must(w.Write(numbered(sequence)))
		}
		_ = w.Close()
	}()
	block, next, overrun := make([]byte, pitch.MaxDatagram), uint32(0), false
	for {
		for w.written.Load()-r.own < feedBytes-8*pitch.MaxDatagram && !w.closed.Load() { // stay just ahead of the writer's next lap
			runtime.Gosched()
		}
		n, err := r.Read(block)
		switch {
		case errors.Is(err, io.EOF) && (overrun || next == blocks):
			return
		case errors.Is(err, ErrOverrun):
			overrun = true
			continue
		}
		sequence := binary.LittleEndian.Uint32(block[4:])
		if err != nil || !bytes.Equal(block[:n], numbered(sequence)) || sequence < next || sequence > next && !overrun {
			t.Fatalf("expecting block %d, got %x and %v", next, block[:n], err)
		}
		next, overrun = sequence+1, false
	}
}

func TestHeartbeatsComeOnceAndNeverAheadOfBlocks(t *testing.T) {
	w, r := newFeed(t)
	w.Heartbeat(3, 1)
	must(w.Write(numbered(1)))
	expectBlock(t, r, numbered(1), nil)
	expectBlock(t, r, nil, nil)
	for range 2 {
		w.Heartbeat(3, 2)
		expectBlock(t, r, pitch.AppendBlock(nil, 3, 2), nil)
		expectBlock(t, r, nil, nil)
	}
}

func TestAFeedReaderCannotWrite(t *testing.T) {
	w, r := newFeed(t)
	_, mapErr := mapShared(int(w.file.Fd()), len(w.memory), unix.PROT_READ|unix.PROT_WRITE)
	_, writeErr := w.file.WriteAt([]byte{1}, 0)
	for i, err := range []error{mapErr, writeErr, w.file.Truncate(0), unix.Mprotect(r.memory, unix.PROT_READ|unix.PROT_WRITE)} {
		if !errors.Is(err, unix.EPERM) && !errors.Is(err, unix.EACCES) {
			t.Errorf("way %d gave %v", i, err)
		}
	}
}

func TestFeedMisuse(t *testing.T) {
	w, r := newFeed(t)
	for _, bad := range [][]byte{nil, numbered(1)[:20], pitch.Header{Length: 2000}.Append(make([]byte, 0, 2000))[:2000]} {
		if _, err := w.Write(bad); !errors.Is(err, pitch.ErrBlockLength) {
			t.Errorf("a write of %d bytes gave %v", len(bad), err)
		}
	}
	must(w.Write(numbered(1)))
	if _, err := r.TryRead(make([]byte, 10)); !errors.Is(err, io.ErrShortBuffer) {
		t.Errorf("a short buffer gave %v", err)
	}
	expectBlock(t, r, numbered(1), nil)
	if _, err := Dial(t.Context(), w.listener.Addr().String()); err == nil || !strings.Contains(err.Error(), "not a shared-memory server") {
		t.Errorf("dialling the feed for BOE gave %v", err)
	}
	go r.Close() //nolint:errcheck // Read tells
	if _, err := r.Read(make([]byte, pitch.MaxDatagram)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("a closed reader gave %v", err)
	}
}

func TestTheFeedDoesNotAllocate(t *testing.T) {
	w, r := newFeed(t)
	block, buffer := numbered(1), make([]byte, pitch.MaxDatagram)
	allocations := testing.AllocsPerRun(1000, func() {
		must(w.Write(block))
		must(r.Read(buffer))
	})
	if allocations != 0 {
		t.Errorf("%v allocations a block", allocations)
	}
}
