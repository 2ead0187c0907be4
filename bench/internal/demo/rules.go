package demo

import (
	"context"
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/script"
	"lowlat/internal/scenario/street"
	"lowlat/internal/venues/away"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// These scenes have a symbol of their own, so that its away quote meets no other scene's orders.
var xyz = market.MustSymbol("XYZ")

// BOE carries no reasons, so each scene plays its orders again as a script, which does.
const (
	swapScript = `buy C1 100 10.03 hidden nds
sell D1 100 10.03 post-only`

	routeScript = `quote NYSE bid=10.00x100 ask=10.04x200
sell E1 100 10.05 book-only
buy F1 300 10.05`
)

func (s *stage) swap(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s.fills = &s.result.Swap
	buyer, seller, err := s.joinPair(ctx, "CARA", "DIRK")
	if err != nil {
		return err
	}
	return inTurn(
		func() error { return s.instruct(buyer, "C1", market.Buy, 100, 1003*market.Cent, boe.NonDisplayedSwap) },
		func() error { return s.instruct(seller, "D1", market.Sell, 100, 1003*market.Cent, boe.PostOnly) },
		func() error { return s.leave(seller) },
		func() error { return s.leave(buyer) },
		func() error { return s.explain(swapScript) },
	)
}

func (s *stage) route(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s.fills = &s.result.Routed
	seller, buyer, err := s.joinPair(ctx, "EMMA", "FRED")
	if err != nil {
		return err
	}
	nyse := &venue{exchange: s.exchange.Away(), number: market.NYSE, street: street.New(), children: make(chan core.Child, 1)}
	bid, ask := market.Quote{Price: 1000 * market.Cent, Qty: 100}, market.Quote{Price: 1004 * market.Cent, Qty: 200}
	fmt.Fprintf(s.out, "NYSE bids $%v for %d %v, and offers %d at $%v\n", bid.Price, bid.Qty, xyz, ask.Qty, ask.Price)
	return inTurn(
		func() error { return nyse.exchange.Attach(nyse.number, nyse.number.String(), false, nyse) },
		func() error { return nyse.quote(bid, ask) },
		func() error { return s.instruct(seller, "E1", market.Sell, 100, 1005*market.Cent, boe.BookOnly) },
		func() error { return s.instruct(buyer, "F1", market.Buy, 300, 1005*market.Cent, boe.Routable) },
		func() error { return nyse.answer(ctx) },
		func() error { return s.leave(buyer) },
		func() error { return s.leave(seller) },
		func() error { return nyse.quote(market.Quote{}, market.Quote{}) },
		func() error { return s.explain(routeScript) },
	)
}

var (
	instructedFields = boe.MustSelect(boe.TypeNewOrder,
		boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity, boe.FieldRoutingInst, boe.FieldDisplayIndicator)
	instructionWords = map[byte]string{
		boe.NonDisplayedSwap: "hidden, Non-Displayed Swap", boe.PostOnly: "Post Only", boe.BookOnly: "Book Only", boe.Routable: "routable",
	}
)

// instruct is enter with a RoutingInst.
func (s *stage) instruct(m member, id string, side market.Side, qty market.Qty, price market.Price, inst byte) error {
	order := client.Order{ID: boe.MakeClOrdID(id), Symbol: xyz, Side: side, Qty: qty, Price: price}
	message := boe.NewOrder{ClOrdID: order.ID, Side: boe.SideOf(side), OrderQty: qty, Bitfields: instructedFields, Optional: boe.Optional{
		Symbol: xyz, Price: price, Capacity: boe.Principal, RoutingInst: [4]byte{inst}, DisplayIndicator: boe.DisplayPortDefault,
	}}
	if inst == boe.NonDisplayedSwap {
		message.Optional.DisplayIndicator = boe.DisplayHidden
	}
	if err := m.Send(&message); err != nil {
		return err
	}
	return s.acknowledged(m, order, ", "+instructionWords[inst])
}

func (s *stage) explain(orders string) error {
	fmt.Fprint(s.out, "\nWhy, as `lowlat run` tells it of the same orders:\n\n")
	return script.Run(strings.NewReader(orders), s.out, script.Options{})
}

// venue is another exchange, which answers a child when the scene tells it to.
type venue struct {
	exchange away.Exchange
	number   market.Venue
	street   *street.Street
	children chan core.Child
}

// Send keeps the scene's one child. Another could only be a stranger's.
func (v *venue) Send(child core.Child) {
	select {
	case v.children <- child:
	default:
	}
}

// Cancel has nothing to do: the scene's child is IOC.
func (*venue) Cancel(core.Child) {}

func (v *venue) quote(bid, ask market.Quote) error {
	v.street.SetQuote(xyz, v.number, false, bid, ask)
	return v.exchange.Steer(core.Command{Verb: core.Quote, Symbol: xyz, Input: core.Input{Venue: v.number, Bid: bid, Ask: ask}})
}

func (v *venue) answer(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return fmt.Errorf("nothing was routed to %v: %w", v.number, ctx.Err())
	case child := <-v.children:
		for _, answer := range v.street.Send(child) {
			if err := v.exchange.Steer(answer); err != nil {
				return err
			}
		}
		return nil
	}
}
