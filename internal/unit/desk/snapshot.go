package desk

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"lowlat/core"
)

// Snapshot writes all that the Desk and its core know but their Config. It makes many small writes.
func (d *Desk) Snapshot(w io.Writer) error {
	sessions := d.Sessions()
	err := binary.Write(w, binary.LittleEndian, storedDesk{
		Version: storedVersion, LastOrderID: d.lastOrderID, LastExecID: d.lastExecID, DayStart: d.dayStart, Digest: d.Digest(),
		Ports: uint32(len(sessions)), Killed: uint32(len(d.killed)), Lockouts: uint32(len(d.lockouts)),
		Feed: storedFeed{d.feed.open, d.feed.sequence, d.feed.second, d.feed.queued},
	})
	err = cmp.Or(err, binary.Write(w, binary.LittleEndian, d.killed), binary.Write(w, binary.LittleEndian, d.lockouts))
	for i := 0; i < len(sessions) && err == nil; i++ {
		err = d.storePort(w, sessions[i].Port)
	}
	return cmp.Or(err, d.engine.Snapshot(w))
}

func (d *Desk) storePort(w io.Writer, number Port) error {
	p := &d.ports[number]
	stored := storedPort{
		Port: number, Sequence: p.sequence, Received: p.received, Connected: p.connected, Barred: p.barred, Login: p.login,
		Orders: p.open, NewSymbols: p.newSymbols, Rate: p.rate, PurgeRate: p.purgeRate, LastPurge: p.lastPurge,
	}
	err := binary.Write(w, binary.LittleEndian, &stored)
	for i := p.oldest; i != 0 && err == nil; i = d.orders.at(i).newer {
		err = d.orders.store(w, d.orders.at(i), d.feed.shownAt(i))
	}
	return err
}

func (s *orders) store(w io.Writer, o *order, onFeed shown) error {
	err := binary.Write(w, binary.LittleEndian, &storedOrder{
		CoreID: s.coreID(o), ClOrdID: o.clOrdID, OrderID: o.orderID, Modifies: o.modifies, Qty: o.qty, Leaves: o.leaves,
		Side: o.side, OrdType: o.ordType, TimeInForce: o.timeInForce, Capacity: o.capacity, Display: o.display, Routing: o.routing,
		ExecInst: o.execInst, Liquidity: o.liquidity, Class: o.class, Symbol: o.symbol,
		Price: o.price, WorkingPrice: o.workingPrice, DisplayPrice: o.displayPrice,
		ClearingFirm: o.clearingFirm, ClearingAccount: o.clearingAccount, Account: o.account, HasExtras: o.hasExtras, Modifying: o.modifying,
		Shown: onFeed,
	})
	x := &s.extras.Items[o.slot]
	if err == nil && o.hasExtras {
		err = binary.Write(w, binary.LittleEndian, &storedExtras{
			PegDifference: x.pegDifference, StopPx: x.stopPx, ExpireTime: x.expireTime, MinQty: x.minQty, MaxFloor: x.maxFloor,
			DiscretionAmount: x.discretionAmount, ExDestination: x.exDestination, Dark: x.dark, PreventMatch: x.preventMatch, EchoText: x.echoText,
			SymbolSfx: x.symbolSfx, RoutStrategy: x.routStrategy, RouteDeliveryMethod: x.routeDeliveryMethod, LocateBroker: x.locateBroker,
			RiskGroupID: x.riskGroupID,
		})
	}
	if r := &x.revision; err == nil && o.modifying {
		err = binary.Write(w, binary.LittleEndian, &storedRevision{r.clOrdID, r.side, r.ordType, r.price, r.stopPx, r.maxFloor})
	}
	return err
}

// Restore fills a new Desk from a Snapshot, reading no further than its end. After an error the Desk is only fit to be closed.
func (d *Desk) Restore(r io.Reader) error {
	var stored storedDesk
	if err := binary.Read(r, binary.LittleEndian, &stored); err != nil {
		return err
	}
	if stored.Version != storedVersion {
		return fmt.Errorf("order entry's format is version %d, and only %d is known", stored.Version, storedVersion)
	}
	d.lastOrderID, d.lastExecID, d.dayStart, d.digest = stored.LastOrderID, stored.LastExecID, stored.DayStart, stored.Digest
	if err := d.restoreFirms(r, &stored); err != nil {
		return err
	}
	renamed := map[core.OrderID]core.OrderID{}
	for range stored.Ports {
		if err := d.restorePort(r, renamed); err != nil {
			return err
		}
	}
	if err := d.engine.Restore(r, func(id core.OrderID) core.OrderID { return renamed[id] }); err != nil {
		return err
	}
	if d.engine.Len() != len(renamed) {
		return errors.New("order entry and the core disagree on the open orders")
	}
	d.noteProfiles()
	f := &d.feed
	f.open, f.sequence, f.second, f.queued, f.symbols = stored.Feed.Open && f.on(), stored.Feed.Sequence, stored.Feed.Second, stored.Feed.Queued, d.engine.Listed()
	routing := d.engine.Router()
	d.dark = routing.Dark()
	return nil
}

