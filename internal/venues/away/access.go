package away

import (
	"lowlat/core"
	"lowlat/core/market"
)

// bars are the reasons why a venue is inaccessible. They are kept apart because different things lift them.
type bars uint8

const (
	barred      bars = 1 << iota // by the operator or a wrong answer, until the operator lifts it
	unanswering                  // until the operator lifts it, or a new login accounts for every child
	down                         // until the link is up
)

// decide is the operator's word on access, which cannot bring up a link that is down. The caller is steering.
func (h *Hub) decide(number market.Venue, accessible bool) error {
	if accessible {
		return h.steerBars(number, 0, barred|unanswering)
	}
	return h.steerBars(number, barred, 0)
}

// LinkDown makes a venue inaccessible until LinkUp.
func (h *Hub) LinkDown(number market.Venue) error { return h.changeBars(number, down, 0) }

// LinkUp says that a link has logged in and accounted for its children. Those still out get their time anew.
func (h *Hub) LinkUp(number market.Venue) error {
	h.mu.Lock()
	for _, c := range h.children {
		if c.Venue == number && !c.due.IsZero() {
			c.stuck = false
			h.expect(c)
		}
	}
	h.mu.Unlock()
	return h.changeBars(number, 0, down|unanswering)
}

func (h *Hub) changeBars(number market.Venue, raise, lift bars) error {
	h.steering.Lock()
	defer h.steering.Unlock()
	return h.steerBars(number, raise, lift)
}

func (h *Hub) steerBars(number market.Venue, raise, lift bars) error {
	h.mu.Lock()
	v := &h.venues[number]
	v.bars = v.bars&^lift | raise
	accessible := v.bars == 0
	h.mu.Unlock()
	return h.steer(core.Command{Verb: core.Access, Input: core.Input{Venue: number, On: accessible}})
}
