package feed

import (
	"net"
	"slices"
	"testing"
	"time"

	"lowlat/core/market"
	"lowlat/wire/pitch"
)

func (c *caller) awaitImage(sequence uint32) {
	for m := (pitch.Message{}); m.Type != pitch.SpinImageAvailable || m.Sequence != sequence; {
		m = c.next()
	}
}

// spin gives the messages between the response and the end.
func (c *caller) spin(requested, served uint32, orders int) (body []pitch.Message) {
	c.t.Helper()
	c.send(pitch.Message{Type: pitch.SpinRequest, Sequence: requested})
	c.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: served, Count: uint32(orders), Status: pitch.Accepted})
	m := c.answer()
	for ; m.Type != pitch.SpinFinished; m = c.answer() {
		body = append(body, m)
	}
	if m.Sequence != requested {
		c.t.Errorf("the spin for %d finished as %d", requested, m.Sequence)
	}
	return body
}

func status(symbol string, status byte) pitch.Message {
	return pitch.Message{Type: pitch.TradingStatus, Symbol: must(market.ParseSymbol(symbol)), Status: status}
}

func shown(id uint32) pitch.Message {
	m := bid(id)
	m.Flags = pitch.Displayed
	return m
}

func expectMessages(t *testing.T, got []pitch.Message, want ...pitch.Message) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestASpinHoldsTheRecoveredBookInPriorityOrder(t *testing.T) {
	r := open(t, Config{})
	clock := pitch.Message{Type: pitch.Time, Seconds: 34200}
	r.Start(51, func(yield func([]byte) bool) {
		for _, m := range []pitch.Message{clock, status("ACME", pitch.Trading), status("GONE", pitch.Suspended), bid(1), bid(8), bid(15)} {
			yield(m.Append(nil))
		}
	})
	r.next, clock.Seconds = 51, 34201
	for _, m := range []pitch.Message{clock, bid(2), {Type: pitch.ModifyOrderShort, OrderID: 1, Qty: 100, Price: 200}, {Type: pitch.DeleteOrder, OrderID: 15}} {
		r.Add(r.next, m.Append(nil))
		r.next++
	}
	r.Send(true)
	c := r.enter(r.SpinAddr())
	c.awaitImage(54)
	expectMessages(t, c.spin(54, 54, 3), clock, status("ACME", pitch.Trading), shown(2), shown(8), shown(1))
}

func TestSuspendedSymbolsAreListedUntilOrdersAreTaken(t *testing.T) {
	r := start(t, Config{})
	r.add(status("ACME", pitch.Suspended))
	r.Send(true)
	expectMessages(t, r.enter(r.SpinAddr()).spin(1, 1, 0), pitch.Message{Type: pitch.Time}, status("ACME", pitch.Suspended))
}

// A hand drives one spinSession, so that announcements come when the test says.
type hand struct {
	*caller
	r       *rig
	session *spinSession
}

func newHand(t *testing.T) hand {
	r := start(t, Config{})
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close() //nolint:errcheck // its one connection stays
	h := hand{caller: r.dial(listener.Addr().String()), r: r}
	conn := must(listener.Accept())
	t.Cleanup(func() { _ = conn.Close() })
	h.session = &spinSession{client: &client{conn: conn, limits: &r.config.Limits}, server: newSpinner(r.keeper)}
	return h
}

func (h hand) announceAfter(bids int) {
	h.r.bids(bids)
	must(0, h.session.announce(h.t.Context()))
}

func (h hand) request(kind pitch.Type, sequence uint32) {
	must(0, h.session.answer(h.t.Context(), &pitch.Message{Type: kind, Sequence: sequence}))
}

// served runs the spin to its end. Each message of the feed was an order.
func (h hand) served(sequence, orders uint32) {
	h.t.Helper()
	for must(0, h.session.begin(<-h.session.building)); h.session.image != nil; {
		must(0, h.session.writePiece())
	}
	h.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: sequence, Count: orders, Status: pitch.Accepted})
	for h.answer().Type != pitch.SpinFinished {
		orders--
	}
	if orders+1 != 0 { // the one is Time
		h.t.Errorf("the count is off by %d", int32(orders+1))
	}
}

