package main

import (
	"context"
	"io"
	"os"

	"lowlat/internal/cli/clustertour"
)

type nodeLogsFlag struct {
	Logs bool `help:"Pass on the nodes' logs, to standard error."`
}

func (f nodeLogsFlag) nodeLog() io.Writer {
	if f.Logs {
		return os.Stderr
	}
	return io.Discard
}

type clusterCmd struct {
	Once bool `help:"Stop the nodes after showing the failover."`
	nodeLogsFlag
}

func (c *clusterCmd) Run(ctx context.Context) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	return clustertour.Run(ctx, clustertour.Config{Program: program, Once: c.Once, Out: os.Stdout, Log: c.nodeLog()})
}
