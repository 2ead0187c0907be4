// Package server wires the matching thread, the gateway and the listeners into a running exchange.
package server

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"sync"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/quiet"
	"lowlat/internal/marketdata/feed"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/venues/away"
	"lowlat/router"
)

// Server is a running exchange.
type Server struct {
	node     *leading // nil for a single server
	matching *engine.Engine
	hub      *away.Hub
	quoted   map[market.Symbol]market.VenueSet // before this start
	exchange *exchange.Exchange                // only for use on the matching thread
	kills    *admin.KillSwitches
	boe      *gateway.Transport
	feed     *feed.Publisher // nil if there is none
	viewed   view.Config
	httpAddr string
	services []Service
	naming   sync.Mutex     // guards services, since HTTP answers before it is announced
	closers  []func() error // in the order of opening
	closing  sync.Once
	closeErr error
}

// Start returns once logins are accepted.
func Start(config Config) (*Server, error) {
	if err := config.complete(); err != nil {
		return nil, err
	}
	if config.Cluster.Bind != "" {
		return nil, errors.New("a node of a cluster is run by RunNode")
	}
	s := new(Server)
	if config.Threads.Production {
		restore := quiet.Process(config.Log)
		s.closers = append(s.closers, func() error { restore(); return nil })
	}
	if err := s.start(config); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Server) start(config Config) error {
	transport, err := config.layOut()
	if err != nil {
		return err
	}
	if err := s.openFeed(&config); err != nil {
		return err
	}
	matching, found, err := s.startMatching(config)
	if err != nil {
		return err
	}
	settings := config.gateway(found)
	transport.Doors = config.doors()
	if s.node != nil {
		settings.Deposed = s.node.term.Over
	}
	sessions := gateway.New(settings, matching)
	s.closers = append(s.closers, sessions.Close)
	if s.boe, err = gateway.Serve(transport, sessions); err != nil {
		return err
	}
	s.closers = append(s.closers, s.boe.Close)
	if s.announce("BOE", s.boe.Addr()); transport.SHM != "" {
		s.announce("shm", transport.SHM)
	}
	if err := s.startFeed(matching); err != nil {
		return err
	}
	if err := s.startVenues(config, found); err != nil {
		return err
	}
	if err := s.setUp(config); err != nil {
		return err
	}
	for _, door := range transport.Doors {
		s.announce(door.Name(), s.boe.AddrOf(door.Protocol))
	}
	if config.HTTP == "" {
		return nil
	}
	return s.startHTTP(config)
}

// recovered is what the exchange knew as the matching thread took it over.
type recovered struct {
	streams  *stream.Set
	sessions []gateway.Recovered
	dayStart int64
	children []core.Child
	quoted   map[market.Symbol]market.VenueSet
	routing  router.Router
	killed   []exchange.Firm
	deferred []market.Symbol
}

func (s *Server) startMatching(config Config) (matching *engine.Engine, found recovered, err error) {
	var opened *state
	config.Engine.Afterwards = func(busy bool) {
		if s.feed != nil {
			s.feed.Send(!busy) // under load, blocks leave full
		}
		opened.unit.Exchange.Core().Tidy()
	}
	matching, err = engine.Start(config.Engine, func(outbox engine.Outbox) (_ engine.State, err error) {
		if opened, err = s.openState(config); err != nil {
			return nil, err
		}
		u, x := opened.unit, opened.unit.Exchange
		if err := s.record(&config, u); err != nil {
			return nil, errors.Join(err, opened.close())
		}
		s.joinFeed(u, opened.State)
		if err := opened.upgrade(); err != nil {
			return nil, errors.Join(err, s.stopRecording(u), opened.close())
		}
		u.Redirect(outbox)
		u.Stages = config.Engine.Stages
		opened.streams.WriteBehind()
		books := x.Core()
		found = recovered{opened.streams, gateway.Recover(x, u.FIX), x.DayStart(), books.Children(), maps.Collect(books.Quoted()), books.Router(), x.Killed(), x.Deferred()}
		return opened.State, nil
	})
	if err != nil {
		return nil, found, err
	}
	s.matching, s.exchange, s.quoted = matching, opened.unit.Exchange, found.quoted
	s.kills = admin.NewKillSwitches(matching, found.killed)
	s.viewed.Matching = matching
	s.hub = away.Start(away.Config{
		Home: cmp.Or(config.Core.Venue, market.EDGX), Routing: &found.routing, Children: found.children, Deferred: found.deferred, Patience: config.Patience, Log: config.Log,
	}, matching)
	s.closers = append(s.closers, func() error {
		matching.Stop() // first, to free a Steer of the hub's that waits on a gateway that has gone
		s.hub.Stop()
		return errors.Join(s.stopRecording(opened.unit), opened.close())
	})
	return matching, found, nil
}

// Steer gives the exchange news of the market: a command from core.List on, such as an away
// quote, price bands or a halt. It returns once that is applied, so an order sent afterwards
// meets it. Any goroutine may call it. The error is an engine.RefusedError, or engine.ErrStopped.
func (s *Server) Steer(command core.Command) error { return s.hub.Steer(command) }

// Away is where other venues are attached. A child for a venue that has no link comes straight back.
func (s *Server) Away() away.Exchange { return s.hub }

// BOEAddr is the address that BOE is served on.
func (s *Server) BOEAddr() string { return s.boe.Addr() }

// HTTPAddr is the address that HTTP is served on, or empty.
func (s *Server) HTTPAddr() string { return s.httpAddr }

// Service is a protocol, such as FIX, and the address that it is served on or sent to.
type Service struct{ Name, Addr string }

func (s *Server) announce(name, addr string) {
	s.naming.Lock()
	defer s.naming.Unlock()
	s.services = append(s.services, Service{name, addr})
}

// Services lists what is served, in the order of starting.
func (s *Server) Services() []Service {
	s.naming.Lock()
	defer s.naming.Unlock()
	return s.services
}

// Addr gives the address of the Service with a name, or nothing.
func (s *Server) Addr(name string) string {
	if i := slices.IndexFunc(s.services, func(service Service) bool { return service.Name == name }); i >= 0 {
		return s.services[i].Addr
	}
	return ""
}

// Done is closed when BOE is no longer served. If that was a fault, Close returns it.
func (s *Server) Done() <-chan struct{} { return s.boe.Done() }

// Close logs every member out, stops the exchange and frees its memory. It may be called again.
func (s *Server) Close() error {
	s.closing.Do(func() {
		for _, closer := range slices.Backward(s.closers) {
			s.closeErr = errors.Join(s.closeErr, closer())
		}
	})
	return s.closeErr
}
