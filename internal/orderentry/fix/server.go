// Package fix serves FIX 4.2 sessions. Each is a BOE session within the process, so both protocols
// have one mapping of field values, one journal and one set of limits.
//
//	member ── visit ── quickfix ── link ── BOE gateway
//	                       └─ ledger ─┘
//
// A visit is one connection. It bounds and vets what the member sends, and holds what the member
// is yet to read. quickfix runs the session protocol. The link turns its application messages
// into BOE and back, through package translate. The ledger is the session's message store, which
// also says how far the link has got, so that a crash neither loses nor repeats anything.
package fix

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"lowlat/internal/exchange"
	"lowlat/internal/host/guard"
	"lowlat/internal/orderentry/gateway"
)

const acceptRetry = 20 * time.Millisecond

// Config describes a Server.
type Config struct {
	Addr        string
	Venue       string   // the exchange's CompID
	Environment string   // its SubID, for Members
	Members     []Member // ignored in a sandbox
	Sandbox     *exchange.Profile

	Connect  func(exchange.Profile) (*gateway.Inside, error)
	Sessions int
	Limits   gateway.Limits // with the defaults filled in
	Log      *slog.Logger

	Folder   string // for the ledgers; empty for temporary files
	Sync     bool   // they survive a power loss
	KeepDays int    // 0 keeps all
}

// Server is a running FIX gateway.
type Server struct {
	config   Config
	listener net.Listener
	engine   *engine
	sessions *sessions
	guard    *guard.Guard
	checking chan struct{} // held while a password is checked

	open     atomic.Int64 // connections
	running  sync.WaitGroup
	stopping context.Context
	stop     context.CancelFunc
}

// Listen returns once logons are accepted.
func Listen(config Config) (_ *Server, err error) {
	s := &Server{config: config, guard: guard.New(config.Log, config.Limits.FailedLogins), checking: make(chan struct{}, 1)}
	if s.sessions, err = openSessions(&s.config); err != nil {
		return nil, err
	}
	if err = s.startDropCopies(); err != nil {
		return nil, err
	}
	if s.listener, err = net.Listen("tcp", config.Addr); err != nil {
		return nil, err
	}
	if s.engine, err = startEngine(config.Log); err != nil {
		return nil, errors.Join(err, s.listener.Close())
	}
	s.stopping, s.stop = context.WithCancel(context.Background())
	s.running.Go(s.accept)
	return s, nil
}

// startDropCopies makes them known to the exchange, which then keeps their fills until they log on.
func (s *Server) startDropCopies() error {
	for _, m := range s.config.Members {
		if !m.Profile.DropCopy {
			continue
		}
		drop, err := s.sessions.named(m.name())
		if err == nil {
			err = introduce(&s.config, drop, m.Profile)
		}
		if err != nil {
			return fmt.Errorf("start the drop copy %s: %w", m.name(), err)
		}
	}
	return nil
}

func (s *Server) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			s.guard.Warn("a FIX connection cannot be accepted", "cause", err)
			time.Sleep(acceptRetry)
		case s.open.Load() >= int64(s.config.Limits.Connections):
			s.guard.Warn("FIX connection refused", "from", conn.RemoteAddr(), "cause", "too many connections")
			_ = conn.Close() // nothing was written
		default:
			s.open.Add(1)
			s.running.Go(func() {
				defer s.open.Add(-1)
				s.serve(conn.(*net.TCPConn))
			})
		}
	}
}

// Addr is the address that is being listened on.
func (s *Server) Addr() string { return s.listener.Addr().String() }

// Close logs every member out. The BOE gateway must outlast it.
func (s *Server) Close() error {
	err := s.listener.Close()
	s.stop()
	s.running.Wait()
	s.engine.stop()
	return errors.Join(err, s.sessions.close())
}
