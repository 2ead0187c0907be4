// Package peer gives Raft what it needs around it: connections between nodes, a log on disk and a logger.
package peer

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"time"

	"github.com/hashicorp/raft"
)

const (
	handshakeLimit = 5 * time.Second
	stallLimit     = 3 * time.Second
	maxHandshakes  = 64
	acceptPause    = 50 * time.Millisecond
)

// Config describes one node's end of the connections.
type Config struct {
	Bind        string
	Advertise   string   // how the others name this node; Bind if empty
	Peers       []string // the first members, this one included; none for a node that waits to be added
	TLS         TLS
	Fingerprint string // lines of "item: value", which must be equal on all nodes
	Log         *slog.Logger
}

// Layer is a raft.StreamLayer whose connections lead only to nodes with the same fingerprint.
type Layer struct {
	self     hello
	listener net.Listener
	tls      *tls.Config
	refusals *refusals
	accepted chan net.Conn
	open     context.Context
	stop     context.CancelFunc
}

// Listen opens the Raft port.
func Listen(config Config) (*Layer, error) {
	secure, err := config.TLS.Load()
	if err != nil {
		return nil, err
	}
	l := &Layer{self: hello{cmp.Or(config.Advertise, config.Bind), config.Fingerprint}, tls: secure, accepted: make(chan net.Conn)}
	for _, address := range append([]string{config.Bind}, config.Peers...) {
		if err := l.Allows(address); err != nil {
			return nil, err
		}
	}
	if l.listener, err = net.Listen("tcp", config.Bind); err != nil {
		return nil, fmt.Errorf("the Raft port: %w", err)
	}
	if _, port, _ := net.SplitHostPort(l.self.Node); port == "0" {
		l.self.Node = l.listener.Addr().String()
	}
	l.refusals = newRefusals(config.Peers, cmp.Or(config.Log, slog.Default()))
	l.open, l.stop = context.WithCancel(context.Background())
	go l.listen()
	return l, nil
}

// Allows says why a node cannot be at address, if so.
func (l *Layer) Allows(address string) error {
	if l.tls == nil && !Loopback(address) {
		return fmt.Errorf("%s is beyond loopback, where Raft needs mutual TLS: give --raft-cert, --raft-key and --raft-ca", address)
	}
	return nil
}

// Odd yields an error once a majority of Config.Peers differ from this node, which then can never take part.
func (l *Layer) Odd() <-chan error { return l.refusals.odd }

// listen shakes hands aside, so that a silent caller holds up nobody.
func (l *Layer) listen() {
	slots := make(chan struct{}, maxHandshakes)
	for {
		conn, err := l.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(acceptPause)
			continue
		}
		slots <- struct{}{}
		go func() {
			l.admit(conn)
			<-slots
		}()
	}
}

func (l *Layer) admit(conn net.Conn) {
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	if l.tls != nil {
		conn = tls.Server(conn, l.tls)
	}
	if _, err := l.shake(conn, host, handshakeLimit); err != nil {
		return
	}
	select {
	case l.accepted <- &called{Conn: l.hold(conn), patience: stallLimit}:
	case <-l.open.Done():
	}
}

// shake gives the other node's name, or closes the connection.
func (l *Layer) shake(conn net.Conn, from string, limit time.Duration) (string, error) {
	other, err := exchange(conn, l.self, limit)
	if err == nil {
		from, err = other.Node, l.self.compare(other)
	}
	l.refusals.note(from, err)
	if err != nil {
		_ = conn.Close()
	}
	return from, err
}

// Accept returns the next connection that has passed the handshake.
func (l *Layer) Accept() (net.Conn, error) {
	select {
	case conn := <-l.accepted:
		return conn, nil
	case <-l.open.Done():
		return nil, net.ErrClosed
	}
}

// Dial connects to a node and shakes hands.
func (l *Layer) Dial(to raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	conn, _, err := l.dial(string(to), timeout)
	return conn, err
}

// Probe says why the node at an address could not be a member under that name, if so.
func (l *Layer) Probe(address string, timeout time.Duration) error {
	conn, name, err := l.dial(address, timeout)
	if err != nil {
		return err
	}
	if name != address {
		err = fmt.Errorf("it calls itself %s", name)
	}
	return errors.Join(err, conn.Close())
}

func (l *Layer) dial(address string, timeout time.Duration) (_ net.Conn, name string, err error) {
	if err := l.Allows(address); err != nil {
		return nil, "", err
	}
	timeout = cmp.Or(timeout, handshakeLimit)
	conn, err := (&net.Dialer{Timeout: timeout}).DialContext(l.open, "tcp", address)
	if err != nil {
		return nil, "", err
	}
	if l.tls != nil {
		secure := l.tls.Clone()
		secure.ServerName, _, _ = net.SplitHostPort(address)
		conn = tls.Client(conn, secure)
	}
	if name, err = l.shake(conn, address, timeout); err != nil {
		return nil, "", err
	}
	return l.hold(conn), name, nil
}

// Close stops accepting, and ends every connection.
func (l *Layer) Close() error {
	l.stop()
	return l.listener.Close()
}

// Addr is the advertised address.
func (l *Layer) Addr() net.Addr { return advertised(l.self.Node) }

type advertised string

func (advertised) Network() string  { return "tcp" }
func (a advertised) String() string { return string(a) }
