package script

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
)

var firstSymbol = market.MustSymbol("XYZ")

// Resolver turns Statements into one engine's Commands. It numbers orders and venues,
// and fills in what a statement leaves to earlier ones.
type Resolver struct {
	engine      Market
	symbol      market.Symbol
	remove, add market.Money

	ids    map[string]core.OrderID
	names  map[core.OrderID]string
	lastID core.OrderID
	others []string // the venues that are not known exchanges, from market.FirstOtherVenue up
}

// newResolver serves a new engine that has the default fees of venue.
func newResolver(engine Market, venue market.Venue) *Resolver {
	r := &Resolver{engine: engine, ids: map[string]core.OrderID{}, names: map[core.OrderID]string{}}
	r.reset(venue)
	return r
}

func (r *Resolver) reset(venue market.Venue) {
	fees := core.DefaultFees(venue)
	r.symbol, r.remove, r.add = firstSymbol, fees.TestRemove.FromDollar.PerShare, fees.TestAdd.FromDollar.PerShare
}

// Command resolves a statement. Its events are to go to Forget.
func (r *Resolver) Command(s *Statement) (core.Command, error) {
	c := s.Command
	if err := r.resolveVenues(s, &c); err != nil {
		return c, err
	}
	c.Symbol, c.ID, c.Terms.Firm = cmp.Or(c.Symbol, r.symbol), cmp.Or(c.ID, r.orderID(s.Order)), firmOf(s.Firm)
	switch c.Verb {
	case core.List:
		r.symbol = c.Symbol
	case core.Replace:
		r.keepTerms(s.given, &c)
	case core.TestFees:
		r.keepFees(s.given, &c.Input)
	}
	return c, nil
}

// Name gives an order's ID as the script wrote it.
func (r *Resolver) Name(id core.OrderID) string { return r.names[id] }

// VenueName gives a venue's name as the script wrote it, in capitals.
func (r *Resolver) VenueName(venue market.Venue) string {
	if i := int(venue) - int(market.FirstOtherVenue); 0 <= i && i < len(r.others) {
		return r.others[i]
	}
	return venue.String()
}

// Forget drops the names of the orders that these events ended, so that memory follows the open orders.
func (r *Resolver) Forget(events []core.Event) {
	for i := range events {
		event := &events[i]
		if event.Leaves > 0 && event.Kind != core.Cancelled && !isRejection(event.Kind) {
			continue
		}
		if _, open := r.engine.Order(event.Order); !open {
			delete(r.ids, r.names[event.Order])
			delete(r.names, event.Order)
		}
	}
}

func isRejection(kind core.Kind) bool {
	return kind == core.Rejected || kind == core.CancelRejected || kind == core.ReplaceRejected
}

func (r *Resolver) orderID(name string) core.OrderID {
	if name != "" && r.ids[name] == 0 {
		r.lastID++
		r.ids[name], r.names[r.lastID] = r.lastID, name
	}
	return r.ids[name]
}

// firmOf takes a name that fits as an MPID, so that the order is kept apart from a member's that has the same.
func firmOf(name string) core.Firm {
	var mpid exchange.Firm
	switch {
	case name == "":
		return 0
	case len(name) <= len(mpid):
		copy(mpid[:], name)
		return mpid.AsMPID()
	}
	sum := sha256.Sum256([]byte(name))
	return core.Firm(binary.LittleEndian.Uint64(sum[:]) | 1<<63)
}

func (r *Resolver) resolveVenues(s *Statement, c *core.Command) error {
	route := &c.Terms.Route
	err := cmp.Or(r.venue(s.Venue, &c.Input.Venue), r.venue(s.PostTo, &route.PostTo))
	for i, name := range s.To {
		err = cmp.Or(err, r.venue(name, &route.To[i]))
	}
	for i, name := range s.Table {
		if c.Input.Table[i] = r.knownVenue(name); c.Input.Table[i] == 0 {
			return unknownVenue(name)
		}
	}
	return err
}

// knownVenue gives the number of an exchange, or of a venue that has been named before, and otherwise zero.
func (r *Resolver) knownVenue(name string) market.Venue {
	if i := slices.Index(r.others, name); i >= 0 {
		return market.FirstOtherVenue + market.Venue(i)
	}
	exchange, _ := market.ParseExchange(name)
	return exchange
}

func unknownVenue(name string) error {
	return fmt.Errorf("venue %s is unknown: it is no exchange, and has not quoted", name)
}

func (r *Resolver) venue(name string, venue *market.Venue) error {
	if *venue = r.knownVenue(name); *venue != 0 || name == "" {
		return nil
	}
	if *venue = market.FirstOtherVenue + market.Venue(len(r.others)); !venue.Valid() {
		return fmt.Errorf("venue %s is one too many: there is room for %d besides the known exchanges", name, len(r.others))
	}
	r.others = append(r.others, name)
	return nil
}

// keepTerms fills in what a replace leaves out.
func (r *Resolver) keepTerms(given optional, c *core.Command) {
	open, _ := r.engine.Order(c.ID) // the engine rejects an unknown one
	c.Side = cmp.Or(c.Side, open.Side)
	if given&givenQty == 0 {
		c.Qty = open.Qty
	}
	if given&givenPrice == 0 {
		c.Price, c.Instructions = open.Limit, open.Instructions&core.Market
	}
}

func (r *Resolver) keepFees(given optional, fees *core.Input) {
	if given&givenRemove != 0 {
		r.remove = fees.Remove
	}
	if given&givenAdd != 0 {
		r.add = fees.Add
	}
	fees.Remove, fees.Add = r.remove, r.add
}
