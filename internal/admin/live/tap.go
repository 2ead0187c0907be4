package live

import (
	"sync/atomic"

	"lowlat/core"
	"lowlat/internal/unit/desk"
	"lowlat/wire/boe"
)

// mostEvents bounds what one command tells, and what that costs the matching thread.
const mostEvents = 1000

// tap picks the events of a script's commands out of all that the exchange does.
type tap struct {
	awaited atomic.Pointer[core.Command]

	// The rest is the matching thread's.
	following bool // the last command was the script's
	heard     heard
}

// heard is what came of one statement.
type heard struct {
	events    []core.Event
	owners    map[core.OrderID]owner
	orderID   uint64
	rejection *core.Event // of the statement's own request
	truncated bool
}

type owner struct {
	desk.Session
	clOrdID boe.ClOrdID
}

func (t *tap) take() (taken heard) {
	taken, t.heard = t.heard, heard{}
	return taken
}

func (t *tap) hear(d *desk.Desk, c *core.Command, events []core.Event) {
	if c == nil {
		return
	}
	if c.Verb != core.Continue {
		t.following = isAwaited(d, c, t.awaited.Load())
	}
	if !t.following {
		return
	}
	if c.Verb < core.List && len(events) != 0 {
		t.heard.noteAnswer(d, c.ID, events[0])
	}
	for i := range events {
		t.heard.keep(d, &events[i])
	}
}

func isAwaited(d *desk.Desk, c, awaited *core.Command) bool {
	switch {
	case awaited == nil:
		return false
	case c.Verb == core.Clock:
		return awaited.Verb == core.Sessions
	case c.Verb != awaited.Verb:
		return false
	case c.Verb < core.List:
		session, _, _ := d.Owner(c.ID)
		return session.Username == paddedUsername
	}
	sameSymbol := c.Symbol == awaited.Symbol || c.Symbol == 0 // the hub leaves out one that the verb does not read
	return sameSymbol && c.ID == awaited.ID && c.Input.Venue == awaited.Input.Venue
}

func (h *heard) noteAnswer(d *desk.Desk, id core.OrderID, first core.Event) {
	switch first.Kind {
	case core.Accepted:
		last, _ := d.LastIDs()
		h.orderID = last + 1
	case core.Rejected:
		h.rejection = &first
	case core.CancelRejected, core.ReplaceRejected:
		h.rejection = &first
		fallthrough
	default:
		_, _, h.orderID = d.Owner(id)
	}
}

// keep never parts the two fills of a trade.
func (h *heard) keep(d *desk.Desk, e *core.Event) {
	secondFill := e.Kind == core.Filled && e.Flags.Has(core.Removed)
	h.truncated = h.truncated || len(h.events) >= mostEvents && !secondFill
	if h.truncated || e.Kind == core.Deferred || e.Kind == core.InputRefused {
		return
	}
	h.events = append(h.events, *e)
	h.noteOwner(d, e.Order)
	if e.Kind == core.Cancelled || e.Kind == core.Reduced || e.Kind == core.Weighed {
		h.noteOwner(d, e.Contra)
	}
}

func (h *heard) noteOwner(d *desk.Desk, id core.OrderID) {
	if id == 0 {
		return
	}
	if h.owners == nil {
		h.owners = map[core.OrderID]owner{}
	}
	session, clOrdID, _ := d.Owner(id)
	h.owners[id] = owner{session, clOrdID}
}

// name calls a script's order by its ID, and a member's by its session too.
func (h *heard) name(id core.OrderID) string {
	o, known := h.owners[id]
	if !known || o.Username == paddedUsername {
		return o.clOrdID.String()
	}
	return boe.Trim(o.Username[:]) + "/" + boe.Trim(o.SessionSubID[:]) + ":" + o.clOrdID.String()
}
