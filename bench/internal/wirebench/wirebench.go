// Package wirebench times order to acknowledgment over each transport, beside a bare echo over the same transport.
// The exchange, the echo and the client are three processes. One client loop serves for all, in interleaved rounds.
package wirebench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"

	"lowlat/internal/host/cpu"
	"lowlat/internal/server/process"
)

// Transports are all that there are.
var Transports = []string{"gnet", "poll", "shm"}

// Config describes a run.
type Config struct {
	Binary     string // lowlat
	Transports []string
	Rounds     int
	Round      time.Duration
	Pipelined  int      // messages
	Flags      []string // for the exchange
	Production bool     // for the exchange and the echo
	Stages     bool
}

// Run measures one transport after another.
func Run(ctx context.Context, config Config) (Result, error) {
	result := Result{}
	for _, name := range config.Transports {
		if !slices.Contains(Transports, name) {
			return nil, fmt.Errorf("transport %q is not one of %v", name, Transports)
		}
		t := &trial{Config: config, name: name}
		figures, err := t.run(ctx)
		if err = errors.Join(err, t.close()); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		result[name] = figures
	}
	return result, nil
}

type trial struct {
	Config
	name           string
	exchange, echo *process.Server
	sessions       int
}

func (t *trial) start() (err error) {
	shared := []string{"--transport", t.name}
	if t.name == "shm" {
		shared = []string{"--transport", "poll", "--shm", process.Folder + "/boe.sock"}
	}
	if t.Production {
		shared = append(shared, "--production")
	}
	flags := slices.Concat(shared, []string{"--http", "127.0.0.1:0", fmt.Sprint("--stages=", t.Stages)}, t.Flags)
	if t.exchange, err = process.Serve(t.Binary, flags...); err == nil {
		t.echo, err = process.Start(t.Binary, append([]string{"bench", "echo"}, shared...)...)
	}
	return err
}

func (t *trial) close() (err error) {
	for _, server := range []*process.Server{t.exchange, t.echo} {
		if server != nil {
			err = errors.Join(err, server.Close())
		}
	}
	return err
}

// run starts the servers first, since they would inherit a pinned thread's CPU.
func (t *trial) run(ctx context.Context) (figures *Figures, err error) {
	if err := t.start(); err != nil {
		return nil, err
	}
	before, err := readMemory(t.exchange)
	if err != nil {
		return nil, err
	}
	figures = &Figures{Latency: newHistogram(), Floor: newHistogram()}
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		_ = cpu.Pin(cpu.Allowed()[0]) // unpinned, both sides of each ratio suffer alike
		done <- t.measure(ctx, figures)
	}()
	if err := <-done; err != nil {
		return nil, err
	}
	return figures, figures.complete(t.exchange, before, t.Stages)
}

func (t *trial) measure(ctx context.Context, figures *Figures) error {
	for range t.Rounds {
		_, err := t.pingPong(t.echo, figures.Floor)
		if err != nil {
			return fmt.Errorf("the echo: %w", err)
		}
		orders, err := t.pingPong(t.exchange, figures.Latency)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		figures.Answered += orders
	}
	m, err := t.connect(t.exchange)
	if err != nil {
		return err
	}
	start := time.Now()
	err = m.pipeline(t.Pipelined, window)
	figures.Sustained, figures.Answered = float64(t.Pipelined)/time.Since(start).Seconds(), figures.Answered+m.answered
	return errors.Join(err, m.Close())
}

func (t *trial) pingPong(server *process.Server, times *hdrhistogram.Histogram) (answered int, err error) {
	m, err := t.connect(server)
	if err != nil {
		return 0, err
	}
	if err = m.pingPong(t.Round/10, newHistogram()); err == nil { // to warm up
		err = m.pingPong(t.Round, times)
	}
	return m.answered, errors.Join(err, m.Close())
}

func (t *trial) connect(server *process.Server) (*member, error) {
	link, err := dial(t.name, server)
	if err != nil {
		return nil, err
	}
	m := newMember(link, server == t.echo)
	if t.sessions++; server == t.exchange {
		if err := m.logIn(t.sessions); err != nil {
			return nil, errors.Join(err, link.Close())
		}
	}
	return m, nil
}

func newHistogram() *hdrhistogram.Histogram { return hdrhistogram.New(1, int64(time.Minute), 3) }
