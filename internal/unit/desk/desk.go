// Package desk is order entry on the matching thread. It turns BOE order messages into the
// core's commands and the core's events into BOE replies, and owns what the core does not know:
// whose an order is, its ClOrdID and echoed fields, the wire's IDs, each port's sequence numbers
// and limits, and each firm's lockouts and kill switch.
//
// The outputs are a function of the Config and the Inputs alone, so replaying the Inputs
// rebuilds the state. Nothing is allocated after New.
package desk

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/units"
	"lowlat/internal/host/stages"
	"lowlat/wire/boe"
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

// Config sizes a Desk. The zero Config is usable.
type Config struct {
	Core  core.Config // Spill is the Desk's to set, and Sessions must be off
	Ports int         // every Input's Port must be below this; DefaultPorts if 0
	Unit  uint8       // the matching unit; 1 if 0
	Feed  bool        // make PITCH messages; see Publish

	Units units.Table `json:",omitempty"` // if not empty, other units' symbols are refused
}

// Desk is the order entry of one matching unit. One goroutine at a time may use it.
type Desk struct {
	engine *core.Engine
	outbox Outbox

	ports       []port
	orders      orders
	lastOrderID uint64
	lastExecID  uint64
	dayStart    int64
	digest      uint32
	undigested  *Output // the newest sequenced message, which may still be being written
	noDigest    bool
	watcher     Watcher
	recorder    *recorder // nil until Record
	stages      *stages.Clock
	feed        feed
	lockouts    lockouts
	killed      [][4]byte                      // firms, in order
	knownListed [1 << listedBits]market.Symbol // only a cache

	unit      uint8
	share     share
	venue     [4]byte // the ContraBroker of a local trade
	restating bool    // some port wants RestateRepricing
	drops     []Port  // that have DropCopy
	hasDRT    bool
	dark      market.VenueSet

	// The rest lasts only for one Input.
	now            int64
	command        core.Command
	clock          core.Command
	resume         core.Command
	deferred       []market.Symbol // that are owed a Continue
	refused        core.Reason     // why the core would not take a Steer
	lastSelfTraded core.OrderID    // the order that self-trade prevention last cancelled
	coreBusy       bool            // events are being reported from inside its Apply
	movedPegs      moves           // that are yet to be restated
	purging        purging
	modifyFailed   bool
	held           *arena.Block[core.Event]
	nHeld          int
	request        requests
	reply          replies
}

type requests struct {
	enter  boe.NewOrder
	cancel boe.CancelOrder
	modify boe.ModifyOrder
	purge  boe.PurgeOrders
}

