package journal

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"sync/atomic"

	"lowlat/internal/host/disk"
)

// The sizes of a segment.
const (
	MinSegmentBytes     = 4 << 10
	DefaultSegmentBytes = 32 << 20
	MaxSegmentBytes     = 1 << 30
)

// Options say how a Writer writes.
type Options struct {
	Sync         bool // each commit survives a power loss; otherwise only the death of the process
	SegmentBytes int
	Revision     uint8         // of the rules that the inputs are applied under
	Salt         func() uint32 // random if nil

	// Wanted is called, on the writing thread, when Maintain has work. It must not block.
	Wanted func()
}

// Writer appends to a journal. One thread adds and commits, without allocating and, unless it must
// sync, without a system call. Another calls Maintain, which prepares and finishes the files.
type Writer struct {
	folder  disk.Folder
	options Options

	file     *openSegment
	batch    []byte // heading and records, not yet committed
	first    uint64 // of batch
	next     uint64
	unsealed bool              // the last batch was committed in the middle of an input
	spares   chan *openSegment // Maintain keeps one here
	retired  chan *openSegment
	trouble  atomic.Pointer[error] // why Maintain could make no spare

	lastIndex uint64 // Maintain's
}

type openSegment struct {
	disk.File
	mapping []byte // nil if commits are synced
	salt    uint32
	used    int
}

// Open cuts a torn tail, and starts a new segment after the end that Read gave for the whole journal.
func Open(folder disk.Folder, end End, options Options) (*Writer, error) {
	size := cmp.Or(options.SegmentBytes, DefaultSegmentBytes)
	if options.SegmentBytes = size; size < MinSegmentBytes || size > MaxSegmentBytes {
		return nil, fmt.Errorf("a journal segment of %d bytes is outside %d to %d", size, MinSegmentBytes, MaxSegmentBytes)
	}
	if options.Salt == nil {
		options.Salt = rand.Uint32
	}
	w := &Writer{
		folder: folder, options: options, first: end.Next, next: end.Next, batch: make([]byte, headingBytes, maxBatchBytes),
		spares: make(chan *openSegment, 1), retired: make(chan *openSegment, 2),
	}
	w.lastIndex, _ = segmentIndex(end.Segment)
	if err := w.tidy(end); err != nil {
		return nil, err
	}
	if err := w.Maintain(); err != nil {
		return nil, err
	}
	return w, w.Roll()
}

// Settle makes durable the segments from an input on, which a killed process may have left unsynced.
// It must come before anything that follows from them is stored.
func Settle(folder disk.Folder, from uint64) error {
	segments, err := segmentsBetween(folder, from, Everything)
	if err != nil {
		return err
	}
	for _, segment := range segments {
		file, err := folder.Open(segment.Name)
		if err != nil {
			return err
		}
		if err := errors.Join(file.Sync(), file.Close()); err != nil {
			return err
		}
	}
	return folder.Sync()
}

func (w *Writer) tidy(end End) error {
	_, unused, err := Segments(w.folder)
	for _, name := range unused {
		err = errors.Join(err, w.folder.Remove(name))
	}
	if err != nil || end.Segment == "" {
		return err
	}
	file, err := w.folder.Edit(end.Segment)
	if err != nil {
		return err
	}
	return (&openSegment{File: file, used: end.Offset}).finish()
}

// finish makes a segment durable, and gives back the room that it did not use.
func (s *openSegment) finish() error {
	return errors.Join(s.Truncate(int64(s.used)), s.Sync(), s.Close())
}

// Next is the number that the next input will have.
func (w *Writer) Next() uint64 { return w.next }

// Room is how many bytes of records, with RecordBytes for each, the open batch can still take.
// When that is too few, Commit and then Roll.
func (w *Writer) Room() int {
	return min(maxBatchBytes, w.options.SegmentBytes-w.file.used-2*headingBytes-8) - len(w.batch)
}

// NearlyFull reports whether less than an eighth of the segment is left.
func (w *Writer) NearlyFull() bool { return w.left() < w.options.SegmentBytes/8 }

// HalfFull reports whether less than half of it is.
func (w *Writer) HalfFull() bool { return w.left() < w.options.SegmentBytes/2 }

func (w *Writer) left() int { return w.options.SegmentBytes - w.file.used - len(w.batch) }

// RecordBytes is what a record takes beyond its data.
const RecordBytes = recordBytes

