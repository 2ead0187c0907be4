package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/stream"
	"lowlat/internal/storage/ledger"
	"lowlat/internal/storage/store"
	"lowlat/internal/unit"
)

// state is what the matching thread runs, and what the other parts need of it before it starts.
type state struct {
	engine.State
	unit    *unit.Unit
	streams *stream.Set
	close   func() error
}

// upgrade takes over what an older format kept outside the journal. It comes before the outputs are redirected.
func (s *state) upgrade() error {
	if stored, is := s.State.(*store.Store); is {
		return ledger.Adopt(stored)
	}
	return nil
}

func (c *Config) exchange() exchange.Config {
	return exchange.Config{Core: c.Core, Ports: c.Ports, Unit: c.Unit, Units: c.Units, Feed: c.Feed.On()}
}

func (s *Server) openState(config Config) (*state, error) {
	if s.node != nil {
		return s.node.state(config.Store.Recall), nil
	}
	sizes := config.exchange()
	if config.Data != "" {
		return openStored(config, sizes)
	}
	orders, err := unit.New(sizes, nil)
	if err != nil {
		return nil, err
	}
	orders.SkipDigest()
	streams := stream.NewSet(nil, config.Log)
	return &state{orders, orders, streams, func() error { return errors.Join(streams.Close(), orders.Close()) }}, nil
}

func openStored(config Config, sizes exchange.Config) (_ *state, err error) {
	folder, options := disk.OS(config.Data), config.Store
	var lock io.Closer
	if lock, err = folder.Lock(); err != nil {
		return nil, err
	}
	if _, err := os.Stat(folder.Path(nodeFolder)); err == nil {
		return nil, errors.Join(fmt.Errorf("%s belongs to a node of a cluster: give --raft, or another folder", folder), lock.Close())
	}
	options.Log = cmp.Or(options.Log, config.Log)
	if options.Fail == nil {
		options.Fail = func(err error) {
			config.Log.Error("stopping: nothing more can be stored, and all that was acknowledged is", "cause", err)
			os.Exit(1)
		}
	}
	stored, err := store.Open(folder, sizes, options)
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return &state{stored, stored.Unit, stored.Streams, func() error { return errors.Join(stored.Close(), lock.Close()) }}, nil
}
