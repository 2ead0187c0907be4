// Package view shows a running exchange to people and to Prometheus.
//
// It does nothing until it is asked. The past it reads from the history, on the caller's thread. Of the present,
// the thread that matches copies a little at a time, between orders, so an answer that takes several looks is not of one instant.
package view

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/history"
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/wire/boe"
)

// An error wraps one of these, or else is engine.ErrStopped or engine.ErrNoAnswer.
var (
	ErrNotFound = errors.New("not found")
	ErrBadQuery = errors.New("bad query")
)

const defaultPatience = 5 * time.Second

// Config is what an Exchange reads.
type Config struct {
	Matching  *engine.Engine
	Exchange  *exchange.Exchange // Matching's
	History   *history.History
	Transport *gateway.Transport // with Latencies
	Venue     market.Venue
	Without   core.Amendments
	Sandbox   bool
	Sessions  int           // the most that there may be
	Patience  time.Duration // with the thread that matches, for each look

	Services  func() map[string]string
	VenueName func(market.Venue) string
	Datagrams func() (sent, failed uint64) // nil if there is no feed
}

// Exchange reads a running exchange. Any goroutine but the gateway's may use it.
type Exchange struct {
	config  Config
	metrics *prometheus.Registry
}

// New starts no goroutine, so there is nothing to close.
func New(config Config) *Exchange {
	if config.Patience == 0 {
		config.Patience = defaultPatience
	}
	x := &Exchange{config: config}
	x.metrics = newRegistry(x)
	return x
}

// look has the thread that matches run a function, which must be brief and should not allocate.
func (x *Exchange) look(copyOut func(*exchange.Exchange)) error {
	ctx, cancel := context.WithTimeout(context.Background(), x.config.Patience)
	defer cancel()
	return x.config.Matching.Look(ctx, func() { copyOut(x.config.Exchange) })
}

// copiesAtOnce is the most orders, symbols or sessions that one look copies.
const copiesAtOnce = 64

// gather takes one look after another, until a search is done or has found more than enough.
func gather[T any](x *Exchange, enough int, next func(*exchange.Exchange, []T) (_ []T, done bool)) (found []T, err error) {
	for done := false; !done && err == nil && len(found) <= enough; {
		found = slices.Grow(found, copiesAtOnce)
		err = x.look(func(state *exchange.Exchange) { found, done = next(state, found) })
	}
	return found, err
}

func (x *Exchange) mark() (mark history.Mark, err error) {
	err = x.look(func(*exchange.Exchange) { mark = x.config.History.Mark() })
	return mark, err
}

// Status describes the exchange as a whole.
func (x *Exchange) Status() (Status, error) {
	var orders, symbols core.Room
	err := x.look(func(state *exchange.Exchange) { orders, _, symbols = state.Core().Rooms() })
	s := Status{
		Venue: x.config.Venue.String(), Sandbox: x.config.Sandbox, Amendments: []string{}, Services: x.config.Services(),
		OpenOrders: orders.Used, Symbols: symbols.Used, Capacity: Capacity{orders.Capacity, symbols.Capacity},
	}
	for a := core.Amendments(1); a&core.AllAmendments != 0; a <<= 1 {
		if x.config.Without&a == 0 {
			s.Amendments = append(s.Amendments, a.String())
		}
	}
	return s, err
}

// standing is a copy of a port's state.
type standing struct {
	exchange.Name
	port                 exchange.Port
	firm                 exchange.Firm
	connected, killed    bool
	open, received, sent uint32
}

// standings gives the ports that have ever logged in.
func (x *Exchange) standings() ([]standing, error) {
	next := 0
	return gather(x, exchange.MaxPorts, func(state *exchange.Exchange, found []standing) ([]standing, bool) {
		ports := state.Config().Ports
		for end, room := min(next+4*copiesAtOnce, ports), len(found)+copiesAtOnce; next < end && len(found) < room; next++ {
			if s := state.Session(exchange.Port(next)); s.Known {
				found = append(found, standing{s.Name, exchange.Port(next), s.Firm, s.Connected, s.Killed, s.Open, s.Received, s.Sent})
			}
		}
		return found, next == ports
	})
}

// Members lists every session that has logged in, by name.
func (x *Exchange) Members() ([]Member, error) {
	found, err := x.standings()
	members := make([]Member, len(found))
	for i, s := range found {
		members[i] = Member{s.String(), s.firm.String(), s.connected, s.open, s.received, s.sent, s.killed}
	}
	slices.SortFunc(members, func(a, b Member) int { return strings.Compare(a.Member, b.Member) })
	return members, err
}

// parseMember gives the zero Name for no text.
func parseMember(text string) (n exchange.Name, err error) {
	username, subID, whole := strings.Cut(text, "/")
	if text != "" && (!whole || username == "" || !boe.Pad(n.Username[:], username) || !boe.Pad(n.SessionSubID[:], subID)) {
		return n, fmt.Errorf("%w: member %q is not USER/SUBID, with up to 4 characters in each", ErrBadQuery, text)
	}
	return n, nil
}

// OrderID writes an OrderID or an ExecID as people see it.
func OrderID(id uint64) string { return strings.ToUpper(strconv.FormatUint(id, 36)) }

func timeOf(unixNanos int64) time.Time { return time.Unix(0, unixNanos).UTC() }

// within gives a default for a number that is not positive, and caps any other.
func within(n, usual, most int) int {
	if n <= 0 {
		return usual
	}
	return min(n, most)
}
