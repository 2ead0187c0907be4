package shm

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"runtime"
	"sync/atomic"

	"lowlat/wire/pitch"
)

// ErrOverrun says that a FeedReader fell too far behind, and has skipped to the present.
var ErrOverrun = errors.New("shm: the feed overran its reader")

// FeedReader reads a PITCH feed from shared memory, beginning with the first block written after it
// dialled. One goroutine at a time may read, and any may close it.
type FeedReader struct {
	feedRing
	own   uint64
	beats uint64 // heartbeats given or passed over
	state atomic.Uint32
	fence atomic.Uint32

	socket *net.UnixConn
	spin   string
}

// DialFeed connects to the feed at path, as given to lowlat serve --pitch-shm. The context bounds only that.
func DialFeed(ctx context.Context, path string) (*FeedReader, error) {
	socket, memory, err := dial(ctx, path, feedKind)
	if err != nil {
		return nil, err
	}
	spin, _, _ := bytes.Cut(memory[spinOffset:feedHeaderBytes], []byte{0})
	r := &FeedReader{feedRing: overlayFeed(memory), socket: socket, spin: string(spin)}
	r.beats, r.own = r.heartbeats.Load(), r.written.Load()
	runtime.AddCleanup(r, unmap, memory)
	go func() {
		_, _ = socket.Read(make([]byte, 1))
		r.state.Or(peerGone)
	}()
	return r, nil
}

// SpinAddr is the TCP address of the feed's Spin server, or empty if it has none.
func (r *FeedReader) SpinAddr() string { return r.spin }

// TryRead copies one whole block to p, or gives 0 and nil if there is none yet. A quiet feed gives a heartbeat
// each second. The error is ErrOverrun once for each loss, and io.EOF when the writer has gone and all is read.
// A block that does not fit gives io.ErrShortBuffer and stays unread; pitch.MaxDatagram bytes hold any.
func (r *FeedReader) TryRead(p []byte) (n int, err error) {
	state, beats := r.state.Load(), r.heartbeats.Load() // before the cursor, so that neither overtakes a block
	switch {
	case r.written.Load() != r.own:
		r.beats = beats
		n, err = r.readBlock(p)
	case state&peerGone != 0:
		err = io.EOF
	case beats == r.beats:
	case len(p) < pitch.HeaderSize:
		err = io.ErrShortBuffer
	default:
		binary.NativeEndian.PutUint64(p, r.heartbeat.Load())
		r.beats, n = beats, pitch.HeaderSize
	}
	if r.state.Load()&closed != 0 { // after the ring, whose memory Close blanks
		return 0, net.ErrClosed
	}
	return n, err
}

// readBlock copies first, and then asks whether the writer, which may be a block past its cursor, could have been there.
func (r *FeedReader) readBlock(p []byte) (int, error) {
	block := r.at(r.own)
	n := blockLength(block)
	copy(p, block[:min(n, pitch.MaxDatagram)])
	r.fence.Store(0) // on arm64 only a store before it keeps the next load behind the copy
	written := r.written.Load()
	switch {
	case written-r.own > r.capacity-pitch.MaxDatagram:
		r.own = written
		return 0, ErrOverrun
	case n < pitch.HeaderSize || n > min(pitch.MaxDatagram, int(written-r.own)):
		return 0, fmt.Errorf("shm: the feed has a block of %d bytes: %w", n, pitch.ErrBlockLength)
	case n > len(p):
		return 0, io.ErrShortBuffer
	}
	r.own += uint64(n)
	return n, nil
}

// Read is TryRead, but waits for a block as Conn.Read does for bytes.
func (r *FeedReader) Read(p []byte) (int, error) {
	var idle idler
	for {
		n, err := r.TryRead(p)
		if n > 0 || err != nil {
			return n, err
		}
		idle.wait()
	}
}

// Close frees the socket and the memory, and ends a Read that is waiting.
func (r *FeedReader) Close() error {
	before := r.state.Or(closed)
	if before&closed != 0 {
		return net.ErrClosed
	}
	return errors.Join(blank(r.memory), r.socket.Close())
}