// New makes a Desk and its core, with all the memory that they will need.
func New(config Config, outbox Outbox) (*Desk, error) {
	ports := cmp.Or(config.Ports, DefaultPorts)
	if ports < 1 || ports > math.MaxUint16+1 {
		return nil, fmt.Errorf("a capacity of %d ports is outside 1 to %d", ports, math.MaxUint16+1)
	}
	if config.Core.Sessions {
		return nil, errors.New("order entry keeps no trading sessions until its clock is set")
	}
	unit := cmp.Or(config.Unit, 1)
	if err := config.Units.Check(unit); err != nil {
		return nil, err
	}
	d := &Desk{outbox: outbox, ports: make([]port, ports), unit: unit, share: newShare(config.Units, unit)}
	d.lastOrderID, d.lastExecID = uint64(d.unit)*orderIDsPerUnit, uint64(d.unit)*execIDsPerUnit
	d.lockouts, d.killed = make(lockouts, 0, ports*lockoutsPerFirm), make([][4]byte, 0, ports)
	d.request.purge.RiskGroupIDs, d.drops = make([]uint16, 0, math.MaxUint8), make([]Port, 0, ports)
	d.hasDRT = config.Core.Without&core.AmendDRT == 0
	copy(d.venue[:], cmp.Or(config.Core.Venue, market.EDGX).String())
	err := d.allocate(config.Core)
	if err == nil && config.Feed {
		err = d.feed.allocate(d.orders.records.Cap()+1, cap(d.movedPegs))
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Desk) allocate(config core.Config) (err error) {
	config.Spill = d.hold
	if d.engine, err = core.New(config); err != nil {
		return err
	}
	capacity := cmp.Or(config.Orders, core.DefaultOrders)
	if d.held, err = arena.Reserve[core.Event](eventsPerOrder*capacity+warmEvents, warmEvents); err != nil {
		return err
	}
	symbols := cmp.Or(config.Symbols, core.DefaultSymbols)
	d.movedPegs, d.deferred = make(moves, 0, 2*symbols), make([]market.Symbol, 0, symbols+1)
	return d.orders.allocate(capacity)
}

// Close releases the memory, which the collector does not see.
func (d *Desk) Close() error {
	err := errors.Join(release(d.engine), release(d.held), release(d.feed.shown), release(d.recorder), d.orders.close())
	*d = Desk{}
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

// Apply carries out one Input, and puts all that follows from it in the Outbox.
// It returns zero, unless the Input is a Steer that was refused.
func (d *Desk) Apply(in *Input) (refused core.Reason) {
	d.now, d.dayStart = in.Time, cmp.Or(d.dayStart, in.Time)
	if d.feed.on() && !d.feed.open {
		d.openFeed()
	}
	if due, pending := d.Due(); pending && d.now >= due {
		d.setClock()
	}
	switch in.Kind {
	case Order, Refuse:
		if !d.ports[in.Port].barred {
			d.receive(in)
		}
	case Login:
		d.login(in)
	case Disconnect:
		d.disconnect(in.Port)
	case Steer:
		refused = d.steer(in)
	case EndDay:
		d.endDay()
	case StartDay:
		d.startDay()
	case Kill:
		d.kill(in)
	}
	d.Digest() // while the slot is still ours
	return refused
}

// TimeStages has a Clock told when each order message has been decoded.
func (d *Desk) TimeStages(clock *stages.Clock) { d.stages = clock }

// receive decodes an order message and passes it on, with any cause to reject it that is known already.
func (d *Desk) receive(in *Input) {
	frame := in.Data[:min(in.Len, MaxInputBytes)]
	p := &d.ports[in.Port]
	if len(frame) >= boe.HeaderBytes {
		p.received = max(p.received, boe.HeaderOf(frame).SequenceNumber)
	}
	d.countMessage()
	var cause refusal
	err := d.request.decode(frame)
	if d.stages.Mark(stages.Decoded); err != nil {
		bit, ok := errors.AsType[*boe.BitError](err)
		if !ok {
			d.bar(in.Port, err)
			return
		}
		cause = refusal{reason: boe.ReasonAdmin, bit: bit}
	}
	switch {
	case in.Kind == Refuse:
		cause = refusal{reason: boe.ReasonDuringReplay, text: "received during replay"}
	case p.profile.DropCopy:
		cause = dropCopyOnly
	case p.profile.MaxRate != 0:
		cause = cmp.Or(d.checkRate(p, boe.TypeOf(frame)), cause)
	}
	d.dispatch(in, cause)
}

func (d *Desk) dispatch(in *Input, cause refusal) {
	switch boe.TypeOf(in.Data[:]) {
	case boe.TypeNewOrder:
		d.enter(in.Port, cause)
	case boe.TypeCancelOrder:
		d.cancel(in.Port, cause)
	case boe.TypePurgeOrders:
		d.purge(in.Port, cause)
	default:
		d.modify(in.Port, cause)
	}
}

func (r *requests) decode(frame []byte) error {
	if len(frame) < boe.HeaderBytes {
		return boe.ErrShort
	}
	switch boe.TypeOf(frame) {
	case boe.TypeNewOrder:
		return r.enter.Decode(frame)
	case boe.TypeCancelOrder:
		return r.cancel.Decode(frame)
	case boe.TypePurgeOrders:
		return r.purge.Decode(frame)
	}
	return r.modify.Decode(frame)
}
