package exchange

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"lowlat/core"
)

// Bookmark is how far the codecs have come. The exchange stores it for them.
type Bookmark struct {
	Digest       uint32 // of every numbered report as it was sent
	FeedSequence uint32
	FeedSecond   int64
	Version      uint32 // of the snapshot, as Restore found it
}

func write[Stored any](w io.Writer, record Stored) error {
	return binary.Write(w, binary.LittleEndian, record)
}

func read[Stored any](r io.Reader, record Stored) error {
	return binary.Read(r, binary.LittleEndian, record)
}

// Snapshot writes all that the Exchange and its core know but their Config. It makes many small writes.
func (x *Exchange) Snapshot(w io.Writer, at Bookmark) error {
	var sessions uint32
	for range x.Sessions {
		sessions++
	}
	err := cmp.Or(
		write(w, storedExchange{
			Version: storedVersion, LastOrderID: x.lastOrderID, LastExecID: x.lastExecID, DayStart: x.dayStart, Digest: at.Digest,
			Ports: sessions, Killed: uint32(len(x.killed)), Lockouts: uint32(len(x.lockouts)),
			FeedOpen: x.display.open, FeedSequence: at.FeedSequence, FeedSecond: at.FeedSecond, Queued: x.display.queued,
		}),
		write(w, storedRules{x.revision, x.scripted, uint32(len(x.deferred))}), write(w, x.deferred), write(w, x.killed), write(w, x.lockouts))
	for number, p := range x.Sessions {
		err = cmp.Or(err, x.storePort(w, number, p))
	}
	return cmp.Or(err, x.engine.Snapshot(w))
}

func (x *Exchange) storePort(w io.Writer, number Port, p *Session) error {
	stored := storedPort{
		Port: number, Sent: p.Sent, Received: p.Received, Connected: p.Connected, Barred: p.barred,
		Orders: p.Open, NewSymbols: p.newSymbols, Rate: p.rate, PurgeRate: p.purgeRate, LastPurge: p.lastPurge,
	}
	p.Encode(&stored.Member)
	err := write(w, &stored)
	for i := p.oldest; i != 0 && err == nil; i = x.orders.at(i).newer {
		err = cmp.Or(x.orders.store(w, x.orders.at(i)), x.storeProgress(w, x.orders.at(i)))
	}
	return err
}

func (x *Exchange) storeProgress(w io.Writer, o *Order) error {
	err := write(w, o.is(withProgress))
	if err == nil && o.is(withProgress) {
		err = write(w, x.orders.progressOf(o))
	}
	return err
}

// restoreProgress takes the fills of an order of version 1 to have been at its own price.
func (s *orders) restoreProgress(r io.Reader, o *Order, version uint32) error {
	if version == 1 {
		if o.Qty > o.Leaves {
			s.progressOf(o).Add(o.Qty-o.Leaves, cmp.Or(o.WorkingPrice, o.Price))
		}
		return nil
	}
	var stored bool
	if err := read(r, &stored); err != nil || !stored {
		return err
	}
	return read(r, s.progressOf(o))
}

func (s *orders) store(w io.Writer, o *Order) error {
	extras, root := s.sentWith(o)
	stored := storedOrder{
		Handle: s.handle(o), ClOrdID: o.ClOrdID, OrderID: o.ID, Replaces: o.replaces, Qty: o.Qty, Leaves: o.Leaves,
		Echo: o.Echo, Liquidity: o.Liquidity, Class: o.Class, Root: root, MPID: o.MPID, Account: *cmp.Or(s.account(o), new(Account)),
		Price: o.Price, WorkingPrice: o.WorkingPrice, DisplayPrice: o.DisplayPrice, HasExtras: extras != nil, Replacing: o.is(replacing),
	}
	if o.shownQty != 0 {
		stored.ShownID, stored.Queued, stored.ShownPrice, stored.ShownQty = s.shownID(o), o.queued, o.shownPrice, o.shownQty
	}
	err := write(w, &stored)
	if err == nil && extras != nil {
		err = write(w, extras)
	}
	if err == nil && stored.Replacing {
		err = write(w, &s.extrasOf(o).change)
	}
	return err
}

// Restore fills a new Exchange from a Snapshot, reading no further than its end. After an error it is only fit to be closed.
func (x *Exchange) Restore(r io.Reader) (at Bookmark, err error) {
	var stored storedExchange
	if err := read(r, &stored); err != nil {
		return at, err
	}
	if err := x.restoreRules(r, stored.Version); err != nil {
		return at, err
	}
	if err := x.restoreFirms(r, &stored); err != nil {
		return at, err
	}
	handles := map[core.OrderID]core.OrderID{} // the new, by the stored
	for range stored.Ports {
		if err := x.restorePort(r, stored.Version, handles); err != nil {
			return at, err
		}
	}
	if err := x.restoreCore(r, handles); err != nil {
		return at, err
	}
	x.noteProfiles()
	x.lastOrderID, x.lastExecID, x.dayStart = stored.LastOrderID, stored.LastExecID, stored.DayStart
	for _, p := range x.Sessions {
		x.noteIDs(p)
	}
	x.display.open, x.display.queued, x.display.symbols = stored.FeedOpen && x.config.Feed, stored.Queued, x.engine.Listed()
	return Bookmark{stored.Digest, stored.FeedSequence, stored.FeedSecond, stored.Version}, nil
}

