package main

import (
	"errors"
	"fmt"

	"lowlat/core"
	"lowlat/internal/cli"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/replay"
)

type replayCmd struct {
	File    string                  `arg:"" help:"LOBSTER messages, Databento MBO CSV, ASCII PITCH, binary PITCH in a pcap or pcapng, JSON Lines commands or a workload; gzip too; - for standard input."`
	Against string                  `placeholder:"BOOKFILE" help:"Compare the engine's books with a LOBSTER or Databento MBP book file."`
	JSON    cli.JSON[replay.Report] `help:"Print one JSON object."`
	Orders  int                     `placeholder:"N" help:"Room for this many open orders, instead of the core's default."`
	Symbols int                     `placeholder:"N" help:"Room for this many symbols, instead of the core's default."`
}

func (c *replayCmd) Run() error {
	report, err := c.replay()
	switch {
	case errors.Is(err, replay.ErrFull):
		return fmt.Errorf("%w; raise --orders or --symbols", err)
	case err != nil:
		return err
	}
	return c.JSON.Print(report)
}

func (c *replayCmd) replay() (_ replay.Report, err error) {
	if c.File == input.Stdin && c.Against == input.Stdin {
		return replay.Report{}, errors.New("only one of the two files can be standard input")
	}
	flow, err := input.OpenWithProgress(c.File)
	if err != nil {
		return replay.Report{}, err
	}
	defer func() { err = errors.Join(err, flow.Close()) }()
	var books *input.File
	if c.Against != "" {
		if books, err = input.Open(c.Against); err != nil {
			return replay.Report{}, err
		}
		defer func() { err = errors.Join(err, books.Close()) }()
	}
	return replay.Run(core.Config{Orders: c.Orders, Symbols: c.Symbols}, flow, books)
}
