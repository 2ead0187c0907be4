package main

import (
	"context"
	"errors"
	"fmt"

	"lowlat/internal/server"
	"lowlat/internal/server/config"
	"lowlat/internal/venues/sim"
)

type serveCmd struct {
	Config *string      `placeholder:"FILE" help:"A TOML configuration: see 'lowlat config example'. A flag overrides it."`
	Flags  config.Flags `embed:""`
	Around marketFlags  `embed:"" group:"The market around the exchange"`
}

func (c *serveCmd) settings() (_ server.Config, err error) {
	file := config.Default()
	if c.Config != nil {
		if file, err = config.Load(*c.Config); err != nil {
			return server.Config{}, err
		}
	}
	file.Override(&c.Flags)
	return file.Resolve()
}

func (c *serveCmd) Run(ctx context.Context) error {
	settings, err := c.settings()
	if err != nil {
		return err
	}
	national, err := c.Around.config(settings.Core)
	if err != nil {
		return err
	}
	around := background{national: national}
	if national != nil {
		settings.Engine.Dedicated = false // the traders and venues are goroutines
		around.traders.Username, around.traders.Password = config.AdmitTraders(&settings)
		national.Symbols = settings.Units.Span(settings.Unit)
		for _, venue := range settings.Venues {
			national.Real = national.Real.With(venue.Venue, true)
		}
	}
	if settings.Cluster.Bind != "" {
		err = serveNode(ctx, &settings, around)
	} else {
		err = serveAlone(ctx, &settings, around)
	}
	if clock := settings.Engine.Stages; clock != nil {
		fmt.Print(clock.Report())
	}
	return err
}

// background is the national market, if there is one.
type background struct {
	national *sim.Config
	traders  sim.Host
}

func (b background) start(exchange *server.Server) (about string, stop func(), err error) {
	if b.national == nil {
		return "", func() {}, nil
	}
	b.traders.Exchange, b.traders.BOE = exchange.Away(), exchange.BOEAddr()
	running, err := sim.Start(*b.national, b.traders)
	if err != nil {
		return "", nil, fmt.Errorf("--market sim: %w", err)
	}
	return running.String() + "\n", running.Close, nil
}

func serveAlone(ctx context.Context, settings *server.Config, around background) (err error) {
	exchange, err := server.Start(*settings)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, exchange.Close()) }()
	about, stop, err := around.start(exchange)
	if err != nil {
		return err
	}
	defer stop()
	sayReady(exchange.Services(), settings, about)
	select {
	case <-ctx.Done():
	case <-exchange.Done():
	}
	return nil
}

func serveNode(ctx context.Context, settings *server.Config, around background) error {
	return server.RunNode(ctx, *settings, server.Duties{
		Ready: func(services []server.Service) { sayReady(services, settings, "") },
		Lead: func(exchange *server.Server) (func(), error) {
			about, stop, err := around.start(exchange)
			if err == nil {
				fmt.Printf("Leading: %s\n%s", describeServices(exchange.Services()), about)
			}
			return stop, err
		},
	})
}

func sayReady(services []server.Service, settings *server.Config, more string) {
	fmt.Printf("lowlat ready: %s\n%sTransport %s, layout %s.\n%s",
		describeServices(services), describeAccess(settings)+describeUnit(settings), settings.Threads.Transport, settings.Threads.Layout, more)
}
