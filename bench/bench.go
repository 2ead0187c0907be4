// Package bench holds the commands that measure lowlat: demo, load and bench.
// The load generator and the benchmarks themselves are under bench/internal, and are not API.
package bench

import (
	"errors"

	"github.com/alecthomas/kong"

	"lowlat/internal/cli"
)

// Commands gives the commands for the lowlat binary to embed: the demo, and those that measure.
func Commands() (demo, measure kong.Plugins) {
	return kong.Plugins{new(demoCommands)}, kong.Plugins{new(measureCommands)}
}

type demoCommands struct {
	Demo demoCmd `cmd:"" help:"Start the exchange, trade through it over BOE, and print fills and latency."`
}

type measureCommands struct {
	Load  loadCmd  `cmd:"" help:"Send orders over BOE, BOE3 or FIX at a fixed rate and report latency."`
	Bench benchCmd `cmd:"" help:"Measure lowlat on this machine."`
}

type benchCmd struct {
	Core    benchCoreCmd    `cmd:"" help:"Time the core alone, on one pinned thread."`
	Wire    benchWireCmd    `cmd:"" help:"Time order to acknowledgment, order to feed and tick to trade over each transport, beside a bare echo, and BOE3 and FIX beside BOE."`
	Echo    benchEchoCmd    `cmd:"" hidden:""`
	Quotes  benchQuotesCmd  `cmd:"" help:"Time an NBBO change over books of pegs and slid orders."`
	Tail    benchTailCmd    `cmd:"" help:"Time each command, up to p99.99 and the maximum, on books of up to ten million orders."`
	Scale   benchScaleCmd   `cmd:"" help:"Time sweeps and band moves over books of growing size."`
	Journal benchJournalCmd `cmd:"" help:"Time the journal at each durability, recovery, and matching during a snapshot."`
	Cluster benchClusterCmd `cmd:"" help:"Time three nodes beside a single server with durability disk."`
	Beside  benchBesideCmd  `cmd:"" help:"Measure what the feed and stalled clients add to BOE's latency."`
	Soak    benchSoakCmd    `cmd:"" help:"Keep many connections busy on a server of its own, and watch its memory."`
	Memory  benchMemoryCmd  `cmd:"" help:"Fill the core with resting orders and report its memory."`
}

// report prints what a benchmark gives, and profiles it if asked.
func report[Result any](command *kong.Context, profile cli.Profile, output cli.Report[Result], run func() (Result, error)) error {
	stop, err := profile.Start()
	if err != nil {
		return err
	}
	result, err := run()
	if err = errors.Join(err, stop()); err != nil {
		return err
	}
	return output.Print(result, command)
}
