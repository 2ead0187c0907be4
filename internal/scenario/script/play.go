package script

import (
	"errors"
	"math"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/scenario/explain"
)

// A script starts at once, on an exchange that its first commands cannot fill.
// If it goes on, they are played again on one of full size, which comes to the same state.
const (
	firstCommands = 1 << 9
	maxOrders     = 1 << 18
	maxSymbols    = 1 << 12
)

const startTime = core.Time(10 * time.Hour)

// player applies statements to an exchange of its own.
type player struct {
	on, off core.Amendments // these hold whatever the script says

	exchange *exchange.Exchange // nil until a statement needs it
	config   core.Config
	history  []exchange.Request // all that the exchange has applied, while it is small
	client   *Client
	listener exchange.Listener // of the request in hand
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
	if p.exchange == nil {
		if err := p.restart(&Statement{Config: core.Config{Venue: market.EDGX}}); err != nil {
			return outcome{}, err
		}
	}
	result, err := p.client.perform(s)
	if err == nil && s.Command.Verb == core.Reset && p.config.Sessions {
		err = p.Submit(new(news(startClock)), nil)
	}
	return result, err
}

var startClock = core.Command{Verb: core.Clock, Input: core.Input{Time: startTime}}

func news(c core.Command) exchange.Request {
	return exchange.Request{Action: exchange.News, Command: c}
}

func (p *player) restart(s *Statement) error {
	config := s.Config
	config.Without, config.Sessions = config.Without&^p.on|p.off, !s.AlwaysOpen
	p.config, p.client = config, newClient(p, config.Venue, math.MaxInt)
	p.client.recorded, p.history = s.Recorded, []exchange.Request{news(startClock)}
	if !s.Recorded { // a recording lists its own symbols
		p.history = append(p.history, news(core.Command{Verb: core.List, Symbol: firstSymbol, Input: core.Input{Venue: market.NASDAQ}}))
	}
	return p.rebuild(firstCommands, firstCommands)
}

// rebuild plays the history on a new exchange.
func (p *player) rebuild(orders, symbols int) (err error) {
	if err := p.close(); err != nil {
		return err
	}
	p.config.Orders, p.config.SpecialOrders, p.config.Symbols = orders, orders, symbols
	if p.exchange, err = exchange.New(exchange.Config{Core: p.config, Ports: exchange.OperatorSessions, Private: true}, p); err != nil {
		return err
	}
	for i := range p.history {
		p.exchange.Apply(&p.history[i])
	}
	return nil
}

// makeRoom remembers a request for as long as the exchange is small, and then moves to the full size.
func (p *player) makeRoom(r *exchange.Request) (err error) {
	switch {
	case p.history == nil:
	case len(p.history) == firstCommands || p.mostChildren() > firstCommands:
		err = p.rebuild(maxOrders, maxSymbols)
		p.history = nil
	default:
		p.history = append(p.history, *r)
	}
	return err
}

// mostChildren bounds how many children could be out after the next command: one an order at each venue.
func (p *player) mostChildren() int {
	return (p.exchange.Core().Len() + 1) * max(p.client.joined.Len(), 1)
}

func (p *player) close() error {
	if p.exchange == nil {
		return nil
	}
	err := p.exchange.Close()
	p.exchange = nil
	return err
}

// Submit implements Exchange. The listener hears of news that is refused.
func (p *player) Submit(r *exchange.Request, listener exchange.Listener) error {
	if err := p.makeRoom(r); err != nil {
		return err
	}
	p.listener = listener
	p.exchange.Apply(r)
	p.listener = nil
	return nil
}

// Look implements Exchange.
func (p *player) Look(at func(*exchange.Exchange)) error {
	at(p.exchange)
	return nil
}

// Hear implements exchange.Listener.
func (p *player) Hear(e *exchange.Event) {
	if p.listener != nil {
		p.listener.Hear(e)
	}
}

// rejection is the core's event for a request that is turned down before it gets there.
func rejection(c *core.Command) core.Event {
	switch c.Verb {
	case core.Replace:
		return core.Event{Kind: core.ReplaceRejected, Rule: core.RuleCancelReplace, Order: c.ID}
	case core.Cancel, core.Revoke:
		return core.Event{Kind: core.CancelRejected, Rule: core.RuleCancelReplace, Order: c.ID}
	default:
		return core.Event{Kind: core.Rejected, Rule: core.RuleEntry, Order: c.ID}
	}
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
