package desk

import (
	"cmp"
	"errors"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// order is the desk's record of an open order. It is two cache lines, and the first has all
// that it takes to find the order and to answer a member who wants no optional fields.
type order struct {
	clOrdID      boe.ClOrdID
	hash         uint32
	chain        arena.Index // the next in its bucket of the index
	older, newer arena.Index // its neighbours among the port's orders
	slot         arena.Index
	orderID      uint64
	port         Port
	modifies     uint16
	qty          market.Qty
	side         boe.Side
	ordType      boe.OrdType
	timeInForce  boe.TimeInForce
	capacity     boe.Capacity
	display      boe.Display
	routing      byte
	hasExtras    bool
	class        core.Class // zero unless it rests and can trade

	symbol          market.Symbol // as sent: the root, if there is a suffix
	price           market.Price
	workingPrice    market.Price
	displayPrice    market.Price
	leaves          market.Qty
	clearingFirm    [4]byte
	clearingAccount [4]byte
	account         [16]byte
	execInst        boe.ExecInst
	liquidity       boe.Liquidity // as an acknowledgment would give it
	modifying       bool          // a Modify Order waits for its children; see pending.go
	standIn         bool          // it is no order, and only keeps a waiting modify's ClOrdID taken
}

// extras is what most orders lack. It lies in a block of its own, whose pages are touched only if used.
type extras struct {
	pegDifference       market.Price
	stopPx              market.Price
	expireTime          int64
	minQty              market.Qty
	maxFloor            market.Qty
	discretionAmount    int16
	exDestination       byte
	dark                byte // the second character of RoutingInst
	preventMatch        [3]byte
	echoText            [64]byte
	symbolSfx           [8]byte
	routStrategy        [6]byte
	routeDeliveryMethod [3]byte
	locateBroker        [4]byte
	riskGroupID         uint16

	// These count while the order is modifying, whether or not it hasExtras.
	revision revision
	standIn  arena.Index
}

const (
	extraFields boe.FieldSet = 1<<boe.FieldEchoText | 1<<boe.FieldSymbolSfx | 1<<boe.FieldLocateBroker |
		1<<boe.FieldRoutStrategy | 1<<boe.FieldRouteDeliveryMethod | 1<<boe.FieldExDestination |
		1<<boe.FieldPegDifference | 1<<boe.FieldStopPx | 1<<boe.FieldExpireTime | 1<<boe.FieldMinQty |
		1<<boe.FieldMaxFloor | 1<<boe.FieldDiscretionAmount | 1<<boe.FieldPreventMatch | 1<<boe.FieldRiskGroupID

	warmExtras = 1 << 14
)

// orders holds the records. A record's arena.Handle is its order's ID in the core.
type orders struct {
	records *arena.Arena[order]
	extras  *arena.Block[extras]
	index
	capacity int // for orders; the other records are for stand-ins
	standIns int
}

func (s *orders) allocate(capacity int) (err error) {
	s.capacity = capacity
	if s.records, err = arena.New[order](capacity + min(capacity, maxWaitingModifies)); err != nil {
		return err
	}
	if s.extras, err = arena.Reserve[extras](s.records.Cap()+1, warmExtras); err != nil {
		return err
	}
	return s.index.allocate(capacity)
}

func (s *orders) close() error {
	return errors.Join(release(s.records), release(s.extras), release(s.block))
}

func (s *orders) at(i arena.Index) *order { return s.records.At(i) }

func (s *orders) coreID(o *order) core.OrderID { return core.OrderID(s.records.Handle(o.slot)) }

// named gives the record of an order that an event names. A record that was
// closed by an earlier event of the same command can still be read.
func (s *orders) named(id core.OrderID) *order { return s.at(arena.Handle(id).Index()) }

// record keeps the terms of a New Order whose defaults are filled in. It returns nil if there is no room.
func (s *orders) record(number Port, m *boe.NewOrder, hash uint32) *order {
	if s.records.Len()-s.standIns == s.capacity {
		return nil
	}
	slot := s.records.Alloc()
	if slot == 0 {
		return nil
	}
	o, f := s.at(slot), &m.Optional
	o.clOrdID, o.hash, o.slot, o.port, o.modifies = m.ClOrdID, hash, slot, number, 0
	o.modifying, o.standIn = false, false
	o.side, o.qty, o.symbol, o.price = m.Side, m.OrderQty, f.Symbol, f.Price
	o.ordType, o.timeInForce, o.capacity = f.OrdType, f.TimeInForce, f.Capacity
	o.display, o.routing, o.execInst = f.DisplayIndicator, f.RoutingInst[0], f.ExecInst
	o.clearingFirm, o.clearingAccount, o.account = f.ClearingFirm, f.ClearingAccount, f.Account
	if o.hasExtras = f.Present&extraFields != 0; o.hasExtras {
		s.extras.Items[slot] = extras{
			echoText: f.EchoText, symbolSfx: f.SymbolSfx, locateBroker: f.LocateBroker,
			routStrategy: f.RoutStrategy, routeDeliveryMethod: f.RouteDeliveryMethod, exDestination: f.ExDestination, dark: f.RoutingInst[1],
			pegDifference: f.PegDifference, stopPx: f.StopPx, expireTime: f.ExpireTime, minQty: f.MinQty,
			maxFloor: f.MaxFloor, discretionAmount: f.DiscretionAmount, preventMatch: f.PreventMatch, riskGroupID: f.RiskGroupID,
		}
	}
	return o
}

// revision is what the desk keeps of a Modify Order. The core reports the size.
type revision struct {
	price, stopPx market.Price
	maxFloor      market.Qty
	clOrdID       boe.ClOrdID
	side          boe.Side
	ordType       boe.OrdType
}

func revisionOf(m *boe.ModifyOrder) revision {
	f := &m.Optional
	return revision{clOrdID: m.ClOrdID, side: f.Side, ordType: f.OrdType, price: f.Price, stopPx: f.StopPx, maxFloor: f.MaxFloor}
}

// amend keeps the terms of a Modify Order that the core has accepted.
func (s *orders) amend(o *order, to *revision) {
	s.rename(o, &to.clOrdID)
	o.side, o.ordType, o.price = to.side, to.ordType, to.price
	o.modifies++
	if o.hasExtras {
		x := &s.extras.Items[o.slot]
		x.stopPx, x.maxFloor = cmp.Or(to.stopPx, x.stopPx), cmp.Or(to.maxFloor, x.maxFloor)
	}
}

// onlyShrinks reports whether a Modify Order lowers the size and changes nothing else.
func (s *orders) onlyShrinks(o *order, f *boe.Optional) bool {
	if x := &s.extras.Items[o.slot]; o.hasExtras && (cmp.Or(f.StopPx, x.stopPx) != x.stopPx || cmp.Or(f.MaxFloor, x.maxFloor) != x.maxFloor) {
		return false
	}
	return f.OrderQty < o.qty && f.Price == o.price && f.Side == o.side && f.OrdType == o.ordType
}

// describe fills in the return fields that come from the order itself, and zeroes the others.
func (s *orders) describe(f *boe.Optional, o *order) {
	*f = boe.Optional{}
	f.Side, f.OrderQty, f.LeavesQty, f.Symbol, f.Price = o.side, o.qty, o.leaves, o.symbol, o.price
	f.OrdType, f.TimeInForce, f.Capacity = o.ordType, o.timeInForce, o.capacity
	f.DisplayIndicator, f.RoutingInst[0], f.ExecInst = o.display, o.routing, o.execInst
	f.ClearingFirm, f.ClearingAccount, f.Account = o.clearingFirm, o.clearingAccount, o.account
	f.AttributedQuote, f.ExtExecInst = boe.Anonymous, boe.NotRetail
	f.BaseLiquidityIndicator, f.SubLiquidityIndicator = o.liquidity, subLiquidity(pegs[o.execInst], o.class, 0)
	f.WorkingPrice, f.DisplayPrice = o.workingPrice, o.displayPrice
	if o.hasExtras {
		s.extras.Items[o.slot].describe(f)
	} else {
		fillRoutingDefaults(f)
	}
}

func (x *extras) describe(f *boe.Optional) {
	f.EchoText, f.SymbolSfx, f.LocateBroker = x.echoText, x.symbolSfx, x.locateBroker
	f.RoutStrategy, f.RouteDeliveryMethod = x.routStrategy, x.routeDeliveryMethod
	f.ExDestination, f.RoutingInst[1] = x.exDestination, x.dark
	f.PegDifference, f.StopPx, f.ExpireTime, f.MinQty = x.pegDifference, x.stopPx, x.expireTime, x.minQty
	f.MaxFloor, f.DiscretionAmount, f.PreventMatch = x.maxFloor, x.discretionAmount, x.preventMatch
}

// open makes an accepted order findable, and its port's newest.
func (s *orders) open(p *port, o *order) {
	s.insert(o)
	o.older, o.newer = p.newest, 0
	if p.newest == 0 {
		p.oldest = o.slot
	} else {
		s.at(p.newest).newer = o.slot
	}
	p.newest = o.slot
	p.open++
}

// finish undoes open, and frees the record.
func (s *orders) finish(p *port, o *order) {
	s.remove(o)
	p.open--
	if p.nextRevoked == o.slot {
		p.nextRevoked = o.newer
	}
	if o.older == 0 {
		p.oldest = o.newer
	} else {
		s.at(o.older).newer = o.newer
	}
	if o.newer == 0 {
		p.newest = o.older
	} else {
		s.at(o.newer).older = o.older
	}
	s.records.Free(o.slot)
}
