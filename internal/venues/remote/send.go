package remote

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// An order is a child that may be at the venue. Its Qty is what the exchange has as open.
type order struct {
	core.Child
	known bool   // the venue has spoken of it, in its present day
	seen  uint64 // the quotes' stamp when it left
}

type request struct {
	child  core.Child
	recall bool
}

// Send implements away.Venue.
func (l *Link) Send(child core.Child) { l.ask(request{child: child}) }

// Cancel implements away.Venue.
func (l *Link) Cancel(child core.Child) { l.ask(request{child: child, recall: true}) }

// ask never holds more requests than twice the children that the core can have out.
func (l *Link) ask(r request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.requests = append(l.requests, r)
	ring(l.bell)
}

// sendRequests ignores a failed write, which ends the session too: the next login settles what was lost.
func (l *Link) sendRequests() {
	session, messages, unsent := l.takeRequests()
	for _, message := range messages {
		_ = session.Send(message)
	}
	if len(messages) != 0 {
		_ = session.Flush()
	}
	for _, child := range unsent {
		l.giveBack(child)
	}
}

// takeRequests ties each order to one session before it is written, and so none is sent twice.
func (l *Link) takeRequests() (session *client.Client, messages []boe.Message, unsent []core.Child) {
	seen := l.quotes.now()
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.requests {
		name := l.names.of(r.child.ID)
		switch o := l.orders[name]; {
		case !r.recall && (l.session == nil || timesInForce[r.child.TimeInForce] == 0):
			unsent = append(unsent, r.child)
		case !r.recall:
			l.orders[name] = &order{Child: r.child, seen: seen}
			messages = append(messages, newOrder(name, r.child))
		case o != nil:
			if o.Recalled = true; l.session != nil {
				messages = append(messages, &boe.CancelOrder{OrigClOrdID: name})
			}
		}
	}
	l.requests = l.requests[:0]
	return l.session, messages, unsent
}

// giveBack says nothing of a child that the operator has released already.
func (l *Link) giveBack(child core.Child) {
	if l.exchange.Out(child.ID) {
		l.steer(core.Command{Verb: core.AwayReturn, ID: child.ID, Qty: child.Qty})
	}
}

// BOE has no time in force for a re-opening auction alone.
var timesInForce = [...]boe.TimeInForce{
	router.IOC: boe.IOC, router.Day: boe.Day, router.AtOpen: boe.AtTheOpen, router.AtReopen: 0, router.AtClose: boe.AtTheClose,
}

var orderFields = boe.MustSelect(boe.TypeNewOrder, boe.FieldSymbol, boe.FieldPrice, boe.FieldOrdType, boe.FieldTimeInForce,
	boe.FieldExecInst, boe.FieldCapacity, boe.FieldRoutingInst)

// newOrder is always Book Only, so that two exchanges cannot pass an order back and forth.
func newOrder(name boe.ClOrdID, child core.Child) *boe.NewOrder {
	m := &boe.NewOrder{ClOrdID: name, Side: boe.SideOf(child.Side), OrderQty: child.Qty, Bitfields: orderFields}
	f := &m.Optional
	f.Symbol, f.Price, f.OrdType, f.TimeInForce = child.Symbol, child.Price, boe.Limit, timesInForce[child.TimeInForce]
	f.Capacity, f.RoutingInst[0] = boe.Agency, boe.BookOnly
	switch buys := child.Side == market.Buy; {
	case child.Price == 0:
		f.OrdType = boe.Market
	case child.ISO:
		f.ExecInst, f.Price = boe.IntermarketSweep, onTick(child.Price, !buys)
	case child.Price.HalfCent(): // which only a peg can trade at
		f.OrdType, f.ExecInst, f.Price = boe.Pegged, boe.MidpointPeg, onTick(child.Price, buys)
	default:
		f.Price = onTick(child.Price, !buys)
	}
	return m
}

func onTick(price market.Price, up bool) market.Price {
	switch below := price - price%market.Cent; {
	case price.OnTick():
		return price
	case up:
		return below + market.Cent
	default:
		return below
	}
}