func (d *Desk) restoreFirms(r io.Reader, stored *storedDesk) error {
	for range stored.Killed {
		var firm [4]byte
		if _, err := io.ReadFull(r, firm[:]); err != nil {
			return err
		}
		d.killed = append(d.killed, firm)
	}
	if int(stored.Lockouts) > cap(d.lockouts) {
		return fmt.Errorf("it has more lockouts than a capacity of %d sessions has room for", len(d.ports))
	}
	d.lockouts = d.lockouts[:stored.Lockouts]
	return binary.Read(r, binary.LittleEndian, d.lockouts)
}

func (d *Desk) restorePort(r io.Reader, renamed map[core.OrderID]core.OrderID) error {
	var stored storedPort
	if err := binary.Read(r, binary.LittleEndian, &stored); err != nil {
		return err
	}
	if int(stored.Port) >= len(d.ports) {
		return fmt.Errorf("it has more than the capacity of %d sessions", len(d.ports))
	}
	p := &d.ports[stored.Port]
	p.take(&stored.Login)
	p.sequence, p.received, p.connected, p.barred = stored.Sequence, stored.Received, stored.Connected, stored.Barred
	p.newSymbols, p.rate, p.purgeRate, p.lastPurge = stored.NewSymbols, stored.Rate, stored.PurgeRate, stored.LastPurge
	_, p.killed = d.findKilled(p.firm)
	for range stored.Orders {
		var t storedOrder
		o, err := d.orders.restore(r, stored.Port, &t)
		if err != nil {
			return err
		}
		if d.orders.open(p, o); d.feed.on() {
			d.feed.shown.Items[o.slot] = t.Shown
		}
		renamed[t.CoreID] = d.orders.coreID(o)
	}
	return nil
}

func (s *orders) restore(r io.Reader, number Port, t *storedOrder) (o *order, err error) {
	if err := binary.Read(r, binary.LittleEndian, t); err != nil {
		return nil, err
	}
	slot := s.records.Alloc()
	if slot == 0 {
		return nil, fmt.Errorf("it has more than the capacity of %d orders", s.capacity)
	}
	o = s.at(slot)
	*o = order{
		slot: slot, port: number, hash: s.hashOf(number, &t.ClOrdID), clOrdID: t.ClOrdID, orderID: t.OrderID, modifies: t.Modifies,
		qty: t.Qty, leaves: t.Leaves, side: t.Side, ordType: t.OrdType, timeInForce: t.TimeInForce, capacity: t.Capacity,
		display: t.Display, routing: t.Routing, execInst: t.ExecInst, liquidity: t.Liquidity, class: t.Class, symbol: t.Symbol,
		price: t.Price, workingPrice: t.WorkingPrice, displayPrice: t.DisplayPrice,
		clearingFirm: t.ClearingFirm, clearingAccount: t.ClearingAccount, account: t.Account, hasExtras: t.HasExtras,
	}
	if t.HasExtras {
		err = s.extras.Items[slot].restore(r)
	}
	if revised := new(storedRevision); err == nil && t.Modifying {
		err = binary.Read(r, binary.LittleEndian, revised)
		s.keepRevision(o, revision{
			clOrdID: revised.ClOrdID, side: revised.Side, ordType: revised.OrdType, price: revised.Price, stopPx: revised.StopPx, maxFloor: revised.MaxFloor,
		})
	}
	return o, err
}

func (x *extras) restore(r io.Reader) error {
	var t storedExtras
	err := binary.Read(r, binary.LittleEndian, &t)
	*x = extras{
		pegDifference: t.PegDifference, stopPx: t.StopPx, expireTime: t.ExpireTime, minQty: t.MinQty, maxFloor: t.MaxFloor,
		discretionAmount: t.DiscretionAmount, exDestination: t.ExDestination, dark: t.Dark, preventMatch: t.PreventMatch, echoText: t.EchoText,
		symbolSfx: t.SymbolSfx, routStrategy: t.RoutStrategy, routeDeliveryMethod: t.RouteDeliveryMethod, locateBroker: t.LocateBroker,
		riskGroupID: t.RiskGroupID,
	}
	return err
}
