package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"time"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/marketdata/watch"
	"lowlat/wire/pitch"
)

type watchCmd struct {
	Symbol    string        `arg:"" help:"The ticker to show."`
	Pitch     string        `default:"127.0.0.1:9410" placeholder:"ADDR" help:"The feed's unicast or multicast UDP address, as given to serve, or shm:PATH for its shared memory (default ${default})."`
	GRP       string        `placeholder:"ADDR" help:"The Gap Request Proxy, or none. By default on loopback, one port above a UDP feed."`
	Spin      string        `placeholder:"ADDR" help:"The spin server, or none. By default on loopback, two ports above a UDP feed; one in shared memory names its own."`
	Gap       string        `placeholder:"ADDR" help:"The UDP address of gap replies, if not the feed's."`
	Interface string        `placeholder:"NAME" help:"The network interface on which to join multicast groups."`
	Unit      uint8         `placeholder:"N" help:"The unit to follow, instead of the first heard."`
	User      string        `default:"TEST" help:"The username for gaps and spins."`
	Password  string        `default:"test" env:"LOWLAT_PASSWORD" help:"Its password."`
	Session   string        `placeholder:"ID" help:"Its SessionSubID, instead of a random one."`
	Depth     int           `placeholder:"N" help:"Price levels a side, instead of what fits the terminal."`
	Once      bool          `help:"Print one frame and exit: as soon as the book is known, or after --duration."`
	Duration  time.Duration `placeholder:"D" help:"Exit after this long."`
}

// onceTimeout allows for a heartbeat, an announcement and a large spin.
const onceTimeout = 10 * time.Second

func (c *watchCmd) Run(ctx context.Context) error {
	if c.Depth < 0 || c.Depth > 10_000 || c.Duration < 0 {
		return errors.New("--depth takes 1 to 10000, and --duration cannot be negative")
	}
	symbol, err := market.ParseSymbol(c.Symbol)
	if err != nil {
		return err
	}
	config, err := c.feed()
	if err != nil {
		return err
	}
	reader, err := subscribe.Open(config)
	if err != nil {
		return err
	}
	if c.Once || c.Duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, cmp.Or(c.Duration, onceTimeout))
		defer cancel()
	}
	return watch.Run(ctx, reader, watch.Options{Symbol: symbol, Depth: c.Depth, Once: c.Once, AtEnd: c.Duration > 0}, os.Stdout)
}

func (c *watchCmd) feed() (config subscribe.Config, err error) {
	config = subscribe.Config{Feed: c.Pitch, Gap: c.Gap, Interface: c.Interface, Unit: c.Unit}
	if c.GRP == "" || c.Spin == "" {
		if config.GRP, config.Spin, err = subscribe.Servers(c.Pitch); err != nil {
			return config, err
		}
	}
	config.GRP, config.Spin = unlessNone(cmp.Or(c.GRP, config.GRP)), unlessNone(cmp.Or(c.Spin, config.Spin))
	config.Login, err = pitch.NewCredentials(cmp.Or(c.Session, rand.Text()[:4]), c.User, c.Password)
	return config, err
}

func unlessNone(address string) string {
	if address == "none" {
		return ""
	}
	return address
}
