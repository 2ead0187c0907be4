package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/alecthomas/kong"

	"lowlat/internal/admin"
	"lowlat/internal/admin/ctl"
	"lowlat/internal/cli"
	"lowlat/internal/scenario/input"
)

type ctlCmd struct {
	Options ctl.Options `embed:""`
	JSON    bool        `help:"Print the API's answer as it is."`

	Do      ctlDo      `cmd:"" default:"withargs" help:"Carry out a script line. The word 'do' may be left out."`
	Script  ctlRun     `cmd:"" name:"run" help:"Carry out a script."`
	Halt    ctlHalt    `cmd:"" help:"Halt a symbol."`
	Resume  ctlHalt    `cmd:"" help:"End a halt."`
	Reset   ctlReset   `cmd:"" help:"Put a sandbox back as it started."`
	Kill    ctlKill    `cmd:"" help:"Cancel a firm's orders, and reject its new ones."`
	Unkill  ctlKill    `cmd:"" help:"Let a firm trade again."`
	Status  ctlStatus  `cmd:"" help:"Show the venue, its rules, its clock and its addresses."`
	Symbols ctlSymbols `cmd:"" help:"List the symbols, with their markets."`
	Book    ctlBook    `cmd:"" help:"Show a symbol's ladder."`
	Orders  ctlOrders  `cmd:"" help:"List open orders."`
	Order   ctlOrder   `cmd:"" help:"Tell an order's story, with the rule of each step."`
	Trades  ctlTrades  `cmd:"" help:"List the latest trades."`
	Members ctlMembers `cmd:"" help:"List the sessions."`
	Away    ctlAway    `cmd:"" help:"Show other venues, routing tables and the children that are out."`
	Cluster ctlCluster `cmd:"" help:"Show the cluster, add or remove a node, or hand over leadership."`
}

// ProvideSession gives kong what every subcommand's Run takes.
func (c *ctlCmd) ProvideSession() (*ctl.Session, error) {
	client, err := ctl.New(c.Options)
	if err != nil {
		return nil, err
	}
	if client.ExposesToken() {
		fmt.Fprintln(os.Stderr, "lowlat: warning: the token crosses the network in clear; use https")
	}
	return &ctl.Session{Client: client, Out: os.Stdout, JSON: c.JSON}, nil
}

type ctlDo struct {
	Words []string `arg:"" optional:"" sep:"none" help:"The line, such as: quote NYSE bid=10.00x100 ask=10.02x100"`
}

func (c *ctlDo) Run(ctx context.Context, s *ctl.Session) error {
	line := strings.Join(c.Words, " ")
	if strings.TrimSpace(line) == "" {
		return errors.New("give a command, such as `lowlat ctl status`: `lowlat ctl --help` lists them")
	}
	return s.Run(ctx, []byte(line))
}

type ctlRun struct {
	File string `arg:"" help:"The script, or - for standard input."`
}

// Run takes no context until it has the script, so that an interrupt still ends a wait for standard input.
func (c *ctlRun) Run(s *ctl.Session) error {
	file, err := input.Open(c.File)
	if err != nil {
		return err
	}
	script, err := io.ReadAll(io.LimitReader(file, admin.MaxScriptBytes+1))
	if err = errors.Join(err, file.Close()); err == nil {
		err = s.Run(interruptible(), script)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	return nil
}

// A symbolArg may be written as in a script, too. It is never implied, so that an unset shell variable cannot halt the wrong symbol.
type symbolArg string

func (s symbolArg) String() string {
	if key, name, keyed := strings.Cut(string(s), "="); keyed && strings.EqualFold(key, "symbol") {
		return name
	}
	return string(s)
}

type ctlHalt struct {
	Symbol symbolArg `arg:"" help:"The symbol."`
}

func (c *ctlHalt) Run(ctx context.Context, s *ctl.Session, parsed *kong.Context) error {
	return s.Run(ctx, fmt.Appendf(nil, "%s symbol=%v", parsed.Selected().Name, c.Symbol))
}

type ctlKill struct {
	Firm string `arg:"" help:"A port's firm, or else its Username."`
}

func (c *ctlKill) Run(ctx context.Context, s *ctl.Session, parsed *kong.Context) error {
	return s.Kill(ctx, c.Firm, parsed.Selected().Name == "kill")
}

type ctlBook struct {
	Symbol symbolArg `arg:"" help:"The symbol."`
	Depth  *int      `placeholder:"N" help:"Most prices on each side (20)."`
}

func (c *ctlBook) Run(ctx context.Context, s *ctl.Session) error {
	return s.Book(ctx, c.Symbol.String(), ctl.Query{Depth: c.Depth})
}

type ctlTrades struct {
	Symbol symbolArg `arg:"" optional:"" help:"Only this symbol."`
	Limit  *int      `placeholder:"N" help:"Most rows (200)."`
}

func (c *ctlTrades) Run(ctx context.Context, s *ctl.Session) error {
	return s.Trades(ctx, ctl.Query{Symbol: c.Symbol.String(), Limit: c.Limit})
}

type ctlOrders struct {
	Rows   ctlTrades `embed:""`
	Member string    `placeholder:"USER/SUBID" help:"Only this session's."`
}

func (c *ctlOrders) Run(ctx context.Context, s *ctl.Session) error {
	return s.Orders(ctx, ctl.Query{Symbol: c.Rows.Symbol.String(), Member: c.Member, Limit: c.Rows.Limit})
}

type ctlOrder struct {
	ID      string `arg:"" help:"A ClOrdID or a script's ID; failing that, an OrderID."`
	Member  string `placeholder:"USER/SUBID" xor:"by" help:"Whose ClOrdID it is."`
	OrderID bool   `xor:"by" help:"Take it only as an OrderID."`
}

func (c *ctlOrder) Run(ctx context.Context, s *ctl.Session) error {
	if c.OrderID {
		return s.Story(ctx, c.ID)
	}
	return s.Order(ctx, c.ID, c.Member)
}

type (
	ctlReset   struct{}
	ctlStatus  struct{}
	ctlSymbols struct{}
	ctlMembers struct{}
	ctlAway    struct{}
)

func (ctlReset) Run(ctx context.Context, s *ctl.Session) error   { return s.Reset(ctx) }
func (ctlStatus) Run(ctx context.Context, s *ctl.Session) error  { return s.Status(ctx) }
func (ctlSymbols) Run(ctx context.Context, s *ctl.Session) error { return s.Symbols(ctx) }
func (ctlMembers) Run(ctx context.Context, s *ctl.Session) error { return s.Members(ctx) }
func (ctlAway) Run(ctx context.Context, s *ctl.Session) error    { return s.Away(ctx) }

func (*ctlCmd) Help() string {
	return cli.Usage(
		"lowlat ctl buy B1 100 10.00   # any line of the script language",
		"lowlat ctl bands 9 11 symbol=XYZ",
		"lowlat ctl halt XYZ",
		"lowlat ctl book XYZ",
		"lowlat ctl order B1",
		"lowlat ctl reset",
		"lowlat ctl status --http https://exchange.example:9480 --token-file token")
}
