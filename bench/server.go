package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/beside"
	"lowlat/bench/internal/soak"
	"lowlat/bench/internal/storebench"
	"lowlat/internal/cli"
)

type benchJournalCmd struct {
	Dir  string                        `type:"existingdir" help:"A folder on the disk to measure. It needs 1 GiB for a minute."`
	JSON cli.Report[storebench.Result] `help:"Print one JSON object."`
	cli.Profile
}

func (c *benchJournalCmd) Run(command *kong.Context) error {
	return report(command, c.Profile, c.JSON, func() (storebench.Result, error) { return storebench.Run(c.Dir) })
}

type benchSoakCmd struct {
	Connections int                     `default:"200" help:"Members, from 1 to 999."`
	Rate        int                     `default:"100" help:"Messages a second from each."`
	Duration    time.Duration           `default:"10m" help:"How long."`
	JSON        cli.Report[soak.Result] `help:"Print one JSON object."`
}

func (c *benchSoakCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Connections < 1 || c.Connections > 999 {
		return fmt.Errorf("--connections must be from 1 to 999, not %d", c.Connections)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	result, err := soak.Run(ctx, soak.Config{Server: self, Connections: c.Connections, Rate: c.Rate, Duration: c.Duration})
	if result.Sent == 0 {
		return err
	}
	return errors.Join(c.JSON.Print(result, command), err)
}

type benchBesideCmd struct {
	Rounds int                       `default:"9" help:"Turns that each case takes."`
	JSON   cli.Report[beside.Result] `help:"Print one JSON object."`
}

func (c *benchBesideCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Rounds < 1 {
		return fmt.Errorf("--rounds must be at least 1, not %d", c.Rounds)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	result, err := beside.Run(ctx, self, c.Rounds)
	if err != nil {
		return err
	}
	return c.JSON.Print(result, command)
}