func (x *Exchange) restoreRules(r io.Reader, version uint32) error {
	rules := storedRules{Revision: First}
	switch {
	case version < 1 || version > storedVersion:
		return fmt.Errorf("the exchange's format is version %d, and only 1 to %d are known", version, storedVersion)
	case version >= 2:
		if err := read(r, &rules); err != nil {
			return err
		}
	}
	if int(rules.Deferred) > cap(x.deferred)/2 {
		return errors.New("it has more symbols than there is capacity for")
	}
	x.scripted, x.deferred = rules.Scripted, x.deferred[:rules.Deferred]
	return cmp.Or(x.Follow(rules.Revision), read(r, x.deferred))
}

func (x *Exchange) restoreFirms(r io.Reader, stored *storedExchange) error {
	for range stored.Killed {
		var firm Firm
		if err := read(r, &firm); err != nil {
			return err
		}
		x.killed = append(x.killed, firm)
	}
	if int(stored.Lockouts) > cap(x.lockouts) {
		return fmt.Errorf("it has more lockouts than a capacity of %d sessions has room for", len(x.ports))
	}
	x.lockouts = x.lockouts[:stored.Lockouts]
	return read(r, x.lockouts)
}

func (x *Exchange) restorePort(r io.Reader, version uint32, handles map[core.OrderID]core.OrderID) error {
	var stored storedPort
	var member Member
	if err := read(r, &stored); err != nil {
		return err
	}
	if int(stored.Port) >= len(x.ports) {
		return fmt.Errorf("it has more than the capacity of %d sessions", len(x.ports))
	}
	member.Decode(&stored.Member)
	x.admit(stored.Port, &member)
	p := &x.ports[stored.Port]
	p.Sent, p.Received, p.Connected, p.barred = stored.Sent, stored.Received, stored.Connected, stored.Barred
	p.newSymbols, p.rate, p.purgeRate, p.lastPurge = stored.NewSymbols, stored.Rate, stored.PurgeRate, stored.LastPurge
	for range stored.Orders {
		var t storedOrder
		o, err := x.orders.restore(r, stored.Port, &t)
		if err == nil {
			err = x.orders.restoreProgress(r, o, version)
		}
		if err != nil {
			return err
		}
		x.orders.open(p, o)
		handles[t.Handle] = x.orders.handle(o)
	}
	return nil
}

func (s *orders) restore(r io.Reader, number Port, t *storedOrder) (o *Order, err error) {
	if err := read(r, t); err != nil {
		return nil, err
	}
	slot := s.records.Alloc()
	if slot == 0 {
		return nil, fmt.Errorf("it has more than the capacity of %d orders", s.capacity)
	}
	o, s.highest = s.at(slot), max(s.highest, slot)
	*o = Order{
		slot: slot, Port: number, hash: s.hashOf(number, &t.ClOrdID), ClOrdID: t.ClOrdID, ID: t.OrderID, replaces: t.Replaces,
		Qty: t.Qty, Leaves: t.Leaves, Echo: t.Echo, Liquidity: t.Liquidity, Class: t.Class, MPID: t.MPID,
		Price: t.Price, WorkingPrice: t.WorkingPrice, DisplayPrice: t.DisplayPrice, queued: t.Queued, shownPrice: t.ShownPrice, shownQty: t.ShownQty,
	}
	if t.Account != (Account{}) {
		o.marks, s.accounts.Items[slot] = o.marks|withAccount, t.Account
	}
	if t.ShownQty != 0 && t.ShownID != o.ID {
		o.marks, s.extrasOf(o).shownID = o.marks|refilled, t.ShownID
	}
	if t.HasExtras {
		o.marks, s.extrasOf(o).root = o.marks|withExtras, t.Root
		err = read(r, &s.extrasOf(o).Extras)
	}
	if err == nil && t.Replacing {
		var to change
		err = read(r, &to)
		s.keepChange(o, to)
	}
	return o, err
}

// restoreCore also gives each record the terms that only the core stores.
func (x *Exchange) restoreCore(r io.Reader, handles map[core.OrderID]core.OrderID) error {
	if err := x.engine.Restore(r, func(stored core.OrderID) core.OrderID { return handles[stored] }); err != nil {
		return err
	}
	if x.engine.Len() != len(handles) {
		return errors.New("the exchange and the core disagree on the open orders")
	}
	x.Scan(new(Cursor), int(x.orders.highest), func(o *Order) bool {
		view := x.View(o)
		o.Symbol = view.Symbol
		o.noteTerms(&view.Terms)
		return true
	})
	routing := x.engine.Router()
	x.dark = routing.Dark()
	return nil
}
