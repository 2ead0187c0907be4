package stream

import (
	"log/slog"
	"slices"
	"sync"
)

const (
	// mostUnwritten bounds the blocks that wait in memory for a disk that is slow or failing. Beyond it the oldest is lost to replays.
	mostUnwritten = 4096
	mostSpare     = 32
	blocksAtOnce  = 8 // that gather before the goroutine is woken, which costs as much as writing one
)

// A block is a full one that is not yet in its stream's file.
type block struct {
	stream *Stream
	index  int64
	last   uint32 // sequence number
	data   []byte
}

// writer takes full blocks to their files, oldest first. Its owner never waits for the disk once it runs behind.
type writer struct {
	log     *slog.Logger
	limit   int
	bell    chan struct{} // nil unless it runs behind
	running sync.WaitGroup
	writing sync.Mutex // held over the disk's calls, and taken before mu

	mu    sync.Mutex // guards the rest
	queue []block
	spare [][]byte
	err   error // of the last write
}

func (w *writer) runBehind() {
	if w.bell != nil {
		return
	}
	bell := make(chan struct{}, 1)
	w.bell = bell
	w.running.Go(func() {
		for range bell {
			w.flush()
		}
	})
}

// stop ends runBehind.
func (w *writer) stop() {
	if w.bell != nil {
		close(w.bell)
		w.running.Wait()
		w.bell = nil
	}
}

func (w *writer) put(full block) {
	w.mu.Lock()
	if len(w.queue) == w.limit {
		dropped := w.queue[1] // the first may be on its way to the disk
		dropped.stream.lost, w.queue = dropped.last, slices.Delete(w.queue, 1, 2)
	}
	w.queue = append(w.queue, full)
	waiting := len(w.queue)
	w.mu.Unlock()
	switch {
	case w.bell == nil:
		w.flush()
	case waiting >= blocksAtOnce && len(w.bell) == 0:
		w.bell <- struct{}{}
	}
}

// keepUp is for a replay, which would rather wait for the disk than lose a block.
func (w *writer) keepUp() {
	w.mu.Lock()
	behind := len(w.queue) >= mostSpare
	w.mu.Unlock()
	if behind {
		w.flush()
	}
}

func (w *writer) empty() []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	n := len(w.spare) - 1
	if n < 0 {
		return make([]byte, 0, BlockBytes)
	}
	data := w.spare[n]
	w.spare = w.spare[:n]
	return data[:0]
}

// flush writes until nothing waits or the disk fails. The next block makes it try again.
func (w *writer) flush() {
	w.writing.Lock()
	defer w.writing.Unlock()
	for next, waits := w.first(); waits; next, waits = w.first() {
		sign(next.data)
		err := next.stream.write(next.index, next.data)
		w.finish(err)
		if err != nil {
			return
		}
	}
}

func (w *writer) first() (_ block, waits bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.queue) == 0 {
		return block{}, false
	}
	return w.queue[0], true
}

func (w *writer) finish(err error) {
	w.mu.Lock()
	failedBefore := w.err != nil
	w.err = err
	if err == nil {
		if len(w.spare) < mostSpare {
			w.spare = append(w.spare, w.queue[0].data)
		}
		w.queue = slices.Delete(w.queue, 0, 1)
	}
	w.mu.Unlock()
	if err != nil && !failedBefore {
		w.log.Error("messages for replay cannot be written, and wait in memory", "cause", err)
	}
}

// drain writes what it can, and forgets the rest.
func (w *writer) drain() {
	w.flush()
	w.writing.Lock()
	defer w.writing.Unlock()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.queue = nil
}

// find copies out a stream's waiting block that has a sequence number. If none has, it says how many of the stream's blocks are on disk.
func (w *writer) find(s *Stream, wanted uint32, into []byte) (found bool, stored int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	stored = s.blocks
	for _, b := range w.queue {
		if b.stream != s {
			continue
		}
		if sequence(b.data) <= wanted && wanted <= b.last {
			copy(into, b.data[:frameRoom])
			return true, 0
		}
		if b.last > wanted {
			stored = min(stored, b.index)
		}
	}
	return false, stored
}
