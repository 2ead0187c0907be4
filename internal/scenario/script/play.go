package script

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
)

// A script starts at once, on an engine that its first commands cannot fill.
// If it goes on, they are played again on one of full size, which comes to the same state.
const (
	firstCommands = 1 << 9
	maxOrders     = 1 << 18
	maxSymbols    = 1 << 12
)

const startTime = core.Time(10 * time.Hour)

// player applies statements to an engine of its own.
type player struct {
	on, off core.Amendments // these hold whatever the script says
	engine  *core.Engine    // nil until a statement needs it
	config  core.Config
	history []core.Command // all that the engine has applied, while it is small
	stage   *Stage
}

// outcome is what one statement did. It is good until the next.
type outcome struct {
	name     explain.Namer
	venue    func(market.Venue) string
	events   []core.Event
	fault    string // the reason of a rejection that the engine did not make, or could not put names to
	symbol   market.Symbol
	status   *core.Status // for a book, and after news of other venues or of the bands
	listing  *listing
	children []core.Child // not nil if they were asked for
}

// listing is a symbol's open orders.
type listing struct{ buys, sells, waiting []core.Order }

func (p *player) play(s *Statement) (outcome, error) {
	if s.Action == Restart {
		return outcome{}, p.restart(s)
	}
	if p.engine == nil {
		if err := p.restart(&Statement{Config: core.Config{Venue: market.EDGX}}); err != nil {
			return outcome{}, err
		}
	}
	result, err := p.stage.play(s)
	switch verb := s.Command.Verb; {
	case err != nil:
	case verb == core.Reset && p.config.Sessions:
		_, err = p.apply(core.Command{Verb: core.Clock, Input: core.Input{Time: startTime}})
	case s.Action == ShowBook:
		err = p.list(&result)
	case s.Action == ShowChildren:
		result.children = p.engine.Children()
	case verb == core.Quote || verb == core.Access || verb == core.Bands:
		status, _ := p.engine.Status(result.symbol)
		result.status = &status
	}
	return result, err
}

func (p *player) restart(s *Statement) error {
	config := s.Config
	config.Without, config.Sessions = config.Without&^p.on|p.off, !s.AlwaysOpen
	p.config, p.stage = config, NewStage(nil, config.Venue, p.apply)
	p.history = []core.Command{
		{Verb: core.Clock, Input: core.Input{Time: startTime}},
		{Verb: core.List, Symbol: firstSymbol, Input: core.Input{Venue: market.NASDAQ}},
	}
	if p.stage.recorded = s.Recorded; s.Recorded {
		p.history = p.history[:1] // a recording lists its own symbols
	}
	return p.rebuild(firstCommands, firstCommands)
}

// rebuild plays the history on a new engine.
func (p *player) rebuild(orders, symbols int) (err error) {
	if err := p.close(); err != nil {
		return err
	}
	p.config.Orders, p.config.SpecialOrders, p.config.Symbols = orders, orders, symbols
	if p.engine, err = core.New(p.config); err != nil {
		return err
	}
	p.stage.engine = p.engine
	for i := range p.history {
		p.engine.Apply(&p.history[i])
	}
	return nil
}

// makeRoom remembers a command for as long as the engine is small, and then moves to the full size.
func (p *player) makeRoom(command *core.Command) (err error) {
	switch {
	case p.history == nil:
	case len(p.history) == firstCommands || p.mostChildren() > firstCommands:
		err = p.rebuild(maxOrders, maxSymbols)
		p.history = nil
	default:
		p.history = append(p.history, *command)
	}
	return err
}

// mostChildren bounds how many children could be out after the next command: one an order at each venue.
func (p *player) mostChildren() int { return (p.engine.Len() + 1) * max(p.stage.joined.Len(), 1) }

func (p *player) close() error {
	engine := p.engine
	if p.engine = nil; engine == nil {
		return nil
	}
	return engine.Close()
}

func (p *player) apply(command core.Command) ([]core.Event, error) {
	if err := p.makeRoom(&command); err != nil {
		return nil, err
	}
	return p.engine.Apply(&command), nil
}

func (p *player) list(result *outcome) error {
	status, listed := p.engine.Status(result.symbol)
	if !listed {
		return fmt.Errorf("symbol %v is not listed", result.symbol)
	}
	result.status, result.listing = &status, &listing{
		buys:    slices.Collect(p.engine.Orders(result.symbol, market.Buy)),
		sells:   slices.Collect(p.engine.Orders(result.symbol, market.Sell)),
		waiting: slices.Collect(p.engine.Waiting(result.symbol)),
	}
	return nil
}

// rejection is what the engine would answer if a Command could hold the statement's Fault.
func rejection(c *core.Command) core.Event {
	if c.Verb == core.Replace {
		return core.Event{Kind: core.ReplaceRejected, Rule: core.RuleCancelReplace, Order: c.ID}
	}
	return core.Event{Kind: core.Rejected, Rule: core.RuleEntry, Order: c.ID}
}

// Refusal gives the cause, as an error, if a command's events say that it was an input that the engine refused.
func Refusal(events []core.Event) error {
	for i := range events {
		if events[i].Kind == core.InputRefused {
			return errors.New(events[i].Reason.String())
		}
	}
	return nil
}
