package audit

import (
	"cmp"
	"maps"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
)

// standing is the news of earlier days that is still in force.
type standing struct {
	setUp  []core.Command // listings and routing tables, where each builds on the last
	latest map[topic]news
	quoted market.VenueSet
	count  int
}

// topic is what later news replaces.
type topic struct {
	verb   core.Verb
	symbol market.Symbol
	venue  market.Venue
}

type news struct {
	core.Command
	order int
}

func (s *standing) note(c *core.Command, events []happening) {
	if !slices.ContainsFunc(events, func(e happening) bool { return e.Kind == core.InputRefused }) {
		s.noteCommand(c)
	}
	for i := range events {
		switch e := &events[i].Event; {
		case e.Kind == core.VenueFault:
			s.keep(core.Command{Verb: core.Access, Input: core.Input{Venue: e.Venue}})
		case e.Kind == core.FilledAway && c.Input.TookQuote:
			s.takeFromQuote(e)
		}
	}
}

func (s *standing) noteCommand(c *core.Command) {
	switch c.Verb {
	case core.List, core.Join, core.SetTable:
		s.setUp = append(s.setUp, *c)
	case core.Reset:
		s.reset(c)
	case core.Quote:
		if venue := c.Input.Venue; !s.quoted.Has(venue) { // the first gives the venue its place in the routing table
			s.quoted, s.setUp = s.quoted.With(venue, true), append(s.setUp, core.Command{Verb: core.Quote, Symbol: c.Symbol, Input: core.Input{Venue: venue}})
		}
		s.keep(*c)
	case core.Access, core.TestFees, core.Bands, core.PriceTest, core.Halt, core.Auctions:
		s.keep(*c)
	default:
	}
}

// reset leaves only the quotes and access of the venues that it keeps.
func (s *standing) reset(c *core.Command) {
	var kept market.VenueSet
	for _, venue := range c.Input.Table.Venues() {
		kept = kept.With(venue, true)
	}
	s.setUp, s.quoted = append(s.setUp, *c), s.quoted&kept
	maps.DeleteFunc(s.latest, func(about topic, _ news) bool { return !kept.Has(about.venue) })
}

func (s *standing) keep(c core.Command) {
	if s.latest == nil {
		s.latest = map[topic]news{}
	}
	s.count, c.Input.More = s.count+1, false
	s.latest[topic{c.Verb, c.Symbol, c.Input.Venue}] = news{c, s.count}
}

func (s *standing) takeFromQuote(e *core.Event) {
	about := topic{core.Quote, e.Symbol, e.Venue}
	quote, known := s.latest[about]
	side := &quote.Input.Bid
	if e.Side == market.Buy {
		side = &quote.Input.Ask
	}
	if !known || side.Price != e.Price {
		return
	}
	if side.Qty -= min(side.Qty, e.Qty); side.Qty == 0 {
		side.Price = 0
	}
	s.latest[about] = quote
}

func (s *standing) commands() []core.Command {
	commands := slices.Clone(s.setUp)
	for _, n := range slices.SortedFunc(maps.Values(s.latest), func(a, b news) int { return cmp.Compare(a.order, b.order) }) {
		commands = append(commands, n.Command)
	}
	return commands
}
