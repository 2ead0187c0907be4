// Package wirebench times orders over each transport, without and with the feed, beside a bare echo over the same transport.
// Over TCP it also times BOE3 and FIX beside BOE.
// The exchange, the echo and the client are three processes. One client loop serves for all, in interleaved rounds.
package wirebench

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"lowlat/internal/host/cpu"
	"lowlat/internal/server/process"
)

// Transports are all that there are.
var Transports = []string{"gnet", "poll", "shm"}

// Config describes a run.
type Config struct {
	Binary     string // lowlat
	Beside     string // another lowlat, or empty
	Transports []string
	Rounds     int
	Round      time.Duration
	Pipelined  int      // messages
	Flags      []string // for the exchange
	Production bool     // for the exchange and the echo
	Stages     bool

	OnlyProtocols bool   // no echo, feed or shared memory
	FIXPeer       string // host:port of an outside acceptor, or empty
}

// pipelinedTurns share the pipelined messages. They are few, so that a login is nothing beside each.
const pipelinedTurns = 4

// A binary is a lowlat to measure.
type binary struct {
	path, version string
	sharedFeed    bool // it has --pitch-shm
}

func inspect(ctx context.Context, path string) (binary, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	version, err := exec.CommandContext(ctx, path, "--version").Output()
	if err != nil {
		return binary{}, fmt.Errorf("run %s --version: %w", path, err)
	}
	if !strings.HasPrefix(string(version), "lowlat ") {
		return binary{}, fmt.Errorf("%s is not lowlat, by its --version", path)
	}
	help, err := exec.CommandContext(ctx, path, "serve", "--help").Output()
	return binary{path, strings.TrimSpace(string(version)), strings.Contains(string(help), "--pitch-shm")}, err
}

// Run measures one transport after another. It runs a binary's exchanges one after the other too,
// since Flags may give them the same port or folder.
func Run(ctx context.Context, config Config) (Result, error) {
	var binaries []binary
	for _, path := range slices.DeleteFunc([]string{config.Binary, config.Beside}, func(path string) bool { return path == "" }) {
		b, err := inspect(ctx, path)
		if err != nil {
			return nil, err
		}
		binaries = append(binaries, b)
	}
	result := Result{}
	for _, name := range config.Transports {
		if config.OnlyProtocols && name == "shm" {
			continue
		}
		t, err := config.over(ctx, name, binaries)
		if err != nil {
			return nil, err
		}
		result[name] = t
	}
	return result, nil
}

func (c Config) over(ctx context.Context, name string, binaries []binary) (t *Transport, err error) {
	t = new(Transport)
	if name != "shm" {
		t.Protocols, err = (&comparison{Config: c, transport: name}).run(ctx)
	}
	if err != nil {
		return nil, fmt.Errorf("%s, the protocols: %w", name, err)
	}
	if c.OnlyProtocols {
		return t, nil
	}
	plain, err := (&trial{Config: c, name: name}).run(ctx, binaries)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	fed, err := (&trial{Config: c, name: name, withFeed: true}).run(ctx, binaries)
	if err != nil {
		return nil, fmt.Errorf("%s, with the feed: %w", name, err)
	}
	t.Runs = Runs{plain[0], fed[0]}
	if c.Beside != "" {
		t.Beside = &Beside{binaries[1].version, Runs{plain[1], fed[1]}}
	}
	return t, nil
}

// A trial is the echo and an exchange of each binary, over one transport.
type trial struct {
	Config
	name      string
	withFeed  bool
	echo      contender
	exchanges []*contender
	floor     histogram
}

