package gateway

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/internal/exchange"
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
	Addr  string  // BOE over TCP
	Doors []Door  // for the other protocols
	SHM   string  // the Unix socket at which shared memory is handed out; it needs Poll
	Poll  *Poller // nil for gnet
}

// Door is a TCP address at which one protocol is served.
type Door struct {
	Protocol exchange.Protocol
	Addr     string
	TLS      *tls.Config // nil for none
}

var protocolNames = [...]string{exchange.BOE: "BOE", exchange.FIX: "FIX", exchange.BOE3: "BOE3"}

// Name is that of the Door's protocol.
func (d Door) Name() string { return protocolNames[d.Protocol] }

// Listen opens the Door.
func (d Door) Listen() (net.Listener, error) {
	listener, err := net.Listen("tcp", d.Addr)
	if err != nil {
		return nil, fmt.Errorf("listen for %s on %s: %w", d.Name(), d.Addr, err)
	}
	return listener, nil
}

// A caller is what the acceptor knows of a connection.
type caller struct {
	protocol exchange.Protocol
	from     net.Addr
}

// family gives FIX 1 and both kinds of BOE 0, since their connections and failed logins are counted apart.
func family(protocol exchange.Protocol) int {
	if protocol == exchange.FIX {
		return 1
	}
	return 0
}

// Transport serves a Gateway from one thread.
type Transport struct {
	gateway   *Gateway
	acceptors []*acceptor
	accepting sync.WaitGroup
	room      int             // descriptors that connections may take
	open      [2]atomic.Int64 // connections, by family
	relays    relays

	// enroll takes over a connection, and returns once it is counted.
	enroll func(net.Conn, caller) error

	stopping atomic.Bool
	drainEnd time.Time
	done     chan struct{}
	err      error
}

// Serve takes over the gateway, and returns once logins are accepted.
func Serve(config TransportConfig, gateway *Gateway) (_ *Transport, err error) {
	t := &Transport{gateway: gateway, done: make(chan struct{})}
	if t.room, err = descriptorRoom(&gateway.config); err != nil {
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
	for _, a := range t.acceptors {
		t.accepting.Go(a.run)
	}
	go func() {
		defer close(t.done)
		t.err = wait()
		t.stopListening()
	}()
	return t, nil
}

func (t *Transport) listen(config *TransportConfig) error {
	for _, door := range append([]Door{{Addr: config.Addr}}, config.Doors...) {
		listener, err := door.Listen()
		if err != nil {
			return err
		}
		t.acceptAt(listener, door)
	}
	if config.SHM == "" {
		return nil
	}
	if config.Poll == nil {
		return errors.New("shared memory needs the poll transport")
	}
	shared, err := ListenShared(config.SHM)
	if err != nil {
		return fmt.Errorf("listen for BOE over shared memory: %w", err)
	}
	t.acceptAt(shared, Door{})
	return nil
}

func (t *Transport) acceptAt(listener net.Listener, door Door) {
	t.acceptors = append(t.acceptors, &acceptor{transport: t, listener: listener, door: door, refusals: guard.Throttle{Log: t.gateway.config.Log}})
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
	for _, a := range t.acceptors {
		_ = a.listener.Close() // can fail only by being closed already
	}
}

// Addr is the TCP address that BOE is served on.
func (t *Transport) Addr() string { return t.AddrOf(exchange.BOE) }

// AddrOf is the TCP address that a protocol is served on, or empty.
func (t *Transport) AddrOf(protocol exchange.Protocol) string {
	for _, a := range t.acceptors {
		if a.door.Protocol == protocol {
			return a.listener.Addr().String()
		}
	}
	return ""
}

// Limits gives those in force, with the defaults filled in.
func (t *Transport) Limits() Limits { return t.gateway.config.Limits }

// Connections is how many members' connections are open.
func (t *Transport) Connections() int { return int(t.open[0].Load() + t.open[1].Load()) }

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
	t.relays.end()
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

func (t *Transport) opened(wire Wire, who caller) *Conn {
	t.open[family(who.protocol)].Add(1)
	peer, overTCP := who.from.(*net.TCPAddr)
	if !overTCP {
		peer = new(net.TCPAddr)
	}
	return t.gateway.Open(wire, peer.AddrPort().Addr().Unmap().WithZone(""), who.protocol)
}

func (t *Transport) closed(c *Conn) {
	t.open[family(c.protocol)].Add(-1)
	t.gateway.Closed(c)
}
