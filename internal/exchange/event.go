package exchange

import (
	"lowlat/core"
	"lowlat/core/market"
)

// Kind says what an Event tells.
type Kind uint8

// Every event has Time and Request. The other fields count only where they are named here.
// Each event of the core comes once, as the Core of an event from Accepted to Noted.
const (
	// Numbered reports to a member: Port, Protocol, Sequence, Order, Core.
	Accepted  Kind = iota + 1 // the Order already shows where it will rest
	Replaced                  // likewise; OrigClOrdID
	Filled                    // ID is the ExecID; Contra, or nil and Dark for a fill at another venue
	Cancelled                 // Code; Contra after a self-trade, and otherwise nil
	Restated                  // Restatement; ID is a second OrderID, or 0; Contra with Decremented. Core is nil for a peg that moved with its group
	Copied                    // a Filled again, for a drop copy port. Core is that of the Filled

	// Rejections: Port, Protocol, Code, Text, Reason. Core is nil unless it was the core that refused.
	Rejected        // of the Request
	CancelRejected  // ClOrdID; Order, or nil if there is none
	ReplaceRejected // as CancelRejected, with OrigClOrdID
	PurgeRejected   // of the Request

	// Noted is an event of the core that no member is sent: Core; Order, or nil if it is about none; Contra with core.Weighed.
	Noted

	// News of a session: Port, Protocol.
	Purged       // Count
	RiskReset    // answers ResetRisk; Code and Text if it was refused, and otherwise a zero Code
	LoggedIn     // all that the port was sent before has been told
	Disconnected // after the cancels that it caused
	Barred       // Text

	DayStarted
	Reset
	Commanded // Command is about to be reported on; see TellCommands

	// The displayed book, under Config.Feed: Shown.
	Opened   // forget all; the symbols and the orders follow
	Closed   // the day's last
	Status   // Symbol, Halted, PriceTest
	Added    // ID, Symbol, Side, Price, Qty
	Requeued // ID, Price, Qty: it goes to the back of its queue
	Shrunk   // ID, and the Qty that is gone
	Deleted  // ID
	Executed // ID, ExecID, Qty, Remaining; Price, or 0 if it traded where it is shown
	Printed  // a trade of shares that were not shown: ID, ExecID, Symbol, Price, Qty
)

// Event is one output of the Exchange. It and all that it points to hold only during the call, and must not be changed.
type Event struct {
	Kind        Kind
	Protocol    Protocol
	Port        Port
	Sequence    uint32 // counts the port's numbered reports today
	Time        int64
	Core        *core.Event
	Order       *Order
	Contra      *Order
	ID          uint64
	Shown       Shown
	Request     *Request
	Command     *core.Command
	Code        Code
	Restatement Restatement
	Reason      core.Reason // the core's word for the cause, if it has one
	Dark        bool
	Count       uint32
	Text        []byte

	ClOrdID, OrigClOrdID ClOrdID

	exchange *Exchange
}

// Shown is a change of the displayed book. It does not tell a short sale from a long one.
type Shown struct {
	ID, ExecID        uint64
	Symbol            market.Symbol
	Price             market.Price
	Qty, Remaining    market.Qty
	Side              market.Side
	Halted, PriceTest bool
}

// A Listener hears every event, in order. It may read the Exchange's sessions, and must call nothing else.
type Listener interface{ Hear(*Event) }

// ListenerFunc is a function as a Listener.
type ListenerFunc func(*Event)

// Hear implements Listener.
func (f ListenerFunc) Hear(e *Event) { f(e) }

// Account gives the Order's, which may be nil.
func (e *Event) Account() *Account { return e.exchange.orders.account(e.Order) }

// Extras gives the Order's, which may be nil, and its symbol as the member sent it.
func (e *Event) Extras() (*Extras, market.Symbol) { return e.exchange.orders.sentWith(e.Order) }

// Owner names the session of the Order or the Contra.
func (e *Event) Owner(o *Order) Name { return e.exchange.NameOf(o.Port) }

// Happened gives the core's event that this is the one telling of, or nil.
func (e *Event) Happened() *core.Event {
	if e.Kind > Noted || e.Kind == Copied {
		return nil
	}
	return e.Core
}

// MeetsOrder reports whether the Contra of a core's event, if it has one, is an order and not a child. The Event then has its record.
func MeetsOrder(kind core.Kind) bool {
	return kind == core.Filled || kind == core.Cancelled || kind == core.Reduced || kind == core.Weighed
}

// Rejection gives the core's word for Rejected, CancelRejected or ReplaceRejected, and zero for any other Kind.
func (k Kind) Rejection() core.Kind {
	switch k {
	case Rejected:
		return core.Rejected
	case CancelRejected:
		return core.CancelRejected
	case ReplaceRejected:
		return core.ReplaceRejected
	}
	return 0
}

// TellCommands has each command of the core told, by a Commanded before its events.
func (x *Exchange) TellCommands() { x.commands = true }

func (x *Exchange) announce(kind Kind) {
	x.event.Kind = kind
	x.listener.Hear(&x.event)
}

// tell gives an event that is for one port.
func (x *Exchange) tell(kind Kind, number Port) {
	x.event.Port, x.event.Protocol = number, Operator
	if number != OperatorPort {
		x.event.Protocol = x.ports[number].Protocol
	}
	x.announce(kind)
}

// send gives a numbered report.
func (x *Exchange) send(kind Kind, number Port, o *Order, cause *core.Event) {
	p, e := &x.ports[number], &x.event
	p.Sent++
	e.Kind, e.Port, e.Protocol, e.Sequence, e.Order, e.Core = kind, number, p.Protocol, p.Sent, o, cause
	x.listener.Hear(e)
}

func (x *Exchange) note(o *Order, cause *core.Event) {
	x.event.Order, x.event.Core = o, cause
	x.announce(Noted)
}
