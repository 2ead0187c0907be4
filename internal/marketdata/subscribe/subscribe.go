// Package subscribe keeps a book from one unit of a PITCH feed. It puts messages in order, fills gaps through
// the Gap Request Proxy, falls back on the spin server, and says when its book is not to be trusted.
package subscribe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

// Config says where a feed is. Only Feed is required: alone, it serves a reader that hears every message from sequence 1.
type Config struct {
	Feed      string // unicast or multicast UDP HOST:PORT, or shm:PATH
	Gap       string // where gap replies arrive, if not at Feed
	Interface string // on which to join multicast groups, if not the system's choice
	GRP, Spin string // TCP HOST:PORT, or for Spin the shm:PATH of a feed that names it; see Servers
	Login     pitch.Credentials
	Unit      uint8         // 0 follows the first unit heard
	Silence   time.Duration // after which the book is stale; 0 means 3 s
}

// Handler hears of a Reader's progress. Calls never overlap, and any may be nil.
// They must not keep their arguments or call View.
type Handler struct {
	// Message follows each sequenced message, once and in order, whatever the state. A spin's messages are not given.
	Message func(book *pitch.Book, m *pitch.Message, update pitch.Update)
	// Flush follows the last Message that a datagram or spin released.
	Flush func(book *pitch.Book)
	// State follows each change of state and each restart. After a change to Synced, any symbol may differ from before.
	State func(book *pitch.Book, status Status)
}

// State says whether the book can be trusted.
type State uint8

// A book stays Synced through a gap that is filled at once.
const (
	Waiting State = iota // never synced yet
	Synced
	Stale
)

func (s State) String() string { return [...]string{"waiting", "synced", "stale"}[s] }

// Status is a Reader's state and counters.
type Status struct {
	State    State
	Reason   string // why it is not Synced
	Sequence uint32 // of the last message applied

	Messages   uint64 // applied
	Malformed  uint64 // datagrams skipped
	Duplicates uint64 // messages dropped
	Gaps       uint64 // holes seen in the sequence
	Recovered  uint64 // those of them since closed
	Spins      uint64 // images loaded
	Restarts   uint64 // times that the feed began again
}

// Reader follows a feed.
type Reader struct {
	config    Config
	addr      net.Addr
	live, gap *net.UDPConn    // either may be nil
	shared    *shm.FeedReader // the connection that Open made, until Run takes it

	mu       sync.Mutex // guards follower, and is held during the Handler's calls
	follower *follower

	statusMu sync.Mutex
	status   Status
}

// Open starts to listen, so that nothing sent after it returns is missed. Run or Close must follow.
func Open(config Config) (_ *Reader, err error) {
	config.Silence = cmp.Or(config.Silence, 3*time.Second)
	for _, server := range []string{config.GRP, config.Spin} {
		_, shared := sharedPath(server)
		if _, err := portOf(server); server != "" && !shared && err != nil {
			return nil, err
		}
	}
	r := &Reader{config: config, follower: newFollower(config)}
	r.status = r.follower.status
	if err := r.openLive(); err != nil {
		return nil, fmt.Errorf("cannot hear the feed: %w", err)
	}
	if config.Gap != "" && config.Gap != config.Feed {
		if r.gap, err = listen(config.Gap, config.Interface); err != nil {
			return nil, errors.Join(fmt.Errorf("cannot hear gap replies: %w", err), r.Close())
		}
	}
	return r, nil
}

func (r *Reader) openLive() (err error) {
	c := &r.config
	_, shared := sharedPath(c.Feed)
	switch {
	case shared && c.GRP != "" && c.Gap == "":
		return errors.New("gap replies do not come through shared memory, so the Gap Request Proxy needs a UDP address for them")
	case shared:
		return r.openShared()
	}
	if r.live, err = listen(c.Feed, c.Interface); err != nil {
		return err
	}
	r.addr = r.live.LocalAddr()
	return nil
}

// Addr gives the address at which the feed is heard.
func (r *Reader) Addr() net.Addr { return r.addr }

// Close frees the sockets of a Reader that will not Run.
func (r *Reader) Close() (err error) {
	if r.shared != nil {
		err = r.shared.Close()
	}
	for _, socket := range []*net.UDPConn{r.live, r.gap} {
		if socket != nil {
			err = errors.Join(err, socket.Close())
		}
	}
	return err
}

// Status may be called from anywhere. A Handler sees that of before the datagram in hand.
func (r *Reader) Status() Status {
	r.statusMu.Lock()
	defer r.statusMu.Unlock()
	return r.status
}

// View holds the feed back while look reads the book.
func (r *Reader) View(look func(book *pitch.Book, status Status)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	look(r.follower.book, r.follower.status)
}

// Run follows the feed until ctx ends, and closes the Reader. Only a failed UDP socket is an error:
// trouble with the feed or its servers shows in Status.
func (r *Reader) Run(ctx context.Context, handler Handler) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	r.follower.handler = handler
	var tasks sync.WaitGroup
	var liveErr, gapErr error
	if r.live != nil {
		tasks.Go(func() { liveErr = r.hear(r.live, true); cancel() })
	} else {
		feed := r.shared
		r.shared = nil
		tasks.Go(func() { r.hearShared(ctx, feed) })
	}
	if r.gap != nil {
		tasks.Go(func() { gapErr = r.hear(r.gap, false); cancel() })
	}
	if r.config.GRP != "" {
		tasks.Go(func() { r.keepProxy(ctx) })
	}
	if r.config.Spin != "" {
		tasks.Go(func() { r.serveSpins(ctx) })
	}
	for pause(ctx, tick) {
		r.step(func(*follower) {})
	}
	closeErr := r.Close()
	tasks.Wait()
	return errors.Join(liveErr, gapErr, closeErr)
}

const tick = 20 * time.Millisecond

// step gives the follower one event and lets it act on the result.
func (r *Reader) step(event func(*follower)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.follower.now = time.Now()
	event(r.follower)
	r.follower.settle()
	r.statusMu.Lock()
	r.status = r.follower.status
	r.statusMu.Unlock()
}

func (r *Reader) hear(socket *net.UDPConn, live bool) error {
	datagram := make([]byte, 1<<16)
	for {
		n, err := socket.Read(datagram)
		if errors.Is(err, net.ErrClosed) {
			return nil
		} else if err != nil {
			return err
		}
		r.step(func(f *follower) { f.receive(datagram[:n], live) })
	}
}

// pause reports whether ctx outlived it.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
