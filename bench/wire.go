package bench

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/plot"
	"lowlat/bench/internal/wirebench"
	"lowlat/internal/cli"
)

type benchWireCmd struct {
	Transports []string                     `default:"gnet,poll,shm" enum:"gnet,poll,shm" help:"Which to measure."`
	Rounds     int                          `default:"10" help:"Turns that the exchange and the echo each take."`
	Round      time.Duration                `default:"100ms" help:"The length of a turn."`
	Pipelined  int                          `default:"2000000" help:"Messages for the sustained rate."`
	Production bool                         `default:"true" negatable:"" help:"Run the exchange and the echo as with serve --production."`
	Stages     bool                         `help:"Also show where the exchange's time went, which adds to it."`
	Plot       string                       `placeholder:"FILE" help:"Write a percentile plot, as .svg or .html."`
	JSON       cli.Report[wirebench.Result] `help:"Print one JSON object."`
	Serve      []string                     `arg:"" optional:"" help:"After --, more flags for the exchange, such as --layout inline."`
}

func (c *benchWireCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Rounds < 1 || c.Rounds > 400 || c.Round <= 0 || c.Pipelined < 1 {
		return errors.New("--rounds must be from 1 to 400, and --round and --pipelined above zero")
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	result, err := wirebench.Run(ctx, wirebench.Config{
		Binary: self, Transports: c.Transports, Rounds: c.Rounds, Round: c.Round, Pipelined: c.Pipelined,
		Flags: c.Serve, Production: c.Production, Stages: c.Stages,
	})
	if err != nil {
		return err
	}
	if err = c.JSON.Print(result, command); err != nil || c.Plot == "" {
		return err
	}
	return plot.Write(c.Plot, "Order to acknowledgment", cli.OriginOf(command).Lines(), result.Curves())
}

// benchEchoCmd is the process that bench wire takes its floors from.
type benchEchoCmd struct {
	Transport  string `required:"" enum:"gnet,poll"`
	SHM        string `name:"shm"`
	Production bool
}

func (c *benchEchoCmd) Run(ctx context.Context) error {
	return wirebench.Echo(ctx, c.Transport, c.SHM, c.Production)
}
