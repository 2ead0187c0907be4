package view

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/script"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

const (
	defaultOrders = 500
	maxOrders     = 10_000

	rejectedPrefix = "R-"
)

// Filter chooses open orders. A zero field admits all, and a zero Limit is a default.
type Filter struct {
	Symbol market.Symbol
	Member string // USER/SUBID
	Limit  int
}

// Orders lists open orders, oldest first. If there are more than the Limit, it is not defined which are given.
func (x *Exchange) Orders(filter Filter) (Orders, error) {
	ports, err := x.portsOf(filter.Member)
	if err != nil {
		return Orders{}, err
	}
	limit := within(filter.Limit, defaultOrders, maxOrders)
	found, err := gather(x, (*desk.Desk).Search, &desk.Search{Symbol: filter.Symbol, Ports: ports}, limit)
	slices.SortFunc(found, func(a, b desk.Past) int { return cmp.Compare(a.OrderID, b.OrderID) })
	list := Orders{Orders: make([]Order, min(limit, len(found))), Truncated: len(found) > limit}
	for i := range list.Orders {
		list.Orders[i] = describe(&found[i])
	}
	return list, err
}

// portsOf gives nil, which admits every port, for no member.
func (x *Exchange) portsOf(member string) ([]bool, error) {
	name, err := parseMember(member)
	if err != nil || member == "" {
		return nil, err
	}
	standings, err := x.standings()
	ports := []bool{}
	for _, s := range standings {
		if s.Name == name {
			ports = append(append(ports, make([]bool, int(s.Port)-len(ports))...), true)
		}
	}
	return ports, err
}

// Find lists the orders with a ClOrdID, newest first, done and rejected ones too. The member may be empty.
// An order that was modified goes by its latest ClOrdID.
func (x *Exchange) Find(member, clOrdID string) (Orders, error) {
	var inquiry desk.Inquiry
	var err error
	if inquiry.Member, err = parseMember(member); err != nil {
		return Orders{}, err
	}
	if !boe.Pad(inquiry.ClOrdID[:], clOrdID) {
		return Orders{}, fmt.Errorf("%w: ClOrdID %q is longer than %d characters", ErrBadQuery, clOrdID, len(inquiry.ClOrdID))
	}
	open, err := gather(x, (*desk.Desk).FindOpen, &inquiry, defaultOrders)
	if err != nil {
		return Orders{}, err
	}
	recent, recentErr := gather(x, (*desk.Desk).FindRecent, &inquiry, defaultOrders)
	rejected, err := gather(x, (*desk.Desk).FindRejected, &inquiry, defaultOrders)
	all := newestFirst(append(recent, open...), rejected)
	return Orders{Orders: all[:min(len(all), defaultOrders)], Truncated: len(all) > defaultOrders}, errors.Join(recentErr, err)
}

// newestFirst merges the two, of which only the rejections are in order already. Of an order found twice it keeps the first copy.
func newestFirst(accepted []desk.Past, rejected []desk.Rejection) []Order {
	slices.SortStableFunc(accepted, func(a, b desk.Past) int { return cmp.Compare(b.OrderID, a.OrderID) })
	accepted = slices.CompactFunc(accepted, func(a, b desk.Past) bool { return a.OrderID == b.OrderID })
	all := []Order{}
	for len(accepted)+len(rejected) > 0 {
		if len(accepted) == 0 || len(rejected) > 0 && rejected[0].After >= accepted[0].OrderID {
			all, rejected = append(all, describeRejected(&rejected[0])), rejected[1:]
		} else {
			all, accepted = append(all, describe(&accepted[0])), accepted[1:]
		}
	}
	return all
}

func describe(p *desk.Past) Order {
	o := Order{
		OrderID: OrderID(p.OrderID), ClOrdID: p.ClOrdID.String(), Member: memberName(p.Member), Symbol: p.Symbol.String(), Side: p.Side.String(),
		Qty: p.Qty, Open: p.Open, Limit: Price(p.Limit), Ranked: Price(p.Ranked), Shown: Price(p.Shown), Terms: terms(p), State: Open,
	}
	if p.Class != 0 {
		o.Class = p.Class.String()
	}
	if p.Held != 0 {
		o.Held = p.Held.String()
	}
	if p.Filled {
		o.State = Filled
	} else if p.Done {
		o.State = Cancelled
	}
	return o
}

// terms gives the words that follow an order's price in a script. It leaves out the symbol.
func terms(p *desk.Past) string {
	c := core.Command{Verb: core.Enter, Side: market.Buy, TimeInForce: p.TimeInForce, Reprice: p.Reprice}
	head := script.Format(&core.Command{Verb: c.Verb, Side: c.Side}, "x")
	if c.Instructions, c.Terms = p.Instructions&^core.Market, p.Terms; p.TermsLost && (c.TimeInForce == core.GTD || c.TimeInForce == core.PTD) {
		c.TimeInForce = core.Day // for want of the date
	}
	return strings.TrimSpace(strings.TrimPrefix(script.Format(&c, "x"), head))
}

var sidesSent = map[boe.Side]market.Side{
	boe.Buy: market.Buy, boe.Sell: market.Sell, boe.SellShort: market.SellShort, boe.SellShortExempt: market.SellShortExempt,
}

func describeRejected(r *desk.Rejection) Order {
	o := Order{
		OrderID: rejectedPrefix + OrderID(r.Number), ClOrdID: r.ClOrdID.String(), Member: memberName(r.Member),
		Symbol: r.Symbol.String(), Qty: r.Qty, Limit: Price(r.Price), State: Rejected,
	}
	if side, known := sidesSent[r.Side]; known {
		o.Side = side.String()
	}
	return o
}
