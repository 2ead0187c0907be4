package bench

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"time"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/plot"
	"lowlat/bench/internal/wirebench"
	"lowlat/internal/cli"
	"lowlat/internal/server/config"
)

type benchWireCmd struct {
	Transports    []string                     `default:"gnet,poll,shm" enum:"gnet,poll,shm" help:"Which to measure."`
	Rounds        int                          `default:"10" help:"Turns that the exchange and the echo each take."`
	Round         time.Duration                `default:"100ms" help:"The length of a turn."`
	Pipelined     int                          `default:"2000000" help:"Messages for the sustained rate and the CPU a message."`
	Production    bool                         `default:"true" negatable:"" help:"Run the exchange and the echo as with serve --production."`
	Stages        bool                         `help:"Also show where the exchange's time went, which adds to it."`
	Beside        string                       `xor:"builds" type:"existingfile" placeholder:"BINARY" help:"Also measure this other lowlat, in turns, and give the ratios."`
	OnlyProtocols bool                         `xor:"builds" help:"Only compare BOE, BOE3 and FIX, on gnet and poll: no echo, feed or shared memory."`
	FIXPeer       string                       `name:"fix-peer" placeholder:"ADDR" help:"Also measure the FIX 4.2 acceptor at this loopback IP:PORT, in turns. It must take a session from BENCH to EDGX."`
	Plot          string                       `placeholder:"FILE" help:"Write a percentile plot, as .svg or .html."`
	JSON          cli.Report[wirebench.Result] `help:"Print one JSON object."`
	Serve         []string                     `arg:"" optional:"" help:"After --, more flags for the exchange, such as --layout inline."`
}

func (c *benchWireCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Rounds < 1 || c.Rounds > 400 || c.Round <= 0 || c.Pipelined < 1 {
		return errors.New("--rounds must be from 1 to 400, and --round and --pipelined above zero")
	}
	if err := errors.Join(c.checkProtocols(), checkPlot(c.Plot)); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	result, err := wirebench.Run(ctx, wirebench.Config{
		Binary: self, Beside: c.Beside, Transports: c.Transports, Rounds: c.Rounds, Round: c.Round, Pipelined: c.Pipelined,
		Flags: c.Serve, Production: c.Production, Stages: c.Stages, OnlyProtocols: c.OnlyProtocols, FIXPeer: c.FIXPeer,
	})
	if err != nil {
		return err
	}
	if err = c.JSON.Print(result, command); err != nil || c.Plot == "" {
		return err
	}
	return plot.Write(c.Plot, "Order to acknowledgment, order to feed and tick to trade", cli.OriginOf(command).Lines(), result.Curves())
}

func (c *benchWireCmd) checkProtocols() error {
	overTCP := slices.ContainsFunc(c.Transports, func(name string) bool { return name != "shm" })
	peer, err := netip.ParseAddrPort(c.FIXPeer)
	switch {
	case !overTCP && (c.OnlyProtocols || c.FIXPeer != ""):
		return errors.New("--only-protocols and --fix-peer need gnet or poll among the --transports")
	case c.OnlyProtocols && c.Stages:
		return errors.New("--stages is not measured with --only-protocols")
	case c.FIXPeer != "" && (err != nil || !peer.Addr().IsLoopback()):
		return fmt.Errorf("--fix-peer must be a loopback IP:PORT, such as 127.0.0.1:9878, not %q", c.FIXPeer)
	}
	return nil
}

// benchEchoCmd is the process that bench wire takes its floors from.
type benchEchoCmd struct {
	Config  string
	Threads config.ThreadFlags `embed:""`
}

func (c *benchEchoCmd) Run(ctx context.Context) (err error) {
	file := config.Default()
	if c.Config != "" {
		if file, err = config.Load(c.Config); err != nil {
			return err
		}
	}
	file.Override(&config.Flags{Threads: c.Threads})
	settings, err := file.Resolve()
	if err != nil {
		return err
	}
	return wirebench.Echo(ctx, settings)
}
