package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
	"lowlat/internal/scenario/script"
	"lowlat/wire/boe"
)

const (
	defaultOrders = 500
	maxOrders     = 10_000

	recordsAtOnce  = 1024 // that one look reads
	rejectedPrefix = "R-"
)

// Filter chooses open orders. A zero field admits all, and a zero Limit is a default.
type Filter struct {
	Symbol market.Symbol
	Member string // USER/SUBID
	Limit  int
}

// past is an order with the name of its member.
type past struct {
	history.Past
	member exchange.Name
}

func openPast(state *exchange.Exchange, o *exchange.Order) past {
	return past{history.Past{Order: state.View(o), OrderID: o.ID, ClOrdID: o.ClOrdID, Port: o.Port}, state.NameOf(o.Port)}
}

// search goes through the records for open orders that are wanted, in no particular order.
func (x *Exchange) search(enough int, wanted func(*exchange.Order, exchange.Name) bool) ([]past, error) {
	var at exchange.Cursor
	return gather(x, enough, func(state *exchange.Exchange, found []past) ([]past, bool) {
		room := len(found) + copiesAtOnce
		done := state.Scan(&at, recordsAtOnce, func(o *exchange.Order) bool {
			if wanted(o, state.NameOf(o.Port)) {
				found = append(found, openPast(state, o))
			}
			return len(found) < room
		})
		return found, done
	})
}

// admits takes the zero Name for any.
func admits(wanted, member exchange.Name) bool { return wanted == exchange.Name{} || wanted == member }

// Orders lists open orders, oldest first. If there are more than the Limit, it is not defined which are given.
func (x *Exchange) Orders(filter Filter) (Orders, error) {
	name, err := parseMember(filter.Member)
	if err != nil {
		return Orders{}, err
	}
	limit := within(filter.Limit, defaultOrders, maxOrders)
	found, err := x.search(limit, func(o *exchange.Order, member exchange.Name) bool {
		return (filter.Symbol == 0 || o.Symbol == filter.Symbol) && admits(name, member)
	})
	slices.SortFunc(found, func(a, b past) int { return cmp.Compare(a.OrderID, b.OrderID) })
	list := Orders{Orders: make([]Order, min(limit, len(found))), Truncated: len(found) > limit}
	for i := range list.Orders {
		list.Orders[i] = describe(&found[i])
	}
	return list, err
}

// Find lists the orders with a ClOrdID, newest first, done and rejected ones too. The member may be empty.
// An order that was modified goes by its latest ClOrdID.
func (x *Exchange) Find(member, clOrdID string) (Orders, error) {
	var id exchange.ClOrdID
	name, err := parseMember(member)
	if err != nil {
		return Orders{}, err
	}
	if !boe.Pad(id[:], clOrdID) {
		return Orders{}, fmt.Errorf("%w: ClOrdID %q is longer than %d characters", ErrBadQuery, clOrdID, len(id))
	}
	sessions, err := x.standings()
	if err != nil {
		return Orders{}, err
	}
	sessions = slices.DeleteFunc(sessions, func(s standing) bool { return !admits(name, s.Name) })
	open, err := x.findOpen(sessions, &id)
	mark, markErr := x.mark() // last, so that an order that ends meanwhile is not missed
	if err = cmp.Or(err, markErr); err != nil {
		return Orders{}, err
	}
	rejected := mark.Rejections(func(r *history.Rejection) bool {
		return r.Kind == core.Rejected && r.ClOrdID == id && admits(name, r.Member)
	})
	all := newestFirst(append(findDone(&mark, sessions, id), open...), rejected)
	return Orders{Orders: all[:min(len(all), defaultOrders)], Truncated: len(all) > defaultOrders}, nil
}

func (x *Exchange) findOpen(sessions []standing, id *exchange.ClOrdID) ([]past, error) {
	return gather(x, defaultOrders, func(state *exchange.Exchange, found []past) ([]past, bool) {
		n := min(len(sessions), copiesAtOnce)
		for _, s := range sessions[:n] {
			if o := state.Find(s.port, id); o != nil {
				found = append(found, openPast(state, o))
			}
		}
		sessions = sessions[n:]
		return found, len(sessions) == 0
	})
}

// findDone takes sessions in the order of their ports.
func findDone(mark *history.Mark, sessions []standing, id exchange.ClOrdID) (found []past) {
	for _, p := range mark.Orders(mark.Ended(id)...) {
		i, wanted := slices.BinarySearchFunc(sessions, p.Port, func(s standing, port exchange.Port) int { return cmp.Compare(s.port, port) })
		if wanted && p.Done {
			found = append(found, past{*p, sessions[i].Name})
		}
	}
	return found
}

// newestFirst merges the two, of which only the rejections are in order already. Of an order found twice it keeps the first copy.
func newestFirst(accepted []past, rejected []history.Rejection) []Order {
	slices.SortStableFunc(accepted, func(a, b past) int { return cmp.Compare(b.OrderID, a.OrderID) })
	accepted = slices.CompactFunc(accepted, func(a, b past) bool { return a.OrderID == b.OrderID })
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

func describe(p *past) Order {
	o := Order{
		OrderID: OrderID(p.OrderID), ClOrdID: p.ClOrdID.String(), Member: p.member.String(), Symbol: p.Symbol.String(), Side: p.Side.String(),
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
func terms(p *past) string {
	c := core.Command{Verb: core.Enter, Side: market.Buy, TimeInForce: p.TimeInForce, Reprice: p.Reprice}
	head := script.Format(&core.Command{Verb: c.Verb, Side: c.Side}, "x")
	if c.Instructions, c.Terms = p.Instructions&^core.Market, p.Terms; p.TermsLost && (c.TimeInForce == core.GTD || c.TimeInForce == core.PTD) {
		c.TimeInForce = core.Day // for want of the date
	}
	return strings.TrimSpace(strings.TrimPrefix(script.Format(&c, "x"), head))
}

func describeRejected(r *history.Rejection) Order {
	o := Order{
		OrderID: rejectedPrefix + OrderID(r.Number), ClOrdID: r.ClOrdID.String(), Member: r.Member.String(),
		Symbol: r.Symbol.String(), Qty: r.Qty, Limit: Price(r.Price), State: Rejected,
	}
	if r.Side.Valid() {
		o.Side = r.Side.String()
	}
	return o
}
