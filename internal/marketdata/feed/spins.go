package feed

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
	"weak"

	"lowlat/wire/pitch"
)

const (
	announcements = 10
	// pieceBytes of a spin are written at a time, between which the client is heard.
	pieceBytes = 64 << 10
)

// spinner is the Spin server.
type spinner struct {
	keeper *keeper
	mu     sync.Mutex
	latest weak.Pointer[image] // shared by those who want the same, and gone when they have it
}

func newSpinner(k *keeper) *spinner { return &spinner{keeper: k} }

// build makes one image at a time, and none for a client that has gone.
func (s *spinner) build(ctx context.Context, choices []point) *image {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ctx.Err() != nil {
		return nil
	}
	built := s.keeper.build(choices, s.latest.Value())
	s.latest = weak.Make(built)
	return built
}

// A spinSession is one client of the Spin server. A spin is waited for, then built, then written.
type spinSession struct {
	*client
	server    *spinner
	unit      uint8
	announced []point // the last ten, oldest first

	requested uint32
	waiting   bool        // for the next announcement
	building  chan *image // nil unless one is being built
	image     *image      // nil unless it is being written
	written   int         // of its bytes
}

func (s *spinner) attend(ctx context.Context, c *client) error {
	session := &spinSession{client: c, server: s, unit: s.keeper.config.Unit}
	defer s.keeper.unpin(session)
	tick := time.NewTicker(c.limits.Heartbeat)
	defer tick.Stop()
	err := session.announce(ctx)
	for err == nil {
		select {
		case m, open := <-c.requests:
			if !open {
				return c.readErr
			}
			err = session.answer(ctx, &m)
		case <-tick.C:
			err = session.announce(ctx)
		case built := <-session.building:
			err = session.begin(built)
		case <-readyIf(session.image != nil):
			err = session.writePiece()
		}
	}
	return err
}

var always = func() chan struct{} {
	ready := make(chan struct{})
	close(ready)
	return ready
}()

func readyIf(ready bool) <-chan struct{} {
	if ready {
		return always
	}
	return nil
}

func (s *spinSession) busy() bool { return s.waiting || s.building != nil || s.image != nil }

func (s *spinSession) announce(ctx context.Context) error {
	latest := s.server.keeper.pin(s)
	if err := s.send(s.unit, pitch.Message{Type: pitch.SpinImageAvailable, Sequence: latest.last}); err != nil || !s.waiting {
		return err
	}
	if s.waiting = false; s.choose(ctx) {
		return nil
	}
	return s.respond(s.requested, 0, pitch.OutOfRange)
}

// pin adds the latest point to a session's announcements, and holds the base book back for them.
func (k *keeper) pin(s *spinSession) point {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.history.catchUp()
	end := k.history.end
	s.announced = slices.DeleteFunc(s.announced, func(p point) bool { return p.day != end.day })
	if len(s.announced) == announcements {
		s.announced = slices.Delete(s.announced, 0, 1)
	}
	s.announced = append(s.announced, end)
	if s.building == nil { // else the old pin stays, for the image that is wanted
		k.pins[s] = s.announced[0].position
	}
	return end
}

func (k *keeper) unpin(s *spinSession) {
	k.mu.Lock()
	defer k.mu.Unlock()
	delete(k.pins, s)
}

func (s *spinSession) answer(ctx context.Context, m *pitch.Message) error {
	switch {
	case m.Type == pitch.InstrumentDefinitionRequest:
		return s.define(m.Sequence)
	case m.Type != pitch.SpinRequest:
	case s.busy():
		return s.respond(m.Sequence, 0, pitch.SpinInProgress)
	default:
		s.requested = m.Sequence
		s.waiting = !s.choose(ctx)
	}
	return nil
}

// choose starts to build the nearest announced image that is not below the request, if there is one.
func (s *spinSession) choose(ctx context.Context) bool {
	choices := slices.DeleteFunc(slices.Clone(s.announced), func(p point) bool { return p.last < s.requested || p.lost })
	if len(choices) == 0 {
		return false
	}
	slices.SortFunc(choices, func(a, b point) int { return cmp.Compare(a.last, b.last) })
	built := make(chan *image, 1)
	s.building = built
	go func() { built <- s.server.build(ctx, choices) }()
	return true
}

func (s *spinSession) begin(built *image) error {
	if s.building = nil; built == nil { // the feed has left every choice too far behind
		s.waiting = true
		return nil
	}
	s.image, s.written = built, 0
	return s.respond(built.last, built.orders, pitch.Accepted)
}

func (s *spinSession) respond(sequence uint32, orders int, status byte) error {
	return s.send(s.unit, pitch.Message{Type: pitch.SpinResponse, Sequence: sequence, Count: uint32(orders), Status: status})
}

func (s *spinSession) writePiece() error {
	rest, n := s.image.blocks[s.written:], 0
	if len(rest) == 0 {
		s.image = nil
		return s.send(s.unit, pitch.Message{Type: pitch.SpinFinished, Sequence: s.requested})
	}
	for n < min(len(rest), pieceBytes) {
		n += blockLength(rest[n:])
	}
	s.written += n
	return s.write(rest[:n])
}

// define answers an Instrument Definition Request. Only options have any.
func (s *spinSession) define(sequence uint32) error {
	response := pitch.Message{Type: pitch.InstrumentDefinitionResponse, Status: pitch.Accepted}
	switch {
	case s.busy():
		response.Status = pitch.SpinInProgress
	case sequence != 0:
		response.Status = pitch.OutOfRange
	default:
		return s.send(s.unit, response, pitch.Message{Type: pitch.InstrumentDefinitionFinished})
	}
	return s.send(s.unit, response)
}
