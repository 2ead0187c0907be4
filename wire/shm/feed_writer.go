package shm

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/wire/pitch"
)

const acceptPause = 50 * time.Millisecond

// FeedWriter broadcasts PITCH blocks to every FeedReader that dials its socket. It never waits for a
// reader, and they cannot write to its memory. One goroutine at a time may Write.
type FeedWriter struct {
	feedRing
	own uint64

	listener *Listener
	file     *os.File
	stop     context.CancelFunc
	serving  sync.WaitGroup
	closed   atomic.Bool
}

// ListenFeed makes a socket at path as Listen does. Spin is the address of the feed's Spin server, or empty.
func ListenFeed(path, spin string) (*FeedWriter, error) {
	if len(spin) >= feedHeaderBytes-spinOffset {
		return nil, fmt.Errorf("the Spin server's address %q is longer than %d bytes", spin, feedHeaderBytes-spinOffset-1)
	}
	listener, err := Listen(path)
	if err != nil {
		return nil, err
	}
	file, memory, err := newMemory(feedKind, feedBytes)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	copy(memory[spinOffset:], spin)
	ctx, stop := context.WithCancel(context.Background())
	w := &FeedWriter{feedRing: overlayFeed(memory), listener: listener, file: file, stop: stop}
	runtime.AddCleanup(w, unmap, memory)
	w.serving.Go(func() { w.serve(ctx) })
	return w, nil
}

func (w *FeedWriter) serve(ctx context.Context) {
	for {
		socket, err := w.listener.socket.AcceptUnix()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // such as no descriptor to spare
			time.Sleep(acceptPause)
		default:
			w.serving.Go(func() { w.attend(ctx, socket) })
		}
	}
}

// attend holds a reader's socket open, which is how the reader knows that the writer lives.
func (w *FeedWriter) attend(ctx context.Context, socket *net.UnixConn) {
	defer socket.Close() //nolint:errcheck // the hello has gone, or cannot
	release := context.AfterFunc(ctx, func() { _ = socket.Close() })
	defer release()
	if err := sendFile(socket, feedKind.hello(feedBytes), w.file); err == nil {
		_, _ = socket.Read(make([]byte, 1))
	}
}

// Write publishes one whole block of at most pitch.MaxDatagram bytes. It makes no system call.
func (w *FeedWriter) Write(block []byte) (int, error) {
	n := len(block)
	if n < pitch.HeaderSize || n > pitch.MaxDatagram || n != blockLength(block) {
		return 0, pitch.ErrBlockLength
	}
	// On arm64 this load also keeps the copy from overtaking the last store of the cursor.
	if w.closed.Load() {
		return 0, net.ErrClosed
	}
	copy(w.at(w.own), block)
	w.own += uint64(n)
	w.written.Store(w.own)
	runtime.KeepAlive(w)
	return n, nil
}

// Heartbeat gives a heartbeat to the readers that have read every block. It may run beside Write.
func (w *FeedWriter) Heartbeat(unit uint8, next uint32) {
	var block [pitch.HeaderSize]byte
	w.heartbeat.Store(binary.NativeEndian.Uint64(pitch.AppendBlock(block[:0], unit, next)))
	w.heartbeats.Add(1)
	runtime.KeepAlive(w)
}

// Close removes the socket. Readers get what was written, and then io.EOF.
func (w *FeedWriter) Close() error {
	already := w.closed.Swap(true)
	if already {
		return net.ErrClosed
	}
	err := w.listener.Close()
	w.stop()
	w.serving.Wait()
	return errors.Join(err, w.file.Close(), blank(w.memory))
}