// run gives the figures of each binary.
func (t *trial) run(ctx context.Context, binaries []binary) (figures []*Figures, err error) {
	defer func() {
		for _, c := range append(t.exchanges, &t.echo) {
			err = errors.Join(err, c.close())
		}
	}()
	t.floor, t.echo.transport = newHistogram(), t.name
	t.echo.Server, err = process.Start(t.Binary, slices.Concat([]string{"bench", "echo"}, t.transportFlags(t.name), threadFlags(t.Flags))...)
	if err != nil {
		return nil, fmt.Errorf("the echo: %w", err)
	}
	if err := t.echo.Signal(syscall.SIGSTOP); err != nil {
		return nil, err
	}
	for _, b := range binaries {
		if err := t.start(ctx, b); err != nil {
			return nil, fmt.Errorf("%s: %w", b.path, err)
		}
	}
	if err := onClientCPU(func() error { return t.measure(ctx) }); err != nil {
		return nil, err
	}
	for _, c := range t.exchanges {
		figures = append(figures, c.figures)
	}
	return figures, t.eachExchange(ctx, func(c *contender) error { return c.complete(t.Pipelined, t.Stages) })
}

func clientCPU() int { return cpu.Allowed()[0] }

// onClientCPU is for after the servers have started, since they would inherit a pinned thread's CPU.
func onClientCPU(work func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		_ = cpu.Pin(clientCPU()) // unpinned, both sides of each ratio suffer alike
		done <- work()
	}()
	return <-done
}

func (c Config) transportFlags(name string) []string {
	flags := []string{"--transport", name}
	if name == "shm" {
		flags = []string{"--transport", "poll", "--shm", process.Folder + "/boe.sock"}
	}
	if c.Production {
		flags = append(flags, "--production")
	}
	return flags
}

// threadFlags picks the flags of serve that place its threads and say how they wait, with their values.
func threadFlags(flags []string) (picked []string) {
	wanted := false
	for _, word := range flags {
		if strings.HasPrefix(word, "--") {
			name, _, _ := strings.Cut(word[2:], "=")
			wanted = slices.Contains([]string{"config", "transport", "layout", "cpu", "idle", "production"}, name)
		}
		if wanted {
			picked = append(picked, word)
		}
	}
	return picked
}

func (t *trial) start(ctx context.Context, b binary) (err error) {
	c := &contender{transport: t.name, figures: &Figures{Latency: newLatency(), floor: t.floor}}
	t.exchanges = append(t.exchanges, c)
	flags := slices.Concat(t.transportFlags(t.name), []string{"--http", "127.0.0.1:0", fmt.Sprint("--stages=", t.Stages)}, t.Flags)
	if t.withFeed {
		c.figures.OrderToFeed, c.figures.TickToTrade = new(newLatency()), new(newLatency())
		flag := "--pitch-shm=" + process.Folder + "/pitch.sock"
		if t.name != "shm" || !b.sharedFeed {
			flag, err = c.bindFeed()
		}
		if err != nil {
			return err
		}
		flags = append(flags, flag)
	}
	if c.Server, err = process.Serve(b.path, flags...); err != nil {
		return err
	}
	c.figures.Feed = feedOf(c.Server)
	return c.turn(func() (err error) {
		if t.withFeed && c.feed == nil {
			err = c.dialFeed(ctx)
		}
		if err == nil {
			c.memory, err = readMemory(c.Server)
		}
		return err
	})
}

func (t *trial) measure(ctx context.Context) error {
	for range t.Rounds {
		if err := t.echo.turn(func() error { return t.echo.pingPong(t.Round, t.floor) }); err != nil {
			return fmt.Errorf("the echo: %w", err)
		}
		if err := t.eachExchange(ctx, func(c *contender) error { return c.pingPong(t.Round, c.figures.times) }); err != nil {
			return err
		}
	}
	for turn := range pipelinedTurns {
		if err := t.eachExchange(ctx, func(c *contender) error { return c.pipeline((t.Pipelined + turn) / pipelinedTurns) }); err != nil {
			return err
		}
	}
	return nil
}

func (t *trial) eachExchange(ctx context.Context, work func(*contender) error) error {
	for _, c := range t.exchanges {
		if err := c.turn(func() error { return work(c) }); err != nil {
			return err
		}
	}
	return ctx.Err()
}
