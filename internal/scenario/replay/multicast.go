package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"lowlat/core"
	"lowlat/internal/scenario/input"
	"lowlat/wire/pitch"
)

// multicastPlayer plays the binary PITCH in a packet capture.
type multicastPlayer struct {
	*tape
	units    map[uint8]*unit
	channels map[channel]bool // those that have carried PITCH
	packet   int              // of the message in hand, from 1
}

// Number gives the tape the place of a miss.
func (p *multicastPlayer) Number() int { return p.packet }

func playCapture(s *session, flow *input.File) error {
	s.report.Format = "pcap"
	packets, err := openCapture(flow)
	if err != nil {
		return fmt.Errorf("%s: %w", flow.Name, err)
	}
	p := &multicastPlayer{units: map[uint8]*unit{}, channels: map[channel]bool{}}
	p.tape = newTape(s, p)
	if err := p.playAll(packets); err != nil {
		return fmt.Errorf("%s: packet %d: %w", flow.Name, p.packet, err)
	}
	if len(p.channels) == 0 {
		return fmt.Errorf("%s: none of the capture's %d packets is PITCH over UDP", flow.Name, s.report.OtherPackets)
	}
	if s.report.Messages == 0 {
		return fmt.Errorf("%s: the capture's PITCH has no sequenced messages, only heartbeats", flow.Name)
	}
	s.report.FirstMissPacket, s.report.FirstMissLine = s.report.FirstMissLine, 0
	return nil
}

func (p *multicastPlayer) playAll(packets capture) error {
	for number := 1; ; number++ {
		p.packet = number
		next, found, err := packets.next()
		if err != nil {
			return err
		}
		if !found {
			break
		}
		if err := p.receive(next, number); err != nil {
			return err
		}
	}
	for _, number := range slices.Sorted(maps.Keys(p.units)) {
		if err := p.playReady(p.units[number], 0); err != nil {
			return err
		}
	}
	return nil
}

func (p *multicastPlayer) receive(in packet, number int) error {
	block, err := pitch.ParseBlock(in.payload)
	if err != nil {
		return p.refuse(in, err)
	}
	p.channels[in.to] = true
	if block.Sequence == 0 || block.Count == 0 {
		return nil
	}
	u, err := p.unitOf(block)
	if err != nil {
		return err
	}
	m := captured{position: u.position(block.Sequence), packet: number, time: in.time}
	for ; block.Next(&m.Message); m.position++ {
		if !u.hold(&m) {
			p.report.Duplicates++
		}
	}
	return p.playReady(u, reorderWindow)
}

// refuse tells damaged PITCH, which is an error, from other traffic.
func (p *multicastPlayer) refuse(in packet, cause error) error {
	switch {
	case in.statesItsLength() && len(in.payload) < in.length:
		return fmt.Errorf("the capture kept %d of the datagram's %d bytes; record with a larger snapshot length", len(in.payload), in.length)
	case p.channels[in.to]:
		return cause
	}
	p.report.OtherPackets++
	return nil
}

// unitOf starts a unit anew when its feed does.
func (p *multicastPlayer) unitOf(block pitch.Block) (_ *unit, err error) {
	u := p.units[block.Unit]
	if u != nil && u.restartedBy(block) {
		err = p.playReady(u, 0)
		p.clearUnit(u)
		u = nil
	}
	if u == nil {
		u = newUnit(block.Sequence)
		p.units[block.Unit] = u
	}
	if block.Sequence == 1 {
		block.Next(&u.first)
	}
	return u, err
}

// playReady plays what is next in sequence, and gives up on gaps until at most keep messages are held.
func (p *multicastPlayer) playReady(u *unit, keep int) error {
	for {
		m, skipped := u.release(keep)
		if m == nil {
			return nil
		}
		p.packet = m.packet
		p.report.Messages++
		p.report.Missing += skipped
		u.lossy = u.lossy || skipped > 0
		if p.feed != nil {
			p.feed.now = max(p.feed.now, m.time)
		}
		if err := p.playMessage(u, &m.Message); err != nil {
			return fmt.Errorf("%s: %w", m.Type, err)
		}
	}
}

// playMessage passes over the types that leave the book alone.
func (p *multicastPlayer) playMessage(u *unit, m *pitch.Message) error {
	switch m.Type {
	case pitch.AddOrderShort, pitch.AddOrderLong, pitch.AddOrderExpanded:
		return p.addOrder(u, m)
	case pitch.UnitClear:
		p.clearUnit(u)
	case pitch.OrderExecuted, pitch.OrderExecutedAtPrice, pitch.ReduceSizeShort, pitch.ReduceSizeLong,
		pitch.ModifyOrderShort, pitch.ModifyOrderLong, pitch.DeleteOrder:
		if o, known := p.find(core.OrderID(m.OrderID)); known {
			return p.changeOrder(u, o, m)
		}
		p.report.UnknownOrders++
	}
	return nil
}

func (p *multicastPlayer) addOrder(u *unit, m *pitch.Message) error {
	ticker := m.Symbol.String()
	o := order{id: core.OrderID(m.OrderID), symbol: p.symbol(ticker), side: m.Side, price: m.Price, open: m.Qty}
	u.symbols[o.symbol] = true
	if old, open := p.find(o.id); open && u.lossy { // its end was lost
		if err := p.reduce(old, old.open); err != nil {
			return err
		}
	}
	return cmp.Or(p.feed.name(o.symbol, ticker), p.add(o))
}

func (p *multicastPlayer) changeOrder(u *unit, o order, m *pitch.Message) error {
	qty := m.Qty
	if u.lossy || m.Type == pitch.OrderExecutedAtPrice {
		qty = min(qty, o.open)
	}
	switch m.Type {
	case pitch.OrderExecuted:
		return p.execute(o.id, qty)
	case pitch.OrderExecutedAtPrice:
		if err := p.execute(o.id, qty); err != nil {
			return err
		}
		addsUp := m.Qty+m.Remaining == o.open
		o.open = m.Remaining
		return p.modify(o, addsUp)
	case pitch.ModifyOrderShort, pitch.ModifyOrderLong:
		o.open, o.price = m.Qty, m.Price
		return p.modify(o, m.Flags&pitch.KeepsPriority != 0)
	case pitch.DeleteOrder:
		qty = o.open
	}
	return p.cancel(o.id, qty)
}

func (p *multicastPlayer) clearUnit(u *unit) {
	for _, symbol := range slices.Sorted(maps.Keys(u.symbols)) {
		p.clear(symbol)
	}
}
