// Package remote is the link to a real venue: its quotes come from its PITCH feed, and children go to it over BOE.
//
// One goroutine keeps the session and passes on its answers, one sends children and recalls, and one
// gives the exchange the quotes that have changed. The feed's reader never waits for the exchange.
package remote

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/internal/venues/away"
	"lowlat/wire/boe"
	"lowlat/wire/client"
	"lowlat/wire/pitch"
)

// Config says where a venue is, and how to log in to it.
type Config struct {
	Venue market.Venue

	BOE                    string
	Username, SessionSubID string
	Password               Secret

	Feed subscribe.Config // its Login is made from the above
}

// A Secret is text that is never printed.
type Secret string

// Format implements fmt.Formatter.
func (Secret) Format(state fmt.State, _ rune) { _, _ = state.Write([]byte("(hidden)")) }

// MarshalText keeps it out of JSON logs.
func (s Secret) MarshalText() ([]byte, error) { return fmt.Append(nil, s), nil }

// Exchange is what a Link needs of away.Hub.
type Exchange interface {
	away.Exchange
	LinkDown(market.Venue) error
	LinkUp(market.Venue) error
	Out(core.OrderID) bool
}

// Home is the exchange that a Link serves, and what it recovered.
type Home struct {
	Exchange Exchange
	Log      *slog.Logger
	Lot      func(market.Symbol) market.Qty // the round lot, or 0 for a symbol whose quotes are not wanted
	Names    Names

	Children []core.Child    // out at any venue when the exchange last stopped
	Quoted   []market.Symbol // in which this venue may have had a quote then
}

// Link is an away.Remote.
type Link struct {
	config   Config
	exchange Exchange
	names    Names
	log      *slog.Logger
	quotes   *quotes
	feed     *subscribe.Reader
	bell     chan struct{} // there are requests
	stop     context.CancelFunc
	running  sync.WaitGroup

	// Only the session's goroutine uses these.
	received map[uint8]uint32     // the last sequence number of each of the venue's units
	strays   map[boe.ClOrdID]bool // an earlier run's orders that are open there

	mu       sync.Mutex     // guards the rest, and is never held over a Steer or a write
	session  *client.Client // nil until a login has been reconciled
	requests []request
	orders   map[boe.ClOrdID]*order
	state    away.LinkState
}

// Start attaches the venue as inaccessible and without quotes, and returns. The venue need not be running.
func Start(config Config, home Home) (*Link, error) {
	log := home.Log.With("venue", config.Venue.String())
	l := &Link{
		config: config, exchange: home.Exchange, names: home.Names, log: log, bell: make(chan struct{}, 1),
		quotes:   newQuotes(config.Venue, home.Lot, home.Exchange.Steer, log),
		received: map[uint8]uint32{}, strays: map[boe.ClOrdID]bool{}, orders: map[boe.ClOrdID]*order{},
		state: away.LinkState{BOE: config.BOE},
	}
	for _, child := range home.Children {
		if child.Venue == config.Venue {
			l.orders[l.names.of(child.ID)] = &order{Child: child}
		}
	}
	var err error
	if config.Feed.Login, err = pitch.NewCredentials(config.SessionSubID, config.Username, string(config.Password)); err != nil {
		return nil, err
	}
	if l.feed, err = subscribe.Open(config.Feed); err != nil {
		return nil, err
	}
	if err := l.attach(home.Quoted); err != nil {
		return nil, errors.Join(err, l.feed.Close())
	}
	var ctx context.Context
	ctx, l.stop = context.WithCancel(context.Background())
	l.running.Go(func() { l.followFeed(ctx) })
	l.running.Go(func() { l.keepSession(ctx) })
	l.running.Go(func() { whenRung(ctx, l.bell, l.sendRequests) })
	l.running.Go(func() { whenRung(ctx, l.quotes.bell, l.quotes.flush) })
	return l, nil
}

func (l *Link) attach(quoted []market.Symbol) error {
	venue := l.config.Venue
	if err := l.exchange.LinkDown(venue); err != nil {
		return err
	}
	if err := Withdraw(l.exchange, venue, quoted); err != nil {
		return err
	}
	return l.exchange.Attach(venue, venue.String(), false, l)
}

// Withdraw takes away a venue's quotes in some symbols.
func Withdraw(exchange away.Exchange, venue market.Venue, symbols []market.Symbol) error {
	for _, symbol := range symbols {
		if err := exchange.Steer(core.Command{Verb: core.Quote, Symbol: symbol, Input: core.Input{Venue: venue}}); err != nil {
			return fmt.Errorf("withdraw the quote in %v: %w", symbol, err)
		}
	}
	return nil
}

// Close logs out, and passes on the answers that come before the venue's Logout. Call it before the exchange stops.
func (l *Link) Close() error {
	l.stop()
	l.running.Wait()
	return nil
}

// State implements away.Remote.
func (l *Link) State() away.LinkState {
	feed := l.feedState()
	l.mu.Lock()
	defer l.mu.Unlock()
	state := l.state
	state.Feed = feed
	return state
}

// steer fails only once the exchange has stopped. The core reports a wrong answer as the venue's fault.
func (l *Link) steer(c core.Command) {
	c.Input.Venue = l.config.Venue
	_ = l.exchange.Steer(c)
}

func ring(bell chan<- struct{}) {
	select {
	case bell <- struct{}{}:
	default:
	}
}

func whenRung(ctx context.Context, bell <-chan struct{}, work func()) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-bell:
			work()
		}
	}
}
