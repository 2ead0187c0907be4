package server

import (
	"cmp"
	"context"
	"fmt"

	"lowlat/core/market"
	"lowlat/internal/admin/live"
	"lowlat/internal/exchange"
)

// openLive makes what carries out the operator's commands. The server closes it.
func (s *Server) openLive(config Config) (*live.Runner, error) {
	rules := config.Core
	rules.Venue = cmp.Or(rules.Venue, market.EDGX)
	runner := live.Start(live.Exchange{
		Rules: rules, Sandbox: config.Members == nil, Hub: s.hub, Submit: s.matching.Submit, Look: s.look,
		AfterReset: func() error { return cmp.Or(s.kills.Reload(s.look), s.setUp(config)) },
	})
	s.closers = append(s.closers, runner.Close)
	if err := runner.AdoptQuotes(s.quoted); err != nil {
		return nil, fmt.Errorf("script the venues that had quoted: %w", err)
	}
	return runner, nil
}

func (s *Server) look(at func(*exchange.Exchange)) error {
	return s.matching.Look(context.Background(), func() { at(s.exchange) })
}

func (s *Server) setUp(config Config) error {
	for _, command := range config.Setup {
		if err := s.Steer(command); err != nil {
			return fmt.Errorf("set up %v%v: %w", command.Symbol, command.Input.Venue, err)
		}
	}
	return nil
}
