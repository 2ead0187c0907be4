package main

import (
	"context"
	"io"
	"os"

	"lowlat/internal/cli/pair"
)

type pairCmd struct {
	Once bool `help:"Use free ports, and stop both exchanges after showing them."`
	Logs bool `help:"Pass on all that the two exchanges print, to standard error."`
}

func (c *pairCmd) Run(ctx context.Context) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	config := pair.Config{Program: program, Once: c.Once, Out: os.Stdout, Log: io.Discard}
	if c.Logs {
		config.Log = os.Stderr
	}
	return pair.Run(ctx, config)
}
