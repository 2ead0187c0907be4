package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/alecthomas/kong"

	"lowlat/bench/internal/load"
	"lowlat/bench/internal/plot"
	"lowlat/internal/cli"
	"lowlat/internal/exchange/units"
	"lowlat/internal/server/config"
)

const defaultBOE = "127.0.0.1:9400"

type loadCmd struct {
	BOE         *string                  `name:"boe" xor:"where" placeholder:"ADDR" help:"The exchange's BOE address: HOST:PORT, shm:PATH for shared memory, or A,B,C to fail over in a cluster (default 127.0.0.1:9400)."`
	BOE3        *string                  `name:"boe3" xor:"where" placeholder:"ADDR" help:"Speak BOE3, to this HOST:PORT."`
	FIX         *string                  `name:"fix" xor:"where" placeholder:"ADDR" help:"Speak FIX, to this HOST:PORT."`
	Config      *string                  `xor:"where" placeholder:"FILE" help:"A TOML configuration with [[units]]: send each symbol to its unit."`
	Rate        int                      `default:"10000" help:"Messages a second, over all connections."`
	Duration    *time.Duration           `placeholder:"5s" help:"How long to send (default 5s, or 1s for each rate of a sweep)."`
	Warmup      time.Duration            `placeholder:"DURATION" help:"Send at the same rate for this long first, and leave it out of the percentiles. A sweep does so at each rate."`
	Connections int                      `default:"1" help:"Connections, each with its own session: 1 to 999 for each unit."`
	Timeout     time.Duration            `default:"5s" help:"How long the exchange may go without answering."`
	User        string                   `default:"TEST" help:"The username, or over FIX the SenderCompID."`
	Password    string                   `default:"test" env:"LOWLAT_PASSWORD" secret:"" help:"The password."`
	Venue       string                   `default:"EDGX" help:"Over FIX, the TargetCompID."`
	Environment string                   `default:"TEST" help:"Over FIX, the TargetSubID."`
	Session     string                   `placeholder:"ID,..." help:"A SessionSubID, or over FIX a SenderSubID, for each connection (default: the first free of L001, L002 and so on)."`
	Symbols     []string                 `placeholder:"SYMBOL" help:"Symbols to trade, busiest first, dealt out among the connections (default: test tickers)."`
	Seed        uint64                   `default:"1" help:"Seed of the order flow."`
	Spin        bool                     `help:"Busy-poll TCP sockets instead of sleeping. Shared memory always does."`
	CPU         *int                     `name:"cpu" placeholder:"N" help:"Pin the generator to this CPU."`
	Sweep       sweepFlag                `help:"Find the highest rate that is held, starting from --rate."`
	SweepMax    int                      `default:"100000000" help:"The highest rate that a sweep tries."`
	SweepP99    time.Duration            `name:"sweep-p99" default:"10ms" help:"The p99 above which a sweep's rate is not held."`
	HDRLog      string                   `name:"hdr-log" type:"path" placeholder:"FILE" help:"Write latency as an HdrHistogram interval log."`
	Plot        string                   `type:"path" placeholder:"FILE" help:"Draw latency by percentile in a .svg or .html file."`
	JSON        cli.Report[*load.Report] `name:"json" help:"Print the report as one JSON object."`
	cli.Profile

	units units.Table
}

// sweepFlag names what a sweep prints, as cli.Report does for a single run.
type sweepFlag bool

func (sweepFlag) Print(knee *load.Knee, command *kong.Context, asJSON bool) error {
	return cli.Report[*load.Knee](asJSON).Print(knee, command)
}