// Trouble says why there is no segment to go on in, such as a full disk. It is nil once there is one again.
func (w *Writer) Trouble() error {
	if err := w.trouble.Load(); err != nil {
		return *err
	}
	return nil
}

// Add puts an input in the open batch, which must have Room.
func (w *Writer) Add(kind uint8, port uint16, data []byte) {
	w.batch = AppendRecord(w.batch, kind, port, data)
	w.next++
}

// Commit writes the open batch, whose inputs all have one time. With whole, they have been applied to their
// end, and digest sums up the outputs; an empty batch is then written only if the last one was not whole.
// After an error the journal may have the batch or not, and the Writer must be closed.
func (w *Writer) Commit(time int64, digest uint32, whole bool) error {
	if w.next == w.first && (!whole || !w.unsealed) {
		return nil
	}
	return w.commit(time, digest, whole)
}

func (w *Writer) commit(time int64, digest uint32, whole bool) error {
	b := w.batch
	le.PutUint32(b[4:], uint32(len(b)))
	le.PutUint64(b[8:], w.first)
	le.PutUint64(b[16:], uint64(time))
	le.PutUint32(b[24:], digest)
	if le.PutUint32(b[28:], 0); whole {
		b[28] = hasDigest
	}
	le.PutUint32(b, crc32.Update(w.file.salt, castagnoli, b[4:]))
	w.batch, w.first, w.unsealed = b[:headingBytes], w.next, !whole
	return w.file.append(b)
}

func (s *openSegment) append(data []byte) error {
	at := s.used
	s.used += padded(len(data))
	if s.mapping != nil {
		copy(s.mapping[at:], data)
		return nil
	}
	if _, err := s.WriteAt(data, int64(at)); err != nil {
		return err
	}
	return s.Sync()
}

// ErrNoSpare means that the next segment is not ready. Trouble says whether waiting will help.
var ErrNoSpare = errors.New("the next journal segment is not ready")

// Roll goes on in a new segment. The open batch must be empty.
func (w *Writer) Roll() error {
	select {
	case spare := <-w.spares:
		if w.file != nil {
			w.retired <- w.file
		}
		w.file = spare
	default:
		return ErrNoSpare
	}
	if w.options.Wanted != nil {
		w.options.Wanted()
	}
	return w.file.append(Segment{First: w.next, Revision: w.options.Revision, salt: w.file.salt}.appendHeader(w.batch[:0]))
}

// Maintain finishes the segments that Roll has left, and prepares the next. If that fails, call it again later.
func (w *Writer) Maintain() (err error) {
	wanted := len(w.spares) == 0 // looked at first, so that no more than two can be retired unseen
	for len(w.retired) != 0 {
		err = errors.Join(err, (<-w.retired).finish())
	}
	if !wanted {
		return err
	}
	spare, trouble := w.prepare()
	if trouble != nil {
		w.trouble.Store(&trouble)
		return errors.Join(err, trouble)
	}
	w.spares <- spare
	w.trouble.Store(nil)
	return err
}

func (w *Writer) prepare() (*openSegment, error) {
	name := segmentName(w.lastIndex + 1)
	file, err := w.folder.Edit(name)
	if err != nil {
		return nil, err
	}
	s := &openSegment{File: file, salt: w.options.Salt()}
	switch err = file.Allocate(int64(w.options.SegmentBytes)); {
	case err != nil:
	case w.options.Sync:
		err = errors.Join(file.Sync(), w.folder.Sync())
	default:
		s.mapping, err = file.Map()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("prepare %s: %w", w.folder.Path(name), err), file.Close(), w.folder.Remove(name))
	}
	w.lastIndex++
	return s, nil
}

// Close ends the journal with an empty batch, so that damage to the last inputs cannot pass for
// a torn tail, and makes all of it durable. Nothing may be uncommitted, and Maintain must not be running.
func (w *Writer) Close(time int64, digest uint32) error {
	w.batch, w.next = w.batch[:headingBytes], w.first
	err := w.commit(time, digest, !w.unsealed)
	for len(w.retired) != 0 {
		err = errors.Join(err, (<-w.retired).finish())
	}
	if len(w.spares) != 0 {
		err = errors.Join(err, (<-w.spares).Close(), w.folder.Remove(segmentName(w.lastIndex)))
	}
	return errors.Join(err, w.file.finish(), w.folder.Sync())
}
