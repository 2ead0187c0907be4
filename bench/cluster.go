package bench

import (
	"context"
	"errors"
	"os"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/clusterbench"
	"lowlat/internal/cli"
)

type benchClusterCmd struct {
	Rounds    int                             `default:"5" help:"Turns that each takes. None begins after 18 seconds."`
	Rate      int                             `default:"5000" help:"Messages a second, for the latency."`
	Pipelined int                             `default:"300000" help:"Messages in each turn, for the sustained rate."`
	JSON      cli.Report[clusterbench.Result] `help:"Print one JSON object."`
	cli.NodeLogs
}

func (c *benchClusterCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Rounds < 1 || c.Rate < 1 || c.Pipelined < 1 {
		return errors.New("--rounds, --rate and --pipelined must be above zero")
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	result, err := clusterbench.Run(ctx, clusterbench.Config{Binary: self, Rounds: c.Rounds, Rate: c.Rate, Pipelined: c.Pipelined, Log: c.NodeLog()})
	if err != nil {
		return err
	}
	return c.JSON.Print(result, command)
}
