package pair

import (
	"context"
	"fmt"
	"io"

	"lowlat/core/market"
	"lowlat/internal/server"
	"lowlat/internal/venues/away"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

var (
	symbol      = market.MustSymbol("ZVZZT")
	orderFields = boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldCapacity, boe.FieldRoutingInst)
)

// A trader is a member of one exchange, who tells what it does and hears. After an error it does nothing.
type trader struct {
	*exchange
	ctx     context.Context // the tour's
	session *client.Client
	out     io.Writer
	err     *error
	orders  int
}

// tour leaves both books empty.
func tour(ctx context.Context, out io.Writer, edgx, edga *exchange) (err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	x, a := &trader{exchange: edgx, ctx: ctx, out: out, err: &err}, &trader{exchange: edga, ctx: ctx, out: out, err: &err}
	for _, both := range [][2]*trader{{x, a}, {a, x}} {
		both[0].await(both[1], func(link *away.LinkState) bool { return link.Up && link.Feed.State == "synced" })
		both[0].logIn()
	}
	x.say("Each has logged in to the other, and follows its feed.\n\nEDGX protects EDGA's offer, and routes to it:\n")
	a.enter(market.Sell, 100, 10*market.Dollar, boe.BookOnly, 1)
	x.await(a, quotes(1))
	slid := x.enter(market.Buy, 100, 10*market.Dollar+2*market.Cent, boe.BookOnly, 1)
	a.await(x, quotes(1))
	x.cancel(slid)
	a.await(x, quotes(0))
	x.enter(market.Buy, 100, 10*market.Dollar+2*market.Cent, boe.Routable, 2)
	a.hear(1)

	x.say("\nAnd the other way:\n")
	x.await(a, quotes(0))
	x.enter(market.Buy, 200, 9*market.Dollar, boe.BookOnly, 1)
	a.await(x, quotes(1))
	a.enter(market.Sell, 200, 9*market.Dollar, boe.Routable, 2)
	x.hear(1)
	return err
}

func quotes(symbols int) func(*away.LinkState) bool {
	return func(link *away.LinkState) bool { return link.Feed.Quoted == symbols }
}

func (t *trader) try(step func() error) {
	if *t.err == nil {
		*t.err = step()
	}
}

func (t *trader) say(format string, args ...any) {
	t.try(func() error { _, err := fmt.Fprintf(t.out, format, args...); return err })
}

func (t *trader) await(other *trader, wanted func(*away.LinkState) bool) {
	t.try(func() error { return t.awaitLink(t.ctx, other.exchange, wanted) })
}

func (t *trader) logIn() {
	t.try(func() (err error) {
		t.session, err = client.Dial(t.ctx, t.boe, client.Config{
			Username: server.SandboxUsername, Password: server.SandboxPassword, SessionSubID: "TOUR",
			Return: map[boe.Type][]boe.Field{boe.TypeOrderAcknowledgment: {boe.FieldDisplayPrice}, boe.TypeOrderExecution: {boe.FieldFeeCode}},
		})
		if err == nil {
			context.AfterFunc(t.ctx, func() { _ = t.session.Close() })
		}
		return err
	})
}

func (t *trader) enter(side market.Side, qty market.Qty, price market.Price, routing byte, replies int) boe.ClOrdID {
	t.orders++
	m := &boe.NewOrder{ClOrdID: boe.MakeClOrdID(fmt.Sprint(t.orders)), Side: boe.SideOf(side), OrderQty: qty, Bitfields: orderFields}
	m.Optional = boe.Optional{Symbol: symbol, Price: price, Capacity: boe.Agency, RoutingInst: [4]byte{routing}}
	t.say("  %s  > %v %d %v at $%v, %s\n", t.name, side, qty, symbol, price, map[byte]string{boe.BookOnly: "Book Only", boe.Routable: "routable"}[routing])
	t.try(func() error { return t.session.Send(m) })
	t.hear(replies)
	return m.ClOrdID
}

func (t *trader) cancel(id boe.ClOrdID) {
	t.say("  %s  > cancel that\n", t.name)
	t.try(func() error { return t.session.Cancel(id) })
	t.hear(1)
}

func (t *trader) hear(replies int) {
	t.try(func() error { return t.session.Flush() })
	for range replies {
		t.try(func() error {
			message, err := t.session.Receive()
			if err != nil {
				return fmt.Errorf("wait for a reply from %s: %w", t.name, err)
			}
			t.say("  %s  <   %s\n", t.name, describe(message))
			return *t.err
		})
	}
}

func describe(message boe.Message) string {
	switch m := message.(type) {
	case *boe.OrderAcknowledgment:
		if m.Optional.DisplayPrice == 0 {
			return "accepted"
		}
		return fmt.Sprintf("accepted, and shown at $%v", m.Optional.DisplayPrice)
	case *boe.OrderExecution:
		where := "here"
		if m.BaseLiquidityIndicator == boe.LiquidityRouted {
			where = "routed to " + boe.Trim(m.ContraBroker[:])
		}
		return fmt.Sprintf("filled %d at $%v, %s, with fee code %s", m.LastShares, m.LastPx, where, boe.Trim(m.Optional.FeeCode[:]))
	case *boe.OrderCancelled:
		return "cancelled"
	}
	return fmt.Sprintf("%T", message)
}
