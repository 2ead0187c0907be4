package main

import (
	"context"

	"github.com/alecthomas/kong"

	"lowlat/internal/admin/ctl"
	"lowlat/internal/cli"
)

type ctlCluster struct {
	Show     ctlClusterShow `cmd:"" default:"1" help:"Show the nodes and their leader."`
	Add      ctlMembership  `cmd:"" help:"Add a node that was started with --join."`
	Remove   ctlMembership  `cmd:"" help:"Remove a node."`
	Transfer ctlTransfer    `cmd:"" help:"Hand over leadership."`
}

type ctlClusterShow struct{}

func (ctlClusterShow) Run(ctx context.Context, s *ctl.Session) error { return s.Cluster(ctx) }

type ctlMembership struct {
	Address string `arg:"" help:"The node's Raft address."`
}

func (c *ctlMembership) Run(ctx context.Context, s *ctl.Session, parsed *kong.Context) error {
	return s.Membership(ctx, c.Address, parsed.Selected().Name == "add")
}

type ctlTransfer struct {
	Address string `arg:"" optional:"" help:"The next leader's Raft address; without it, the node that is most up to date."`
}

func (c *ctlTransfer) Run(ctx context.Context, s *ctl.Session) error {
	return s.Transfer(ctx, c.Address)
}

func (*ctlCluster) Help() string {
	return cli.Usage("lowlat ctl cluster", "lowlat ctl cluster transfer")
}
func (*ctlClusterShow) Help() string { return cli.Usage("lowlat ctl cluster show") }
func (*ctlTransfer) Help() string    { return cli.Usage("lowlat ctl cluster transfer 127.0.0.1:9502") }
func (*ctlMembership) Help() string {
	return cli.Usage("lowlat ctl cluster add 127.0.0.1:9504", "lowlat ctl cluster remove 127.0.0.1:9501")
}
