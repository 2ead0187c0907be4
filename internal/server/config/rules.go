package config

import (
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/scenario/script"
	"lowlat/internal/venues/away"
	"lowlat/router"
)

const maxSpecialOrders = 1 << 22

var exchanges = named(market.EDGX, market.FirstOtherVenue-1)

func (c *checker) core() core.Config {
	config := core.Config{
		Seed:          c.Rules.Seed,
		Orders:        c.within("capacity.orders", c.Capacity.Orders, 1, core.MaxOrders),
		SpecialOrders: c.within("capacity.special_orders", c.Capacity.SpecialOrders, 1, maxSpecialOrders),
		Symbols:       c.within("capacity.symbols", c.Capacity.Symbols, 1, core.MaxSymbols),
	}
	config.Venue, _ = choose(c, "rules.venue", c.Rules.Venue, named(market.EDGX, market.EDGA))
	for _, name := range c.Rules.Without {
		amendment, err := script.ParseAmendment(name)
		c.passes("rules.without", err)
		config.Without |= amendment
	}
	config.Fees = c.fees(config.Venue)
	return config
}

// listings checks every symbol, and lists the unit's own.
func (c *checker) listings(own units.Span) (commands []core.Command) {
	seen := map[market.Symbol]string{}
	for i := range c.Symbols {
		key := entry("symbols", i)
		command := c.listing(key, &c.Symbols[i])
		if first, taken := seen[command.Symbol]; taken && command.Symbol != 0 {
			c.fail(key+".name", "%v is already %s", command.Symbol, first)
		}
		if seen[command.Symbol] = key; own.Has(command.Symbol) {
			commands = append(commands, command)
		}
	}
	if len(commands) > max(c.Capacity.Symbols, 0) {
		c.fail("capacity.symbols", "%d is fewer than the %d symbols listed", c.Capacity.Symbols, len(commands))
	}
	if c.Rules.ListedOnly && len(commands) == 0 {
		c.fail("rules.listed_only", "there are no [[symbols]] for this unit, so nothing could trade")
	}
	return commands
}

func (c *checker) listing(key string, s *symbol) core.Command {
	ticker, err := market.ParseSymbol(s.Name)
	c.passes(key+".name", err)
	command := core.Command{Verb: core.List, Symbol: ticker, Input: core.Input{
		Lot:  market.Qty(c.optional(key+".lot", s.Lot, 1, int(market.MaxQty))),
		Tier: uint8(c.optional(key+".tier", s.Tier, 1, 2)),
	}}
	if s.Listing != nil {
		command.Input.Venue, _ = choose(c, key+".listing", *s.Listing, exchanges)
	}
	return command
}

// tables gives the commands that make each venue join, and then set the tables.
func (c *checker) tables(home market.Venue) (commands []core.Command) {
	strategies := named(1, router.LastStrategy)
	strategies[away.GeneralTable] = 0
	var seen []router.Strategy
	for _, name := range sortedKeys(c.Routing.Tables) {
		key := "routing.tables." + name
		strategy, known := choose(c, key, name, strategies)
		if !known {
			continue
		}
		if slices.Contains(seen, strategy) {
			c.fail(key, "the table is given twice")
		}
		seen = append(seen, strategy)
		table := c.table(key, c.Routing.Tables[name], home)
		for _, venue := range table.Venues() {
			commands = append(commands, core.Command{Verb: core.Join, Input: core.Input{Venue: venue}})
		}
		commands = append(commands, core.Command{Verb: core.SetTable, Input: core.Input{Strategy: strategy, Table: table}})
	}
	return commands
}

func (c *checker) table(key string, names []string, home market.Venue) (table router.Table) {
	var seen market.VenueSet
	for _, name := range names {
		switch venue, known := choose(c, key, name, exchanges); {
		case !known:
		case venue == home:
			c.fail(key, "%v is this exchange, which does not route to itself", venue)
		case seen.Has(venue):
			c.fail(key, "%v is listed twice", venue)
		default:
			table[seen.Len()], seen = venue, seen.With(venue, true)
		}
	}
	return table
}
