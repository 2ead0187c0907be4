package bench

import (
	"errors"
	"fmt"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/corebench"
	"lowlat/internal/cli"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/workload"
)

type benchCoreCmd struct {
	File     string                       `arg:"" optional:"" help:"A workload file, plain or gzip. Without it, built-in flow."`
	Flow     string                       `default:"plain" enum:"plain,rules" help:"The built-in flow: plain, or rules, with pegs, hidden, Post Only and sliding orders under a moving NBBO."`
	Passes   int                          `default:"5" help:"How many times to play the flow. The median is reported."`
	CPU      int                          `default:"-1" help:"The CPU to pin to; -1 is the last one allowed."`
	Baseline bool                         `help:"Also time a plain map-and-list book, pass for pass, and check that it makes the same trades."`
	JSON     cli.Report[corebench.Result] `help:"Print one JSON object."`
	cli.Profile
}

func (c *benchCoreCmd) Run(command *kong.Context) error {
	flow, err := c.flow()
	if err != nil {
		return err
	}
	return report(command, c.Profile, c.JSON, func() (corebench.Result, error) {
		return corebench.Run(flow, corebench.Options{Passes: c.Passes, CPU: c.CPU, Baseline: c.Baseline})
	})
}

func (c *benchCoreCmd) flow() (flow corebench.Flow, err error) {
	const messages, seed = 2_000_000, 1
	switch {
	case c.Flow == "rules" && c.File != "":
		return nil, errors.New("give a file or --flow, not both")
	case c.Flow == "rules":
		return corebench.NewRules(messages, seed)
	case c.File == "":
		return corebench.NewPlain(messages, seed), nil
	}
	file, err := input.OpenWithProgress(c.File)
	if err != nil {
		return nil, err
	}
	recorded, err := workload.ReadAll(file)
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", c.File, err)
	}
	return corebench.Plain(recorded), nil
}

type benchQuotesCmd struct {
	CPU  int                              `default:"-1" help:"The CPU to pin to; -1 is the last one allowed."`
	JSON cli.Report[corebench.QuoteCosts] `help:"Print one JSON object."`
	cli.Profile
}

func (c *benchQuotesCmd) Run(command *kong.Context) error {
	return report(command, c.Profile, c.JSON, func() (corebench.QuoteCosts, error) { return corebench.Quotes(c.CPU) })
}

type benchTailCmd struct {
	Commands int                         `default:"2000000" help:"Commands to time on each book, once it is full."`
	Orders   int                         `default:"10000000" help:"Leave out books of more orders. Ten million take 2 GiB."`
	CPU      int                         `default:"-1" help:"The CPU to pin to; -1 is the last one allowed."`
	JSON     cli.Report[corebench.Tails] `help:"Print one JSON object."`
	cli.Profile
}

func (c *benchTailCmd) Run(command *kong.Context) error {
	return report(command, c.Profile, c.JSON, func() (corebench.Tails, error) { return corebench.MeasureTails(c.CPU, c.Commands, c.Orders) })
}

type benchScaleCmd struct {
	Passes int                         `default:"9" help:"How many times to time each. The median is reported."`
	CPU    int                         `default:"-1" help:"The CPU to pin to; -1 is the last one allowed."`
	JSON   cli.Report[corebench.Costs] `help:"Print one JSON object."`
	cli.Profile
}

func (c *benchScaleCmd) Run(command *kong.Context) error {
	return report(command, c.Profile, c.JSON, func() (corebench.Costs, error) { return corebench.Scale(c.CPU, c.Passes) })
}

type benchMemoryCmd struct {
	Orders    int                             `default:"1000000" help:"Resting orders."`
	Symbols   int                             `default:"10000" help:"Symbols to spread them over."`
	Scattered bool                            `help:"The worst case: prices drawn from the whole range, not from a few dollars."`
	JSON      cli.Report[corebench.Footprint] `help:"Print one JSON object."`
}

func (c *benchMemoryCmd) Run(command *kong.Context) error {
	result, err := corebench.Memory(c.Orders, c.Symbols, c.Scattered)
	if err != nil {
		return err
	}
	return c.JSON.Print(result, command)
}
