package subscribe

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"strings"
	"syscall"
	"time"

	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

const (
	sharedPrefix = "shm:"
	// sharedPoll is the pause at an empty ring. A waiting Read would take a core from the exchange.
	sharedPoll   = time.Millisecond
	sharedRedial = 100 * time.Millisecond
)

var errWriterGone = errors.New("its writer has gone")

// sharedPath gives the socket's path if an address is that of a feed in shared memory.
func sharedPath(address string) (path string, shared bool) {
	return strings.CutPrefix(address, sharedPrefix)
}

func dialShared(ctx context.Context, address string) (*shm.FeedReader, error) {
	ctx, cancel := context.WithTimeout(ctx, serverTimeout)
	defer cancel()
	path, _ := sharedPath(address)
	return shm.DialFeed(ctx, path)
}

// openShared takes a feed that is not there yet, as a UDP reader would.
func (r *Reader) openShared() (err error) {
	if r.config.Feed == sharedPrefix {
		return errors.New("shm: must be followed by the path of the feed's socket")
	}
	r.addr = &net.UnixAddr{Net: "unix", Name: r.config.Feed}
	r.shared, err = dialShared(context.Background(), r.config.Feed)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ECONNREFUSED) {
		r.follower.cutOff = err
		return nil
	}
	return err
}

// hearShared dials again whenever the writer goes.
func (r *Reader) hearShared(ctx context.Context, feed *shm.FeedReader) {
	for ctx.Err() == nil {
		var err error
		if feed != nil {
			err = errors.Join(r.readShared(ctx, feed), feed.Close())
			feed = nil
		} else {
			pause(ctx, sharedRedial)
			feed, err = dialShared(ctx, r.config.Feed)
		}
		if err != nil && ctx.Err() == nil {
			r.step(func(f *follower) { f.cutOff = err })
		}
	}
	if feed != nil {
		_ = feed.Close() // it was never read
	}
}

func (r *Reader) readShared(ctx context.Context, feed *shm.FeedReader) error {
	block := make([]byte, pitch.MaxDatagram)
	for ctx.Err() == nil {
		n, err := feed.TryRead(block)
		switch {
		case errors.Is(err, shm.ErrOverrun): // the next block or heartbeat shows the gap
			r.step(func(f *follower) { f.cutOff = err })
		case errors.Is(err, io.EOF):
			return errWriterGone
		case err != nil:
			return err
		case n == 0:
			time.Sleep(sharedPoll)
		default:
			r.step(func(f *follower) { f.receive(block[:n], true) })
		}
	}
	return nil
}

// spinAddr asks a feed in shared memory each time, since a new writer's Spin server may be on another port.
func (r *Reader) spinAddr(ctx context.Context) (string, error) {
	if _, shared := sharedPath(r.config.Spin); !shared {
		return r.config.Spin, nil
	}
	feed, err := dialShared(ctx, r.config.Spin)
	if err != nil {
		return "", err
	}
	if feed.SpinAddr() == "" {
		err = errors.New("the feed has none")
	}
	return feed.SpinAddr(), errors.Join(err, feed.Close())
}
