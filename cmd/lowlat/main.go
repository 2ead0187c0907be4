// Command lowlat is a US equities exchange, with the tools to drive and measure it.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/alecthomas/kong"
	kongcompletion "github.com/jotaen/kong-completion"

	"lowlat/bench"
	"lowlat/internal/host/version"
)

type commands struct {
	Demo    kong.Plugins `embed:""`
	Serve   serveCmd     `cmd:"" help:"Run the exchange."`
	Ctl     ctlCmd       `cmd:"" help:"See and steer a running exchange: orders, halts, bands, quotes, the clock."`
	Pair    pairCmd      `cmd:"" help:"Run EDGX and EDGA as two processes that protect and route to each other."`
	Cluster clusterCmd   `cmd:"" help:"Run three nodes as one exchange, and show an order outlive its leader."`
	Run     runCmd       `cmd:"" help:"Play a script of orders and quotes, and explain what happens under which rule."`
	Watch   watchCmd     `cmd:"" help:"Show a symbol's depth and trades, live from the PITCH feed."`
	Replay  replayCmd    `cmd:"" help:"Play recorded order flow through the core."`
	Journal journalCmd   `cmd:"" help:"Verify, dump or export a data folder."`
	Config  configCmd    `cmd:"" help:"Check a configuration, print an example, or hash a password."`
	Measure kong.Plugins `embed:""`
	Doctor  doctorCmd    `cmd:"" help:"Check what decides latency on this machine, and say what to change."`

	Examples   examplesCmd               `cmd:"" help:"List or print the built-in example scripts and clients."`
	Completion kongcompletion.Completion `cmd:"" help:"Set up tab completion in bash, zsh or fish."`
	Version    kong.VersionFlag          `help:"Print the version."`
}

func main() {
	parser := newParser()
	completeIfAsked(parser)
	args := os.Args[1:]
	if len(args) == 0 {
		args = []string{"--help"}
	}
	parsed, err := parser.Parse(args)
	parser.FatalIfErrorf(err)
	parser.FatalIfErrorf(parsed.Run())
}

func newParser() *kong.Kong {
	all := new(commands)
	all.Demo, all.Measure = bench.Commands()
	return kong.Must(all,
		kong.Name("lowlat"),
		kong.Description("A US equities exchange with the Cboe EDGX and EDGA rules and protocols."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
		kong.Vars{"version": fmt.Sprintf("lowlat %s %s %s/%s", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)},
		kong.BindToProvider(interruptible))
}

// interruptible serves the commands that ask for a context. A second signal ends the process at once.
func interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx
}
