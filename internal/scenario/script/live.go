package script

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/scenario/explain"
	"lowlat/router"
)

// mostLiveEvents bounds what one statement tells of a live exchange, and what that costs its matching thread.
const mostLiveEvents = 1000

// NewClient serves a live exchange, where members' orders route to the scripted venues too. So all children, and all
// symbols that wait for their answers, come by incoming, in the order sent. In a sandbox XYZ counts as listed.
func NewClient(x Exchange, venue market.Venue, sandbox bool, incoming func() ([]core.Child, []market.Symbol)) *Client {
	c := newClient(x, venue, mostLiveEvents)
	c.assumesFirst = sandbox
	c.incoming = func() ([]core.Child, []market.Symbol) {
		if !c.routed { // or members who route without pause could hold a script up
			return nil, nil
		}
		c.routed = false
		return incoming()
	}
	return c
}

// Begin readies a Client for a new script: it forgets the names of orders and the current symbol,
// and takes the Post Only test's fees as they are.
func (c *Client) Begin() error {
	c.symbol, c.events, c.others = firstSymbol, nil, nil
	c.forgetNames()
	return c.ReadFees()
}

// ReadFees takes the Post Only test's fees as they are.
func (c *Client) ReadFees() error {
	return c.exchange.Look(func(x *exchange.Exchange) { c.remove, c.add = x.Core().TestFees() })
}

func (c *Client) forgetNames() {
	clear(c.ids)
	clear(c.names)
	clear(c.long)
}

// Follow takes in what others have made of the routing table. Names has each venue's, by number.
func (c *Client) Follow(routing *router.Router, names []string) {
	c.joined, c.dark = routing.Joined(), routing.Dark()
	for venue := market.Venue(1); venue.Valid(); venue++ {
		c.street.SetAccess(venue, !routing.Inaccessible().Has(venue))
		switch i := int(venue) - int(market.FirstOtherVenue); {
		case i == len(c.others) && c.joined>>venue != 0:
			c.others = append(c.others, strings.ToUpper(names[venue]))
		case i >= 0 && c.joined.Has(venue):
			c.others[i] = strings.ToUpper(names[venue])
		}
	}
}

// Adopt gives the away market a quote that the exchange has already.
func (c *Client) Adopt(symbol market.Symbol, venue market.Venue, bid, ask market.Quote) {
	c.quoted = c.quoted.With(venue, true)
	c.street.SetQuote(symbol, venue, false, bid, ask)
}

// Serve answers the children that have come between scripts.
func (c *Client) Serve() error {
	c.events, c.told, c.truncated, c.routed = nil, 0, false, true
	defer c.forgetNames()
	return c.settle()
}

// Answer is what a statement did on a live exchange, or found there.
type Answer struct {
	Events    []Told
	OrderID   uint64 // of the order that it names, if there is one
	Truncated bool
	Failure   error // why it was rejected or refused
}

// Told is one event of an Answer.
type Told struct {
	Kind, Rule string
	Sentence   string
	JSON       string // as `lowlat run --json` has it
}

// Perform carries out a statement on a line of a script. Its Action must not be Restart.
func (c *Client) Perform(s *Statement, number int) Answer {
	result, err := c.perform(s)
	switch {
	case err != nil:
	case result.fault != "":
		err = errors.New(result.fault)
	case c.rejection != 0:
		err = errors.New(c.rejection.String())
	}
	return Answer{Events: result.tell(number), OrderID: c.orderID, Truncated: c.truncated, Failure: err}
}

func (o *outcome) tell(number int) (told []Told) {
	o.listing = cmp.Or(o.listing, &listing{})
	o.events = slices.DeleteFunc(slices.Clone(o.events), func(e core.Event) bool { return e.Kind == core.InputRefused })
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