func (h hand) expectBase(want position) {
	k := h.r.keeper
	k.base.mu.Lock()
	defer k.base.mu.Unlock()
	k.advance(1)
	if k.base.position != want {
		h.t.Errorf("the base book is at %d, want %d", k.base.position, want)
	}
}

func TestWhichImageIsServed(t *testing.T) {
	h := newHand(t)
	for range 12 {
		h.announceAfter(10)
	}
	h.r.bids(5)
	h.expectBase(30)
	for requested, served := range map[uint32]uint32{120: 120, 70: 70, 30: 30, 71: 80, 20: 30, 0: 30} {
		h.request(pitch.SpinRequest, requested)
		h.served(served, served)
	}
	h.request(pitch.SpinRequest, 123)
	h.request(pitch.SpinRequest, 120)
	h.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: 120, Status: pitch.SpinInProgress})
	h.request(pitch.InstrumentDefinitionRequest, 0)
	h.expect(pitch.Message{Type: pitch.InstrumentDefinitionResponse, Status: pitch.SpinInProgress})
	h.announceAfter(0)
	h.served(125, 125)
	h.request(pitch.SpinRequest, 127)
	h.announceAfter(1)
	h.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: 127, Status: pitch.OutOfRange})
	h.r.keeper.unpin(h.session)
	h.expectBase(126)
}

func TestYesterdaysImagesAreNotServed(t *testing.T) {
	h := newHand(t)
	h.announceAfter(10)
	h.r.next, h.r.book = 1, pitch.Book{}
	h.r.bids(3)
	h.r.keeper.latest()
	h.request(pitch.SpinRequest, 2)
	must(0, h.session.begin(<-h.session.building))
	h.announceAfter(1)
	h.served(4, 4)
}

func TestInstrumentDefinitions(t *testing.T) {
	r := start(t, Config{})
	c := r.enter(r.SpinAddr())
	c.send(pitch.Message{Type: pitch.InstrumentDefinitionRequest, Sequence: 1}, pitch.Message{Type: pitch.InstrumentDefinitionRequest})
	c.expect(pitch.Message{Type: pitch.InstrumentDefinitionResponse, Status: pitch.OutOfRange})
	c.expect(pitch.Message{Type: pitch.InstrumentDefinitionResponse, Status: pitch.Accepted})
	c.expect(pitch.Message{Type: pitch.InstrumentDefinitionFinished})
}

func TestAStalledSpinHoldsUpNobody(t *testing.T) {
	const orders = 250_000 // more than the sockets' buffers hold
	gaps := newEar(t)
	r := start(t, Config{Gap: gaps.addr(), Limits: Limits{Silence: time.Hour}})
	r.bids(orders)
	stalled := r.login(r.SpinAddr(), "SLOW", "test", pitch.Accepted)
	stalled.send(pitch.Message{Type: pitch.SpinRequest, Sequence: orders})
	stalled.expect(pitch.Message{Type: pitch.SpinResponse, Sequence: orders, Count: orders, Status: pitch.Accepted})
	r.add(pitch.Message{Type: pitch.UnitClear})
	r.bids(3)
	r.enter(r.GRPAddr()).ask(1, orders+2, 3, pitch.Accepted)
	gaps.expect(orders+2, 3)
	r.enter(r.SpinAddr()).spin(orders+4, orders+4, 3)
	messages := 0
	for stalled.answer().Type != pitch.SpinFinished {
		messages++
	}
	if messages != 1+orders {
		t.Errorf("the stalled spin went on to %d messages", messages)
	}
}

func TestAClientThatDoesNotReadIsCutOff(t *testing.T) {
	ours, _ := net.Pipe()
	c := client{conn: ours, limits: &Limits{Silence: brisk}}
	if err := c.send(0); err == nil || err.Error() != "it did not read for 20ms" {
		t.Errorf("got %v", err)
	}
}

func TestNoClientHoldsTheBaseBookBackWithoutBound(t *testing.T) {
	k := keeper{pins: map[*spinSession]position{nil: 5}}
	for end, want := range map[position]position{maxLag: 5, maxLag + 1000: 1000} {
		if k.history.end.position = end; k.target() != want {
			t.Errorf("with the feed at %d the base goes to %d, want %d", end, k.target(), want)
		}
	}
}
