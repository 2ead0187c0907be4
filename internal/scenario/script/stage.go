package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/street"
	"lowlat/router"
)

// Market is what a Stage asks of the books.
type Market interface {
	Order(core.OrderID) (core.Order, bool)
	Status(market.Symbol) (core.Status, bool)
	Router() router.Router
}

// Stage plays statements on an engine and on the simulated away market, and carries children between the two.
type Stage struct {
	*Resolver
	home   market.Venue
	apply  func(core.Command) ([]core.Event, error)
	events []core.Event // of the last statement; their names are kept until the next

	street               *street.Street
	joined, quoted, dark market.VenueSet
	holding              bool
	recorded             bool         // the script gives every answer itself
	inFlight             []core.Child // in the order sent; one that is Recalled stands for its cancel
	deferred             []market.Symbol
	incoming             func() ([]core.Child, []market.Symbol) // if set, those two come by it, and not by events
	fault                string                                 // apply's cause for a rejection that has no Reason
}

// NewStage serves a new engine of venue. Every command reaches that engine through apply.
func NewStage(engine Market, venue market.Venue, apply func(core.Command) ([]core.Event, error)) *Stage {
	return &Stage{Resolver: newResolver(engine, venue), home: venue, apply: apply, street: street.New()}
}

// Play carries out a statement whose Action is not Restart, ShowBook or ShowChildren, with all the answers that it causes.
// The events are good until the next. A Fault, or an unknown venue in an order, is an error.
func (g *Stage) Play(s *Statement) ([]core.Event, error) {
	result, err := g.play(s)
	if err == nil && result.fault != "" {
		err = errors.New(result.fault)
	}
	return result.events, err
}

func (g *Stage) play(s *Statement) (outcome, error) {
	g.Forget(g.events)
	g.events, g.fault = g.events[:0], ""
	resolvable, fault := g.vetVenues(s)
	command, err := g.Command(resolvable)
	if err == nil && !g.recorded {
		err = g.joinNamed(s, &command)
	}
	switch {
	case err != nil:
	case fault != "":
		g.events = append(g.events, rejection(&command))
	default:
		err = g.act(s, &command)
		fault = cmp.Or(g.fault, g.routingFault(&command))
	}
	if !g.recorded {
		err = cmp.Or(err, g.settle())
	}
	return outcome{name: g.Name, venue: g.VenueName, events: g.events, fault: fault, symbol: command.Symbol}, err
}

// vetVenues finds an order's fault, which may be a venue that nothing has introduced. Such a name gets no number.
func (g *Stage) vetVenues(s *Statement) (resolvable *Statement, fault string) {
	for _, name := range append(slices.Clip(s.To), s.PostTo) {
		if name != "" && g.knownVenue(name) == 0 {
			bare := *s
			bare.To, bare.PostTo = nil, ""
			return &bare, cmp.Or(s.Fault, unknownVenue(name).Error())
		}
	}
	return s, s.Fault
}

// routingFault words the engine's rejection of a routing request, with the strategy or venue by name.
func (g *Stage) routingFault(c *core.Command) string {
	if len(g.events) == 0 || g.events[0].Kind != core.Rejected {
		return ""
	}
	return explain.RoutingFault(g.events[0].Reason, c.Terms.Route.Strategy, g.VenueName(g.events[0].Venue))
}

// joinNamed puts in the routing table the venues that a command is the first to name.
func (g *Stage) joinNamed(s *Statement, c *core.Command) error {
	if s.Action == SetDark || c.Verb == core.Join || c.Verb == core.Reset {
		return nil
	}
	route := &c.Terms.Route
	for _, venues := range [][]market.Venue{{c.Input.Venue}, route.To[:], {route.PostTo}, c.Input.Table.Venues()} {
		for _, venue := range venues {
			if venue != 0 && venue != g.home && !g.joined.Has(venue) {
				if err := g.join(venue, false); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (g *Stage) join(venue market.Venue, dark bool) error {
	g.joined, g.dark = g.joined.With(venue, true), g.dark.With(venue, dark)
	return g.run(core.Command{Verb: core.Join, Input: core.Input{Venue: venue, On: dark}})
}

func (g *Stage) act(s *Statement, c *core.Command) error {
	switch {
	case g.recorded:
		return g.actRecorded(s, c)
	case c.Verb == core.AwayFill || c.Verb == core.AwayReturn || c.Verb == core.Continue || c.Input.More:
		return errSimulated
	case c.Verb == core.Join:
		return g.join(c.Input.Venue, c.Input.On)
	case c.Verb == core.Reset && len(s.Table) != 0:
		return errors.New("only a recorded market can keep venues= over a reset")
	case c.Verb == core.Reset:
		return g.reset()
	case s.Action == Hold || s.Action == Release:
		g.holding = s.Action == Hold
	case s.Action == SetDark:
		return g.setDark(c)
	case s.Action == RunAuction:
		return g.runAuction(s.Auction, c)
	case c.Verb == core.Quote:
		return g.setQuote(c)
	case c.Verb == core.Access:
		g.street.SetAccess(c.Input.Venue, c.Input.On)
		return g.run(*c)
	case c.Verb == core.Halt || c.Verb == core.Bands || c.Verb == core.PriceTest:
		return g.changeTape(c)
	case s.Action == Apply:
		return g.run(*c)
	}
	return nil
}

// reset empties the away market too.
func (g *Stage) reset() error {
	err := g.run(core.Command{Verb: core.Reset})
	g.Resolver.reset(g.home)
	g.street, g.joined, g.quoted, g.dark, g.holding, g.inFlight = street.New(), 0, 0, 0, false, nil
	return err
}

// run applies one command, and notes what its events leave to do.
func (g *Stage) run(c core.Command) error {
	events, err := g.apply(c)
	for i := range events {
		g.note(&events[i])
	}
	refusal := Refusal(events)
	if refusal != nil && events[0].Reason == core.BadVenue {
		refusal = fmt.Errorf("%s: %w", g.VenueName(c.Input.Venue), refusal)
	}
	return cmp.Or(refusal, err)
}

func (g *Stage) note(e *core.Event) {
	switch {
	case e.Kind == core.VenueFault:
		g.street.SetAccess(e.Venue, false)
	case g.incoming != nil:
	case e.Kind == core.Deferred:
		g.noteDeferred(e.Symbol)
	case e.Kind == core.Routed || e.Kind == core.Recalled:
		g.inFlight = append(g.inFlight, core.Child{
			Child: e.Child(), ID: e.Contra, Parent: e.Order, Symbol: e.Symbol, Side: e.Side, Recalled: e.Kind == core.Recalled,
		})
	}
	if e.Kind != core.Deferred {
		g.events = append(g.events, *e)
	}
}

func (g *Stage) noteDeferred(symbol market.Symbol) {
	if !slices.Contains(g.deferred, symbol) {
		g.deferred = append(g.deferred, symbol)
	}
}
