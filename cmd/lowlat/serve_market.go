package main

import (
	"errors"
	"fmt"

	"lowlat/core"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/replay"
	"lowlat/internal/scenario/taq"
	"lowlat/internal/venues/sim"
)

type marketFlags struct {
	Market string   `placeholder:"sim|none" help:"With sim, run a simulated national market: other venues, a tape and background traders. Each flag below implies it."`
	Day    string   `placeholder:"NAME" help:"The kind of day: calm (default), volatile, flash-crash or sub-dollar."`
	Seed   *uint64  `placeholder:"N" help:"One seed gives one market (1)."`
	Speed  *float64 `placeholder:"X" help:"Simulated seconds a real second (1, or 10 for flash-crash)."`
	Quotes string   `placeholder:"FILE" help:"Play recorded TAQ quotes as the other exchanges'."`
	Flow   string   `placeholder:"FILE" help:"Play LOBSTER messages, Databento MBO CSV, ASCII PITCH or a PITCH capture as the background traders."`
}

func (f *marketFlags) check() error {
	switch {
	case f.Market != "" && f.Market != "sim" && f.Market != "none":
		return fmt.Errorf("--market %q is not sim or none", f.Market)
	case f.Market == "none" && *f != marketFlags{Market: "none"}:
		return errors.New("--day, --seed, --speed, --quotes and --flow cannot go with --market none")
	case f.Speed != nil && !(*f.Speed >= sim.MinSpeed && *f.Speed <= sim.MaxSpeed): // NaN must fail too
		return fmt.Errorf("--speed %v is not from %v to %v", *f.Speed, sim.MinSpeed, sim.MaxSpeed)
	case f.Quotes == input.Stdin && f.Flow == input.Stdin:
		return errors.New("only one of --quotes and --flow can be standard input")
	}
	return nil
}

// config reads the recordings whole, so that a fault in one is found before the server starts. It gives nil for no market.
func (f *marketFlags) config(rules core.Config) (_ *sim.Config, err error) {
	if err := f.check(); err != nil || f.Market == "none" || *f == (marketFlags{}) {
		return nil, err
	}
	config := &sim.Config{Seed: 1, Home: rules.Venue}
	if config.Day, err = sim.DayNamed(f.Day); err != nil {
		return nil, fmt.Errorf("--day: %w", err)
	}
	if f.Seed != nil {
		config.Seed = *f.Seed
	}
	if f.Speed != nil {
		config.Day.Speed = *f.Speed
	}
	if config.Quotes, err = readRecording(f.Quotes, func(file *input.File) ([]taq.Quote, error) { return taq.Read(file) }); err != nil {
		return nil, fmt.Errorf("--quotes: %w", err)
	}
	if config.Flow, err = readRecording(f.Flow, func(file *input.File) ([]replay.Message, error) { return replay.Feed(rules, file) }); err != nil {
		return nil, fmt.Errorf("--flow: %w", err)
	}
	return config, nil
}

func readRecording[Row any](path string, read func(*input.File) ([]Row, error)) ([]Row, error) {
	if path == "" {
		return nil, nil
	}
	file, err := input.OpenWithProgress(path)
	if err != nil {
		return nil, err
	}
	rows, err := read(file)
	return rows, errors.Join(err, file.Close())
}
