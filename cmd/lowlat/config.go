package main

import (
	"context"
	"fmt"

	"lowlat/internal/server/config"
)

type configCmd struct {
	Check   configCheckCmd   `cmd:"" help:"Report every fault of a configuration, or sum it up."`
	Example configExampleCmd `cmd:"" help:"Print a commented configuration that has every key."`
	Hash    configHashCmd    `cmd:"" help:"Hash a member's password, read from the terminal or standard input."`
}

type configCheckCmd struct {
	File string `arg:"" help:"The TOML file, or - for standard input."`
	Unit *int   `placeholder:"N" help:"Check it as this matching unit would (1)."`
}

func (c *configCheckCmd) Run() error {
	file, err := config.Load(c.File)
	if err != nil {
		return err
	}
	file.Override(&config.Flags{Unit: c.Unit})
	settings, err := file.Resolve()
	if err != nil {
		return err
	}
	_, err = fmt.Printf("Valid: %v on %s\nMembers: %d. Symbols: %d. Fee codes changed: %d. Routing tables: %d. Rollover: %s Eastern time.\n%s",
		settings.Core.Venue, describeListeners(&settings),
		len(file.Members), len(file.Symbols), len(file.Fees.Codes), len(file.Routing.Tables), file.Day.Rollover, describeAccess(&settings)+describeUnit(&settings))
	return err
}

type configExampleCmd struct{}

func (configExampleCmd) Run() error {
	_, err := fmt.Print(config.Example)
	return err
}

type configHashCmd struct{}

func (configHashCmd) Run(ctx context.Context) error {
	password, err := readPassword(ctx)
	if err != nil {
		return err
	}
	hash, err := config.HashPassword(password)
	if err == nil {
		_, err = fmt.Println(hash)
	}
	return err
}
