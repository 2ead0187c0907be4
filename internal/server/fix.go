package server

import (
	"cmp"
	"fmt"
	"path/filepath"

	"lowlat/core/market"
	"lowlat/internal/orderentry/fix"
)

// FIXConfig says where and to whom FIX is served.
type FIXConfig struct {
	Addr        string       // host:port; empty for no FIX
	Environment string       // what members give as TargetSubID; TEST if empty
	Members     []fix.Member // of a configured exchange
}

func (s *Server) startFIX(config Config, _ recovered) (err error) {
	if config.FIX.Addr == "" {
		return nil
	}
	settings := fix.Config{
		Addr: config.FIX.Addr, Venue: cmp.Or(config.Core.Venue, market.EDGX).String(),
		Environment: cmp.Or(config.FIX.Environment, "TEST"), Members: config.FIX.Members,
		Connect: s.boe.Connect, Sessions: config.Ports, Limits: s.boe.Limits(), Log: config.Log,
	}
	if config.Data != "" {
		settings.Folder, settings.Sync, settings.KeepDays = filepath.Join(config.Data, "fix"), config.Store.Sync, config.Store.KeepDays
	}
	if config.Members == nil {
		if settings.Addr, err = loopback("FIX", settings.Addr, "the sandbox takes anyone"); err != nil {
			return err
		}
		if settings.Sandbox = &config.Sandbox; config.Sandbox.Firm == [4]byte{} {
			copy(settings.Sandbox.Firm[:], SandboxUsername)
		}
	}
	sessions, err := fix.Listen(settings)
	if err != nil {
		return fmt.Errorf("listen for FIX on %s: %w", settings.Addr, err)
	}
	s.closers = append(s.closers, sessions.Close)
	s.announce("FIX", sessions.Addr())
	return nil
}
