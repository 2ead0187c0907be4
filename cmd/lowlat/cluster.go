package main

import (
	"context"
	"os"

	"lowlat/internal/cli"
	"lowlat/internal/cli/clustertour"
)

type clusterCmd struct {
	Once bool `help:"Stop the nodes after showing the failover."`
	cli.NodeLogs
}

func (c *clusterCmd) Run(ctx context.Context) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	return clustertour.Run(ctx, clustertour.Config{Program: program, Once: c.Once, Out: os.Stdout, Log: c.NodeLog()})
}
