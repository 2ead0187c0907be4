// Package away owns the exchange's dealings with other venues: the interface that a link to one
// implements, and the hub that passes children to the links, watches for faults and shows the operator what is out.
package away

import (
	"cmp"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/router"
)

// DefaultPatience is how long a venue may take over an IOC child or a recall.
const DefaultPatience = 2 * time.Second

// Matcher is the matching thread, as engine.Engine offers it.
type Matcher interface {
	Submit(*exchange.Request, exchange.Listener) error
	AwayReady() <-chan struct{}
	TakeAway(func(*core.Event))
	ReportTrades()
}

// Config describes a Hub.
type Config struct {
	Home     market.Venue    // this exchange
	Routing  *router.Router  // as the core has it at the start; nil if empty
	Children []core.Child    // those that were out when the exchange last stopped: see Adopt
	Deferred []market.Symbol // likewise, the symbols that were waiting for answers
	Patience time.Duration   // DefaultPatience if 0
	Log      *slog.Logger
}

// Hub is the Exchange of a running server. It keeps its own copy of the routing tables and the children.
//
// It has two goroutines. One only empties the matching thread's ring into that copy, and so never
// waits for the thread. The other runs the errands that follow, which call links and may Steer.
type Hub struct {
	Config
	matcher  Matcher
	chores   chan struct{} // there are errands
	stopping chan struct{}
	running  sync.WaitGroup

	attaching sync.Mutex
	steering  sync.Mutex        // keeps the copy's changes in the order of the core's
	forgotten core.OrderID      // the last child before a Reset; guarded by steering
	asker     exchange.Listener // of the Ask in hand; likewise

	mu        sync.Mutex // guards the rest, and is never held over a Steer or a call to a link
	routing   router.Router
	venues    [market.MaxVenue + 1]venue
	children  map[core.OrderID]*child
	lastChild core.OrderID
	fallback  Scripted // see Script
	errands   []errand
	listeners []func(Trade)
	watchdog  *time.Timer
	watching  bool
}

type venue struct {
	name   string // as attached
	link   Venue
	counts Counts
	bars   bars
}

// Start runs a Hub, which must be the only one to steer the matcher.
func Start(config Config, matcher Matcher) *Hub {
	config.Patience, config.Log = cmp.Or(config.Patience, DefaultPatience), cmp.Or(config.Log, slog.Default())
	h := &Hub{
		Config: config, matcher: matcher, chores: make(chan struct{}, 1), stopping: make(chan struct{}),
		routing: router.New(config.Home), children: map[core.OrderID]*child{}, watchdog: time.NewTimer(time.Hour),
	}
	if h.watchdog.Stop(); config.Routing != nil {
		h.routing = *config.Routing
	}
	for _, c := range config.Children {
		h.children[c.ID] = &child{Child: c, sent: time.Now(), recovered: true}
		h.lastChild = max(h.lastChild, c.ID)
	}
	h.running.Go(h.listen)
	h.running.Go(h.serve)
	return h
}

// Stop returns once no link or listener will be called again. Stop the matcher first.
func (h *Hub) Stop() {
	close(h.stopping)
	h.running.Wait()
}

// Attach implements Exchange. A name stands for one venue, in any letter case.
func (h *Hub) Attach(number market.Venue, name string, dark bool, link Venue) error {
	return h.AttachHeard(number, name, dark, link, nil)
}

// AttachHeard is Attach with a listener, as Ask has.
func (h *Hub) AttachHeard(number market.Venue, name string, dark bool, link Venue, listener exchange.Listener) error {
	h.attaching.Lock()
	defer h.attaching.Unlock()
	switch other, taken := h.Named(name); {
	case !number.Valid() || name == "" || link == nil:
		return fmt.Errorf("attach %q: a venue needs a number from 1 to %d, a name and a link", name, market.MaxVenue)
	case h.Remote().Has(number):
		return fmt.Errorf("attach %q: it is linked to a real venue already", name)
	case taken && other != number:
		return fmt.Errorf("attach %q: that is the name of venue %d", name, other)
	}
	// The link goes first, since a child may leave as soon as the venue has joined.
	was := h.swapLink(number, venue{name: name, link: link})
	if err := h.Ask(core.Command{Verb: core.Join, Input: core.Input{Venue: number, On: dark}}, listener); err != nil {
		h.swapLink(number, was)
		return fmt.Errorf("attach %q: %w", name, err)
	}
	return nil
}

func (h *Hub) swapLink(number market.Venue, to venue) (was venue) {
	h.mu.Lock()
	defer h.mu.Unlock()
	v := &h.venues[number]
	was, v.name, v.link = *v, to.name, to.link
	return was
}

// Steer implements Exchange. When it returns, State shows the result.
func (h *Hub) Steer(c core.Command) error { return h.Ask(c, nil) }

// Ask is Steer with a listener to the command's events, which hears them on the matching thread.
func (h *Hub) Ask(c core.Command, listener exchange.Listener) error {
	h.steering.Lock()
	defer h.steering.Unlock()
	h.asker = listener
	defer func() { h.asker = nil }()
	switch {
	case c.Verb == core.Access && c.Input.Venue.Valid():
		return h.decide(c.Input.Venue, c.Input.On)
	case c.Verb == core.Reset:
		return h.reset()
	case (c.Verb == core.AwayFill || c.Verb == core.AwayReturn) && c.ID != 0 && c.ID <= h.forgotten && !h.Out(c.ID):
		return nil // the venue cannot know of the Reset, and is not at fault
	}
	return h.steer(c)
}

func (h *Hub) steer(c core.Command) error {
	news := exchange.Request{Action: exchange.News, Command: c, Scripted: c.Verb == core.Join && h.Routes().Scripted.Has(c.Input.Venue)}
	if err := h.matcher.Submit(&news, h.asker); err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.matcher.TakeAway(h.note)
	switch in := &c.Input; c.Verb {
	case core.Join:
		h.routing.Join(in.Venue, in.On)
	case core.Quote:
		h.routing.Join(in.Venue, false)
	case core.Access:
		h.routing.SetAccess(in.Venue, in.On)
	case core.SetTable:
		h.routing.SetTable(in.Strategy, &in.Table)
	case core.Reset:
		h.forget(in.Table.Venues())
	}
	return nil
}

// OnTrade implements Exchange.
func (h *Hub) OnTrade(listener func(Trade)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.listeners = append(h.listeners, listener)
	h.matcher.ReportTrades()
}

// Named finds a venue by its name, in any letter case: an exchange, or one that has joined.
func (h *Hub) Named(name string) (market.Venue, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for number := range h.routing.Joined().All() {
		if strings.EqualFold(name, h.nameOf(number)) {
			return number, true
		}
	}
	return market.ParseExchange(name)
}

// Name is Named the other way.
func (h *Hub) Name(number market.Venue) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.nameOf(number)
}

func (h *Hub) nameOf(number market.Venue) string {
	return cmp.Or(h.venues[number].name, number.String())
}
