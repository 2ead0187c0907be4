package away

import (
	"cmp"
	"slices"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/router"
)

// GeneralTable names the routing table of every strategy that has none of its own.
const GeneralTable = "general"

// State is what the operator sees of routing.
type State struct {
	Venues   map[string]VenueState `json:"venues"`
	Tables   map[string][]string   `json:"tables"`
	Children []ChildState          `json:"children"` // oldest first
}

// VenueState describes a venue that has joined, been sent a child or been made inaccessible.
type VenueState struct {
	Dark       bool `json:"dark"`
	Accessible bool `json:"accessible"`
	Linked     bool `json:"linked"`
	Counts
	Link *LinkState `json:"link,omitempty"` // of a real venue
}

// Counts are a venue's totals since the server started.
type Counts struct {
	Children       uint64 `json:"children"`
	Recalls        uint64 `json:"recalls"`
	SharesSent     uint64 `json:"shares_sent"`
	SharesFilled   uint64 `json:"shares_filled"`
	SharesReturned uint64 `json:"shares_returned"`
	Faults         uint64 `json:"faults"`
	LastFault      string `json:"last_fault,omitempty"`
}

// ChildState describes a child that is out.
type ChildState struct {
	ID          core.OrderID `json:"id"`
	Venue       string       `json:"venue"`
	Symbol      string       `json:"symbol"`
	Side        string       `json:"side"`
	Price       string       `json:"price,omitempty"` // none at market
	Open        market.Qty   `json:"open"`
	TimeInForce string       `json:"time_in_force"`
	AgeMillis   int64        `json:"age_ms"`
	Recalled    bool         `json:"recalled"`
	Stuck       bool         `json:"stuck"`
}

var timesInForce = [...]string{router.IOC: "ioc", router.Day: "day", router.AtOpen: "open", router.AtReopen: "reopen", router.AtClose: "close"}

// State reads the hub's copy, and so does not disturb the matching thread.
func (h *Hub) State() State {
	state := h.snapshot()
	for number := range h.Remote().All() {
		name, link := h.remote(number)
		if venue, joined := state.Venues[name]; joined {
			venue.Link = new(link.State())
			state.Venues[name] = venue
		}
	}
	slices.SortFunc(state.Children, func(x, y ChildState) int { return cmp.Compare(x.ID, y.ID) })
	return state
}

func (h *Hub) snapshot() State {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.matcher.TakeAway(h.note)
	state, now := State{Venues: h.venueStates(), Tables: h.tables(), Children: make([]ChildState, 0, len(h.children))}, time.Now()
	for _, c := range h.children {
		state.Children = append(state.Children, h.childState(c, now))
	}
	return state
}

func (h *Hub) venueStates() map[string]VenueState {
	states, r := map[string]VenueState{}, &h.routing
	for number := market.Venue(1); number.Valid(); number++ {
		if v := &h.venues[number]; (r.Joined() | r.Inaccessible()).Has(number) || v.counts != (Counts{}) {
			states[h.nameOf(number)] = VenueState{
				Dark: r.Dark().Has(number), Accessible: !r.Inaccessible().Has(number), Linked: v.link != nil, Counts: v.counts,
			}
		}
	}
	return states
}

func (h *Hub) tables() map[string][]string {
	tables := map[string][]string{GeneralTable: {}}
	for strategy := range router.LastStrategy + 1 {
		name, table := cmp.Or(strategy.String(), GeneralTable), h.routing.Table(strategy)
		for _, number := range table.Venues() {
			tables[name] = append(tables[name], h.nameOf(number))
		}
	}
	return tables
}

func (h *Hub) childState(c *child, now time.Time) ChildState {
	state := ChildState{
		ID: c.ID, Venue: h.nameOf(c.Venue), Symbol: c.Symbol.String(), Side: c.Side.String(), Open: c.Qty,
		TimeInForce: timesInForce[c.TimeInForce], AgeMillis: now.Sub(c.sent).Milliseconds(), Recalled: c.Recalled, Stuck: c.stuck,
	}
	if c.Price != 0 {
		state.Price = c.Price.String()
	}
	return state
}
