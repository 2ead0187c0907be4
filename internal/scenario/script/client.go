package script

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"iter"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/router"
)

// Exchange is how a script reaches the state machine, which may be on another thread.
type Exchange interface {
	// Submit applies a request, and returns when the listener has heard all its events.
	Submit(*exchange.Request, exchange.Listener) error
	// Look runs a function between two requests, and waits for it.
	Look(func(*exchange.Exchange)) error
}

// Client plays statements on an exchange, as its operator. A private exchange and a live one are played by the same code.
type Client struct {
	*Stage
	exchange     Exchange
	long         map[exchange.ClOrdID]string // the names that do not fit a ClOrdID
	assumesFirst bool                        // the first symbol counts as listed
	most         int                         // events that a statement may tell, and orders that it may list on a side

	// These are of the request in hand.
	subject core.OrderID // its order, if it is about one
	heard   []core.Event

	// These are of the statement in hand.
	told      int
	truncated bool
	orderID   uint64
	rejection core.Reason // of its own request, unless there is a fault
	routed    bool        // children or deferrals have come since Stage.incoming was last asked
}

func newClient(x Exchange, venue market.Venue, mostEvents int) *Client {
	c := &Client{exchange: x, long: map[exchange.ClOrdID]string{}, most: mostEvents}
	c.Stage = NewStage(c, venue, c.apply)
	return c
}

// clOrdID gives a name as it is if it fits, and otherwise its start and a hash of the whole.
func (c *Client) clOrdID(name string) (id exchange.ClOrdID) {
	if len(name) <= len(id) && !strings.Contains(name, "\x00") {
		copy(id[:], name)
		return id
	}
	sum := sha256.Sum256([]byte(name))
	copy(id[:], strings.ToValidUTF8(name[:min(len(name), 8)], "")+"~"+base64.RawURLEncoding.EncodeToString(sum[:8]))
	c.long[id] = name
	return id
}

// number gives an order the ID that the Stage knows it by. A member's is named by its session too.
func (c *Client) number(o *exchange.Order, owner exchange.Name) core.OrderID {
	if owner.Username != exchange.OperatorUsername {
		return c.Resolver.orderID(owner.String() + ":" + o.ClOrdID.String())
	}
	return c.Resolver.orderID(cmp.Or(c.long[o.ClOrdID], o.ClOrdID.String()))
}

func (c *Client) apply(command core.Command) ([]core.Event, error) {
	var id exchange.ClOrdID
	c.subject, c.heard = 0, c.heard[:0]
	if command.Verb < core.List {
		c.subject, id = command.ID, c.clOrdID(c.Name(command.ID))
	}
	r := exchange.OperatorRequest(id, &command)
	err := c.exchange.Submit(&r, c)
	return c.heard, err
}

// Hear implements exchange.Listener. It keeps the core's events, with the Stage's IDs in place of handles.
func (c *Client) Hear(e *exchange.Event) {
	var event core.Event
	switch happened := e.Happened(); {
	case happened != nil:
		event = *happened
	case e.Kind.Rejection() != 0:
		event = rejection(&e.Request.Command)
		event.Reason = e.Reason
		if e.Reason == 0 {
			c.fault = string(e.Text)
		}
	default:
		return
	}
	c.routed = c.routed || event.Kind == core.Routed || event.Kind == core.Recalled || event.Kind == core.Deferred
	if !c.hasRoomFor(&event) {
		return
	}
	event.Order = 0
	if e.Order != nil {
		event.Order = c.number(e.Order, e.Owner(e.Order))
	} else if e.Kind.Rejection() != 0 {
		event.Order = c.subject
	}
	if event.Contra != 0 && exchange.MeetsOrder(event.Kind) {
		event.Contra = c.number(e.Contra, e.Owner(e.Contra))
	}
	if c.subject != 0 && event.Order == c.subject {
		c.noteAnswer(e)
	}
	c.heard = append(c.heard, event)
	c.told++
}

// hasRoomFor never parts the two fills of a trade, and always has room for a refusal.
func (c *Client) hasRoomFor(e *core.Event) bool {
	secondFill := e.Kind == core.Filled && e.Flags.Has(core.Removed)
	c.truncated = c.truncated || c.told >= c.most && !secondFill
	return !c.truncated || e.Kind == core.InputRefused
}

func (c *Client) noteAnswer(e *exchange.Event) {
	if e.Order != nil {
		c.orderID = e.Order.ID
	}
	if e.Kind.Rejection() != 0 {
		c.rejection = e.Reason
	}
}

// The Stage's view of the core. If a look fails the exchange has stopped, as the request that follows will say.

// Order implements Market.
func (c *Client) Order(id core.OrderID) (view core.Order, open bool) {
	name := c.clOrdID(c.Name(id))
	_ = c.exchange.Look(func(x *exchange.Exchange) {
		if o := x.OperatorOrder(&name); o != nil {
			view, open = x.View(o), true
		}
	})
	return view, open
}

// Status implements Market.
func (c *Client) Status(symbol market.Symbol) (status core.Status, listed bool) {
	_ = c.exchange.Look(func(x *exchange.Exchange) { status, listed = x.Core().Status(symbol) })
	return status, listed
}

// Router implements Market.
func (c *Client) Router() (routing router.Router) {
	_ = c.exchange.Look(func(x *exchange.Exchange) { routing = x.Core().Router() })
	return routing
}

// perform carries out a statement whose Action is not Restart.
func (c *Client) perform(s *Statement) (outcome, error) {
	c.told, c.truncated, c.orderID, c.rejection = 0, false, 0, 0
	result, err := c.play(s)
	switch verb := s.Command.Verb; {
	case err != nil:
	case s.Action == ShowBook:
		stopped := c.exchange.Look(func(x *exchange.Exchange) { err = c.listBook(x, &result) })
		err = cmp.Or(stopped, err)
	case s.Action == ShowChildren:
		err = c.exchange.Look(func(x *exchange.Exchange) { result.children = c.listChildren(x) })
	case verb == core.Quote || verb == core.Access || verb == core.Bands:
		status, _ := c.Status(result.symbol)
		result.status = &status
	}
	return result, err
}

func (c *Client) listBook(x *exchange.Exchange, result *outcome) error {
	if err := x.CheckSymbol(result.symbol); err != nil {
		return err
	}
	books := x.Core()
	status, listed := books.Status(result.symbol)
	if !listed && (result.symbol != firstSymbol || !c.assumesFirst) {
		return fmt.Errorf("symbol %v is not listed", result.symbol)
	}
	result.status, result.listing = &status, &listing{
		buys:    c.list(x, books.Orders(result.symbol, market.Buy)),
		sells:   c.list(x, books.Orders(result.symbol, market.Sell)),
		waiting: c.list(x, books.Waiting(result.symbol)),
	}
	return nil
}

func (c *Client) list(x *exchange.Exchange, all iter.Seq[core.Order]) (orders []core.Order) {
	for order := range all {
		if len(orders) == c.most {
			c.truncated = true
			break
		}
		order.ID = c.numberOf(x, order.ID)
		orders = append(orders, order)
	}
	return orders
}

func (c *Client) listChildren(x *exchange.Exchange) []core.Child {
	children := x.Core().Children()
	if len(children) > c.most {
		children, c.truncated = children[:c.most], true
	}
	for i := range children {
		children[i].Parent = c.numberOf(x, children[i].Parent)
	}
	return children
}

func (c *Client) numberOf(x *exchange.Exchange, handle core.OrderID) core.OrderID {
	o := x.Order(handle)
	return c.number(o, x.NameOf(o.Port))
}
