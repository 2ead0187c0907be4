package main

import (
	"fmt"
	"os"

	"lowlat/internal/cli"
	"lowlat/internal/storage/audit"
)

type journalCmd struct {
	Verify verifyCmd `cmd:"" help:"Check every file, and replay every day."`
	Dump   dumpCmd   `cmd:"" help:"List the inputs, and explain what came of each."`
	Export exportCmd `cmd:"" help:"Write the trades as CSV, or a day as a script for lowlat run."`
}

type dataFolder struct {
	Dir string `arg:"" help:"The folder that serve was given as --data. It is only read."`
}

func (d dataFolder) open() (*audit.Folder, error) {
	folder, err := audit.Open(d.Dir)
	if err == nil && folder.Live {
		fmt.Fprintf(os.Stderr, "lowlat: a running server is using %s; reading as far as it has written\n", d.Dir)
	}
	return folder, err
}

type verifyCmd struct {
	dataFolder
	JSON cli.JSON[audit.Report] `help:"Print the summary as one JSON object."`
}

func (c *verifyCmd) Run() error {
	folder, err := c.open()
	if err != nil {
		return err
	}
	report, err := folder.Verify()
	if err != nil {
		return err
	}
	return c.JSON.Print(report)
}

type dumpCmd struct {
	dataFolder
	JSON   bool   `help:"Print one JSON object a line."`
	Order  string `placeholder:"ID" help:"Only this order: a ClOrdID, which is followed through modifies, or an OrderID."`
	Symbol string `help:"Only this symbol."`
	Member string `placeholder:"USERNAME[/SUBID]" help:"Only this member."`
	Day    uint32 `placeholder:"N" help:"Only this trading day, counted from 1."`
}

func (c *dumpCmd) Run() error {
	folder, err := c.open()
	if err != nil {
		return err
	}
	return folder.Dump(os.Stdout, audit.Filter{Order: c.Order, Symbol: c.Symbol, Member: c.Member, Day: c.Day}, c.JSON)
}

type exportCmd struct {
	dataFolder
	Format string `enum:"csv,script" default:"csv" help:"csv for the trades, or script."`
	Day    uint32 `placeholder:"N" help:"The trading day, counted from 1. By default CSV has all, and a script the last."`
}

func (c *exportCmd) Run() error {
	folder, err := c.open()
	if err != nil {
		return err
	}
	if c.Format == "csv" {
		return folder.ExportTrades(os.Stdout, c.Day)
	}
	warnings, err := folder.ExportScript(os.Stdout, c.Day)
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "lowlat: warning:", warning)
	}
	return err
}