func (c *loadCmd) Run(ctx context.Context, command *kong.Context) error {
	if c.Connections < 1 {
		return fmt.Errorf("--connections must be at least 1, not %d", c.Connections)
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	if err := c.locate(); err != nil {
		return err
	}
	stop, err := c.Start()
	if err != nil {
		return err
	}
	measure, duration := c.once, 5*time.Second
	if c.Sweep {
		measure, duration = c.sweep, time.Second
	}
	c.Duration = cmp.Or(c.Duration, &duration)
	runs, err := measure(ctx, command)
	err = errors.Join(err, stop())
	if len(runs) == 0 {
		return err
	}
	// A run that failed part of the way is kept too, since what it measured may say why.
	origin := cli.OriginOf(command).Lines()
	return errors.Join(err, c.writeLog(runs, origin), c.writePlot(runs, origin))
}

// locate settles where the exchange is: at one address, or at those of its units.
func (c *loadCmd) locate() error {
	if c.FIX != nil || c.BOE3 != nil {
		return nil
	}
	if c.Config == nil {
		c.BOE = cmp.Or(c.BOE, new(defaultBOE))
		return nil
	}
	file, err := config.Load(*c.Config)
	if err == nil {
		c.units, err = file.UnitTable()
	}
	return err
}

func (c *loadCmd) protocol() load.Protocol {
	switch {
	case c.FIX != nil:
		return load.FIX
	case c.BOE3 != nil:
		return load.BOE3
	}
	return load.BOE
}

func (c *loadCmd) config() load.Config {
	return load.Config{
		Protocol: c.protocol(), Addr: *cmp.Or(c.FIX, c.BOE3, c.BOE, new(defaultBOE)), Units: c.units,
		Venue: c.Venue, Environment: c.Environment, Username: c.User, Password: c.Password, Session: c.Session, Connections: c.Connections,
		Rate: c.Rate, Warmup: c.Warmup, Duration: *c.Duration, Timeout: c.Timeout, Symbols: c.Symbols, Seed: c.Seed,
		Spin: c.Spin, CPU: c.CPU, StopCollector: true, KeepIntervals: c.HDRLog != "",
	}
}

func (c *loadCmd) once(ctx context.Context, command *kong.Context) ([]*load.Report, error) {
	report, err := load.Run(ctx, c.config())
	if report == nil {
		return nil, err
	}
	return []*load.Report{report}, errors.Join(err, c.JSON.Print(report, command))
}

func (c *loadCmd) sweep(ctx context.Context, command *kong.Context) (runs []*load.Report, err error) {
	knee, err := load.Sweep{
		Config: c.config(), MaxRate: c.SweepMax, P99: c.SweepP99,
		Progress: func(s load.Step) {
			fmt.Fprintf(os.Stderr, "tried %d a second: p99 %v\n", s.Rate, s.P99.Round(time.Microsecond/10))
		},
	}.Run(ctx)
	if knee == nil {
		return nil, err
	}
	for _, step := range knee.Steps {
		runs = append(runs, step.Report)
	}
	return runs, errors.Join(err, c.Sweep.Print(knee, command, bool(c.JSON)))
}

// checkOutputs finds before the run what would lose its results after it. It changes no file.
func (c *loadCmd) checkOutputs() error {
	if err := checkPlot(c.Plot); err != nil {
		return err
	}
	flags := map[string]string{}
	for _, output := range [][2]string{{"--hdr-log", c.HDRLog}, {"--plot", c.Plot}, {"--cpuprofile", c.CPUProfile}} {
		flag, path := output[0], output[1]
		if path == "" {
			continue
		}
		if other, taken := flags[path]; taken {
			return fmt.Errorf("%s and %s name the same file", other, flag)
		}
		flags[path] = flag
		if err := tryWriting(path); err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
	}
	return nil
}

func checkPlot(path string) error {
	if path == "" {
		return nil
	}
	if err := plot.CheckName(path); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}

func tryWriting(path string) error {
	_, absent := os.Lstat(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	if absent != nil {
		err = os.Remove(path)
	}
	return errors.Join(err, file.Close())
}

func (c *loadCmd) writeLog(runs []*load.Report, origin []string) error {
	if c.HDRLog == "" {
		return nil
	}
	file, err := os.Create(c.HDRLog)
	if err != nil {
		return err
	}
	return errors.Join(load.WriteLog(file, origin, runs), file.Close())
}

func (c *loadCmd) writePlot(runs []*load.Report, origin []string) error {
	if c.Plot == "" {
		return nil
	}
	var curves []plot.Curve
	for _, r := range runs {
		name := fmt.Sprintf("%d a second", r.Rate)
		if r.Generator.Limited {
			name += " (generator at its limit)"
		}
		curves = append(curves, plot.Curve{Name: name, Histogram: r.Latency})
	}
	where := c.config().Addr
	if len(c.units) != 0 {
		where = "the units of " + *c.Config
	}
	return plot.Write(c.Plot, "Order to answer at "+where, origin, curves)
}
