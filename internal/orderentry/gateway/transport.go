package gateway

import (
	"errors"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/internal/host/guard"
	"lowlat/wire/shm"
)

const (
	pollEvery     = 100 * time.Millisecond
	busyPollEvery = time.Millisecond // no transport says when a socket has drained

	// readBytes is the most that one connection hands over before every other that is ready has a turn.
	readBytes = 64 << 10

	// A cluster's turn costs a round trip and two disks' syncs, however little it carries.
	clusterReadBytes = 4 * readBytes
)

// TransportConfig says where members connect, and what serves them.
type TransportConfig struct {
	Addr string  // TCP
	SHM  string  // the Unix socket at which shared memory is handed out; it needs Poll
	Poll *Poller // nil for gnet
}

// Transport serves a Gateway from one thread.
type Transport struct {
	gateway   *Gateway
	listeners []net.Listener
	accepting sync.WaitGroup
	limit     int
	open      atomic.Int64 // connections, but for Inside ones

	// enroll takes over a connection, and returns once it is counted. Inside is nil for a member's.
	enroll func(net.Conn, *Inside) error

	stopping atomic.Bool
	drainEnd time.Time
	done     chan struct{}
	err      error
}

// Serve takes over the gateway, and returns once logins are accepted.
func Serve(config TransportConfig, gateway *Gateway) (_ *Transport, err error) {
	t := &Transport{gateway: gateway, done: make(chan struct{})}
	if t.limit, err = connectionLimit(&gateway.config); err != nil {
		return nil, err
	}
	var wait func() error
	if err = t.listen(&config); err == nil && config.Poll != nil {
		wait, err = startPolling(t, *config.Poll)
	} else if err == nil {
		wait, err = startGnet(t)
	}
	if err != nil {
		t.stopListening()
		return nil, err
	}
	for _, listener := range t.listeners {
		t.accepting.Go((&acceptor{transport: t, listener: listener, refusals: guard.Throttle{Log: gateway.config.Log}}).run)
	}
	go func() {
		defer close(t.done)
		t.err = wait()
		t.stopListening()
	}()
	return t, nil
}

func (t *Transport) listen(config *TransportConfig) error {
	listener, err := net.Listen("tcp", config.Addr)
	if err != nil {
		return fmt.Errorf("listen for BOE on %s: %w", config.Addr, err)
	}
	if t.listeners = append(t.listeners, listener); config.SHM == "" {
		return nil
	}
	if config.Poll == nil {
		return errors.New("shared memory needs the poll transport")
	}
	shared, err := ListenShared(config.SHM)
	if err != nil {
		return fmt.Errorf("listen for BOE over shared memory: %w", err)
	}
	t.listeners = append(t.listeners, shared)
	return nil
}

// ListenShared gives a listener whose connections are each a *shm.Conn.
func ListenShared(path string) (net.Listener, error) {
	listener, err := shm.Listen(path)
	if err != nil {
		return nil, err
	}
	return sharedListener{listener}, nil
}

type sharedListener struct{ *shm.Listener }

func (l sharedListener) Accept() (net.Conn, error) { return l.Listener.Accept() }

func (t *Transport) stopListening() {
	for _, listener := range t.listeners {
		_ = listener.Close() // can fail only by being closed already
	}
}

// Addr is the TCP address that is being listened on.
func (t *Transport) Addr() string { return t.listeners[0].Addr().String() }

// Limits gives those in force, with the defaults filled in.
func (t *Transport) Limits() Limits { return t.gateway.config.Limits }

// Connections is how many members' connections are open.
func (t *Transport) Connections() int { return int(t.open.Load()) }

// Done is closed when the transport has stopped, whether by Close or by a fault.
func (t *Transport) Done() <-chan struct{} { return t.done }

// Close stops listening, logs every member out and gives them Limits.Drain to take their last
// replies. It returns the fault, if one stopped the transport first.
func (t *Transport) Close() error {
	t.stopListening()
	accepted := make(chan struct{})
	go func() {
		t.accepting.Wait()
		close(accepted)
	}()
	select {
	case <-accepted:
	case <-t.done:
	}
	t.stopping.Store(true)
	t.gateway.wake()
	<-t.done
	return t.err
}

// poll is the Gateway's, and then a step of any clean stop. It reports whether that is over.
func (t *Transport) poll() (stopped bool) {
	if t.gateway.Poll(); !t.stopping.Load() {
		return false
	}
	if t.drainEnd.IsZero() {
		t.gateway.LogOutAll()
		t.drainEnd = time.Now().Add(t.Limits().Drain)
	}
	return t.gateway.Drained() || time.Now().After(t.drainEnd)
}

// hurried reports whether the next poll is due after busyPollEvery.
func (t *Transport) hurried() bool { return t.gateway.Busy() || !t.drainEnd.IsZero() }

func (t *Transport) opened(wire Wire, from net.Addr, in *Inside) *Conn {
	if in != nil {
		return t.gateway.openInside(wire, in)
	}
	t.open.Add(1)
	peer, overTCP := from.(*net.TCPAddr)
	if !overTCP {
		peer = new(net.TCPAddr)
	}
	return t.gateway.Open(wire, peer.AddrPort().Addr().Unmap())
}

func (t *Transport) closed(c *Conn) {
	if c.inside == nil {
		t.open.Add(-1)
	}
	t.gateway.Closed(c)
}
