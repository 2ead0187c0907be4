package script

import (
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/explain"
	"lowlat/router"
)

// Market is what a Stage asks of an engine, which may be on another thread.
type Market interface {
	Order(core.OrderID) (core.Order, bool)
	Status(market.Symbol) (core.Status, bool)
	Router() router.Router
}

// Begin readies a Stage for a new script on an exchange that has run without it: it forgets
// the names of orders and the current symbol, and takes the Post Only test's fees as they are.
func (g *Stage) Begin(remove, add market.Money) {
	g.symbol, g.remove, g.add = firstSymbol, remove, add
	clear(g.ids)
	clear(g.names)
	clear(g.firms)
}

// Follow takes in what others have made of the routing table. Names has each venue's, by number.
func (g *Stage) Follow(routing *router.Router, names []string) {
	g.joined, g.dark, g.others = routing.Joined(), routing.Dark(), g.others[:0]
	for venue := market.Venue(1); venue.Valid(); venue++ {
		g.street.SetAccess(venue, !routing.Inaccessible().Has(venue))
		if venue >= market.FirstOtherVenue && g.joined>>venue != 0 {
			g.others = append(g.others, strings.ToUpper(names[venue]))
		}
	}
}

// Adopt gives the away market a quote that the engine has already.
func (g *Stage) Adopt(symbol market.Symbol, venue market.Venue, bid, ask market.Quote) {
	g.quoted = g.quoted.With(venue, true)
	g.street.SetQuote(symbol, venue, false, bid, ask)
}

// Carry delivers children that did not come by the Stage's own events, or recalls of those that are Recalled.
func (g *Stage) Carry(children []core.Child) error {
	g.inFlight, g.events = append(g.inFlight, children...), g.events[:0]
	return g.settle()
}

// Report is what a command did on an exchange, or found there.
type Report struct {
	Name  explain.Namer
	Venue func(market.Venue) string

	Events               []core.Event
	Buys, Sells, Waiting []core.Order
	Children             []core.Child
}

// Told is one event of a Report.
type Told struct {
	Kind, Rule string
	Sentence   string
	JSON       string // as `lowlat run --json` has it
}

// Tell words a Report on a line of a script.
func (r *Report) Tell(number int) []Told {
	o := &outcome{name: r.Name, venue: r.Venue, events: r.Events, children: r.Children, listing: &listing{r.Buys, r.Sells, r.Waiting}}
	return o.tell(number)
}

// TellRejection words a request that was rejected before it reached the engine.
func (s *Statement) TellRejection(number int, cause string) Told {
	event := rejection(&s.Command)
	if event.Order = 1; s.Command.Verb == core.Cancel || s.Command.Verb == core.Revoke {
		event.Kind, event.Rule = core.CancelRejected, core.RuleCancelReplace
	}
	name := func(core.OrderID) string { return s.Order }
	return (&outcome{name: name, events: []core.Event{event}, fault: cause, listing: &listing{}}).tell(number)[0]
}

func (o *outcome) tell(number int) (told []Told) {
	objects := jsonPrinter{}.lines(line{number: number}, o)
	tell := func(kind string, rule core.Rule, sentence string) {
		told = append(told, Told{kind, rule.String(), sentence, objects[len(told)]})
	}
	for event, adder := range explain.Paired(o.events) {
		tell(eventNames[event.Kind], event.Rule, o.sentence(event, adder))
	}
	for i := range o.children {
		tell("child", core.RuleRouting, o.name.Child(&o.children[i], o.venue(o.children[i].Venue)))
	}
	for _, order := range slices.Concat(o.listing.buys, o.listing.sells) {
		tell("order", core.RulePriority, o.name.OrderInFull(&order))
	}
	for _, order := range o.listing.waiting {
		tell("waiting", waitingRule(&order), o.name.OrderInFull(&order))
	}
	return told
}
