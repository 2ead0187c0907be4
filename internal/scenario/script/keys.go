package script

import (
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// key is the meaning of a name, the same in text and in JSON. It is either a flag or takes a value.
type key struct {
	flag  func(s *Statement)
	value func(s *Statement, text string) error
	list  bool   // the value may be several, parted by commas
	rival string // keys with the same rival exclude each other
}

var keys = map[string]key{
	"id":     {value: func(s *Statement, text string) error { s.Order = text; return nil }},
	"qty":    {value: setQty},
	"price":  {value: setPrice},
	"side":   keyword(sides, func(s *Statement) *market.Side { return &s.Command.Side }),
	"symbol": field(market.ParseSymbol, func(s *Statement) *market.Symbol { return &s.Command.Symbol }),

	"day": timeInForce(core.Day),
	"ioc": timeInForce(core.IOC),
	"fok": timeInForce(core.FOK),
	"gtx": timeInForce(core.GTX),
	"rho": timeInForce(core.RHO),
	"pre": timeInForce(core.PRE),
	"ptx": timeInForce(core.PTX),
	"gtd": goodTill(core.GTD),
	"ptd": goodTill(core.PTD),
	"tif": {value: setTimeInForce, rival: "tif"},

	"hidden":           instruction(core.Hidden),
	"book-only":        instruction(core.BookOnly),
	"post-only":        instruction(core.PostOnly),
	"nds":              instruction(core.NDS),
	"iso":              instruction(core.ISO),
	"aggressive":       instruction(core.Aggressive),
	"super-aggressive": instruction(core.SuperAggressive),

	"floor":      {value: setFloor},
	"range":      field(parseQty, func(s *Statement) *market.Qty { return &s.Command.Terms.Range }),
	"reprice":    keyword(reprices, func(s *Statement) *core.Reprice { return &s.Command.Reprice }),
	"peg":        keyword(pegs, func(s *Statement) *core.Peg { return &s.Command.Terms.Peg }),
	"offset":     field(parsePrice, func(s *Statement) *market.Price { return &s.Command.Terms.Offset }),
	"discretion": field(parsePrice, func(s *Statement) *market.Price { return &s.Command.Terms.Discretion }),
	"stop":       field(parseStop, func(s *Statement) *market.Price { return &s.Command.Terms.Stop }),
	"min":        minimum(0),
	"min-each":   minimum(core.MinEach),
	"firm":       {value: func(s *Statement, text string) error { s.Firm = text; return nil }},
	"stp":        keyword(selfTrades, func(s *Statement) *core.SelfTrade { return &s.Command.Terms.SelfTrade }),

	"group": {value: setGroup},

	"route":    {value: setStrategy},
	"rti":      routeOption(router.RTI),
	"rtf":      routeOption(router.RTF),
	"drt":      routeOption(router.DRT),
	"to":       {value: setDestinations, list: true},
	"post-to":  field(parseVenue, func(s *Statement) *string { return &s.PostTo }),
	"auctions": {value: setAuctions, list: true},

	"auction":  keyword(auctionTimes, func(s *Statement) *router.TimeInForce { return &s.Auction }),
	"strategy": field(parseTableName, func(s *Statement) *router.Strategy { return &s.Command.Input.Strategy }),
	"venues":   {value: setTable, list: true},
	"child":    field(parseChild, func(s *Statement) *core.OrderID { return &s.Command.ID }),

	"venue":   {value: setVenue},
	"without": {value: setWithout, list: true},
	"seed":    field(parseSeed, func(s *Statement) *uint64 { return &s.Config.Seed }),
	"remove":  {value: setRemoveFee},
	"add":     {value: setAddFee},
	"listing": field(parseVenue, func(s *Statement) *string { return &s.Venue }),
	"lot":     field(parseSomeQty, func(s *Statement) *market.Qty { return &s.Command.Input.Lot }),
	"tier":    keyword(tiers, func(s *Statement) *uint8 { return &s.Command.Input.Tier }),
	"time":    field(parseTime, func(s *Statement) *core.Time { return &s.Command.Input.Time }),
	"bid":     field(parseQuote, func(s *Statement) *market.Quote { return &s.Command.Input.Bid }),
	"ask":     field(parseQuote, func(s *Statement) *market.Quote { return &s.Command.Input.Ask }),
	"state":   keyword(states, func(s *Statement) *bool { return &s.Command.Input.On }),
	"low":     field(parsePrice, func(s *Statement) *market.Price { return &s.Command.Input.Low }),
	"high":    field(parsePrice, func(s *Statement) *market.Price { return &s.Command.Input.High }),
	"off":     {flag: setOff},

	"always-open": {flag: func(s *Statement) { s.AlwaysOpen = true }},
	"recorded":    {flag: func(s *Statement) { s.Recorded = true }},
	"dark":        {flag: func(s *Statement) { s.Command.Input.On = true }},
	"added":       {flag: func(s *Statement) { s.Command.Input.Added = true }},
	"took-quote":  {flag: func(s *Statement) { s.Command.Input.TookQuote = true }},
	"more":        {flag: func(s *Statement) { s.Command.Input.More = true }},
	"leaves":      field(parseQty, func(s *Statement) *market.Qty { return &s.Command.Input.Leaves }),
}

func field[Value any](parse func(string) (Value, error), place func(*Statement) *Value) key {
	return key{value: func(s *Statement, text string) (err error) {
		*place(s), err = parse(text)
		return err
	}}
}

func keyword[Meaning any](known []word[Meaning], place func(*Statement) *Meaning) key {
	return field(func(text string) (Meaning, error) { return lookUp(known, text) }, place)
}

func instruction(one core.Instructions) key {
	return key{flag: func(s *Statement) { s.Command.Instructions |= one }}
}

func routeOption(one router.Options) key {
	return key{flag: func(s *Statement) { s.Command.Terms.Route.Options |= one }}
}

func timeInForce(tif core.TimeInForce) key {
	return key{rival: "tif", flag: func(s *Statement) { s.Command.TimeInForce = tif }}
}

func goodTill(tif core.TimeInForce) key {
	return key{rival: "tif", value: func(s *Statement, text string) (err error) {
		s.Command.TimeInForce = tif
		s.Command.Terms.Expire, err = parseTime(text)
		return err
	}}
}

func minimum(each core.Instructions) key {
	return key{rival: "min", value: func(s *Statement, text string) (err error) {
		s.Command.Instructions |= each
		s.Command.Terms.MinQty, err = parseQty(text)
		return err
	}}
}

// setOff has nothing to do for bands, since those of zero are none.
func setOff(s *Statement) {
	if s.Command.Verb == core.Clock {
		s.Command.Verb = core.Sessions
	}
}

func setTimeInForce(s *Statement, text string) (err error) {
	s.Command.TimeInForce, err = lookUp(timesInForce, text)
	return err
}

func setQty(s *Statement, text string) (err error) {
	s.given |= givenQty
	s.Command.Qty, err = parseQty(text)
	return err
}

func setPrice(s *Statement, text string) (err error) {
	s.given |= givenPrice
	switch {
	case s.isOrder() && strings.EqualFold(text, "market"):
		s.Command.Instructions |= core.Market
	case s.isOrder() && !strings.ContainsAny(text, "0123456789"):
		err = fmt.Errorf(`%.40q is neither an amount of dollars nor "market"`, text)
	default:
		s.Command.Price, err = parsePrice(text)
	}
	return err
}

func setFloor(s *Statement, text string) (err error) {
	parse := parseQty
	if s.Command.Verb == core.Replace {
		parse = parseSomeQty
	}
	s.Command.Terms.MaxFloor, err = parse(text)
	return err
}

func setDestinations(s *Statement, text string) (err error) {
	s.To, err = parseVenues(text, len(s.Command.Terms.Route.To))
	return err
}

func setTable(s *Statement, text string) (err error) {
	s.Table, err = parseVenues(text, int(market.MaxVenue))
	return err
}

func setAuctions(s *Statement, text string) error {
	options, err := parseSet(text, func(name string) (router.Options, error) { return lookUp(auctions, name) })
	if s.Command.Verb == core.Auctions {
		s.Command.Input.Auctions = options
	} else {
		s.Command.Terms.Route.Options |= options
	}
	return err
}

func setGroup(s *Statement, text string) error {
	if len(text) != 1 {
		return fmt.Errorf("%.40q is not one character", text)
	}
	s.Command.Terms.Group = text[0]
	return nil
}

func setVenue(s *Statement, text string) (err error) {
	if s.Action == Restart {
		s.Config.Venue, err = lookUp(ownVenues, text)
	} else {
		s.Venue, err = parseVenue(text)
	}
	return err
}

func setWithout(s *Statement, text string) (err error) {
	s.Config.Without, err = parseSet(text, ParseAmendment)
	return err
}

func setRemoveFee(s *Statement, text string) (err error) {
	s.given |= givenRemove
	s.Command.Input.Remove, err = parseMoney(text)
	return err
}

func setAddFee(s *Statement, text string) (err error) {
	s.given |= givenAdd
	s.Command.Input.Add, err = parseMoney(text)
	return err
}
