// Package exchange is the one state machine: members, their limits, their orders, the core and the router.
// It knows no protocol. A script, a server, a node of a cluster, a recovery and an audit all drive it the same way:
//
//	Request ─▶ Exchange.Apply ─▶ Event, Event, ... ─▶ Listener
//
// The events are a function of the Config, the Revision and the requests alone, so playing the
// requests again rebuilds the state and every reader. Nothing is allocated after New.
//
// An open order has one record, an Order. Its handle is also its ID in the core, so each of the
// core's events leads straight to the record, and each Event hands the record to the Listener.
package exchange

import (
	"cmp"
	"errors"
	"fmt"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/units"
)

// DefaultPorts is the number of ports of the zero Config.
const DefaultPorts = 1024

// Each unit counts its IDs from its own base, so that they are unique over units. In base 36 an
// OrderID fits 12 characters, and an ExecID 9 of which the first is 0, the mark of a local trade.
const (
	orderIDsPerUnit = 1 << 52
	execIDsPerUnit  = 1 << 33
	routedExecIDs   = 27 * 2_821_109_907_456 // times 36⁸, which makes the first character R
)

// Config sizes an Exchange. The zero Config is usable. Snapshots store it as JSON.
type Config struct {
	Core  core.Config // Spill is the Exchange's to set
	Ports int         // the most sessions; DefaultPorts if 0
	Unit  uint8       // the matching unit; 1 if 0
	Feed  bool        // give the events of the displayed book
	Units units.Table `json:",omitempty"` // if not empty, other units' symbols are refused

	// Private says that one script owns the exchange. It answers for every venue, and sets the core's clock itself.
	Private bool `json:"-"`
}

// Exchange is one matching unit. One goroutine at a time may use it.
type Exchange struct {
	engine   *core.Engine
	listener Listener
	ports    []Session
	orders   orders
	display  display

	config      Config
	revision    Revision
	lastOrderID uint64
	lastExecID  uint64
	dayStart    int64
	messages    uint64

	lockouts    lockouts
	killed      []Firm                         // in order
	knownListed [1 << listedBits]market.Symbol // only a cache
	share       share
	restating   bool   // some port wants RestateRepricing
	drops       []Port // that have DropCopy
	dark        market.VenueSet
	scripted    market.VenueSet
	deferred    []market.Symbol // that are owed a Continue
	commands    bool            // give Commanded events

	// The rest lasts only for one Request.
	request        *Request
	event          Event
	text           [128]byte
	cancellation   core.Command
	own            core.Command // any other that no Request brought
	deferral       core.Event
	refused        core.Reason     // why the core would not take the News
	asked          market.VenueSet // that the command in hand has sent a child or a recall
	lastSelfTraded core.OrderID    // the order that self-trade prevention last cancelled
	coreBusy       bool            // events are being reported from inside its Apply
	movedPegs      moves           // that are yet to be restated
	purging        purging
	replaceFailed  bool
	held           *arena.Block[core.Event]
	nHeld          int
}

// New makes an Exchange under the latest Revision, with all the memory that it will need.
func New(config Config, listener Listener) (*Exchange, error) {
	config.Ports, config.Unit = cmp.Or(config.Ports, DefaultPorts), cmp.Or(config.Unit, 1)
	config.Core.Venue = cmp.Or(config.Core.Venue, market.EDGX)
	switch {
	case config.Ports < 1 || config.Ports > MaxPorts:
		return nil, fmt.Errorf("a capacity of %d ports is outside 1 to %d", config.Ports, MaxPorts)
	case config.Core.Sessions && !config.Private:
		return nil, errors.New("a shared exchange keeps no trading sessions until its clock is set")
	}
	if err := config.Units.Check(config.Unit); err != nil {
		return nil, err
	}
	x := &Exchange{
		listener: listener, config: config, revision: Latest, share: newShare(config.Units, config.Unit),
		lastOrderID: uint64(config.Unit) * orderIDsPerUnit, lastExecID: uint64(config.Unit) * execIDsPerUnit,
		ports: make([]Session, config.Ports), drops: make([]Port, 0, config.Ports),
		lockouts: make(lockouts, 0, config.Ports*lockoutsPerFirm), killed: make([]Firm, 0, config.Ports),
	}
	x.event.exchange = x
	if err := x.allocate(config.Core); err != nil {
		return nil, errors.Join(err, x.Close())
	}
	return x, nil
}

func (x *Exchange) allocate(config core.Config) (err error) {
	config.Spill = x.hold
	if x.engine, err = core.New(config); err != nil {
		return err
	}
	capacity, symbols := cmp.Or(config.Orders, core.DefaultOrders), cmp.Or(config.Symbols, core.DefaultSymbols)
	if x.held, err = arena.Reserve[core.Event](eventsPerOrder*capacity+warmEvents, min(capacity, warmEvents)); err != nil {
		return err
	}
	x.movedPegs, x.deferred = make(moves, 0, 2*symbols), make([]market.Symbol, 0, 2*symbols+1)
	if x.config.Feed {
		x.display.jumps = make(moves, 0, 2*symbols)
	}
	return x.orders.allocate(capacity)
}

// Close releases the memory, which the collector does not see.
func (x *Exchange) Close() error {
	err := errors.Join(release(x.engine), release(x.held), x.orders.close())
	*x = Exchange{}
	return err
}

// release closes what may never have been made.
func release[T interface {
	comparable
	Close() error
}](memory T) error {
	var none T
	if memory == none {
		return nil
	}
	return memory.Close()
}

// Apply carries out one Request, which it may change, and gives the Listener all that follows from it.
// It returns zero, unless the Request is News that was refused.
func (x *Exchange) Apply(r *Request) (refused core.Reason) {
	x.request, x.event.Request, x.event.Time = r, r, r.Time
	x.dayStart = cmp.Or(x.dayStart, r.Time)
	if x.config.Feed && !x.display.open {
		x.openDisplay()
	}
	if due, pending := x.Due(); pending && r.Time >= due {
		x.setClock()
	}
	switch r.Action {
	case Enter, Cancel, Replace, Purge, ResetRisk, Unreadable:
		x.receive(r)
	case Login:
		x.login(r)
	case Disconnect:
		x.disconnect(r.Port)
	case News:
		return x.takeNews(r)
	case EndDay:
		x.runOwn(core.Command{Verb: core.EndDay})
	case StartDay:
		x.startDay()
	case Kill:
		x.kill(r.Firm, r.On)
	case Recount:
		x.recount(r)
	}
	return 0
}

// TurnAway rejects an order, a cancel, a replace, a purge or a reset for its Fault. It changes nothing, so the Request need not be logged.
func (x *Exchange) TurnAway(r *Request) {
	x.request, x.event.Request, x.event.Time = r, r, r.Time
	if r.Port == OperatorPort || !x.ports[r.Port].barred {
		r.CancelOnReject = false
		x.dispatch(r, r.Fault.refusal())
	}
}

// startDay restarts the sequence numbers and the counts of new symbols, and ends the lockouts.
// IDs count on, so that none is used twice in one data folder.
func (x *Exchange) startDay() {
	for i := range x.ports {
		p := &x.ports[i]
		p.Sent, p.Received, p.newSymbols = 0, 0, 0
	}
	x.dayStart, x.lockouts = x.request.Time, x.lockouts[:0]
	x.announce(DayStarted)
	if x.config.Feed {
		x.announce(Closed)
		x.openDisplay()
	}
}
