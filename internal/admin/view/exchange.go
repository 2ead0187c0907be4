// Package view shows a running exchange to people and to Prometheus.
//
// It does nothing until it is asked. Then the thread that matches copies a little at a time, between
// orders, and the words are made from the copies on the caller's thread. So an answer that takes
// several looks is not of one instant.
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
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/unit/desk"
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
	Desk      *desk.Desk         // Matching's, and recording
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
func (x *Exchange) look(copyOut func(*desk.Desk)) error {
	ctx, cancel := context.WithTimeout(context.Background(), x.config.Patience)
	defer cancel()
	return x.config.Matching.Look(ctx, func() { copyOut(x.config.Desk) })
}

// gather takes one look after another, until a search is done or has found more than enough.
func gather[T, Search any](x *Exchange, next func(*desk.Desk, []T, *Search) ([]T, bool), search *Search, enough int) (found []T, err error) {
	for done := false; !done && err == nil && len(found) <= enough; {
		found = slices.Grow(found, desk.CopiesAtOnce)
		err = x.look(func(d *desk.Desk) { found, done = next(d, found, search) })
	}
	return found, err
}

// Status describes the exchange as a whole.
func (x *Exchange) Status() (Status, error) {
	var orders, symbols core.Room
	err := x.look(func(d *desk.Desk) { orders, _, symbols = d.Core().Rooms() })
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

func (x *Exchange) standings() ([]desk.Standing, error) {
	return gather(x, (*desk.Desk).Standings, new(int), gateway.MaxPorts)
}

// Members lists every session that has logged in, by name.
func (x *Exchange) Members() ([]Member, error) {
	found, err := x.standings()
	members := make([]Member, len(found))
	for i, s := range found {
		members[i] = Member{memberName(s.Name), boe.Trim(s.Firm[:]), s.Connected, s.Open, s.Received, s.Sent, s.Killed}
	}
	slices.SortFunc(members, func(a, b Member) int { return strings.Compare(a.Member, b.Member) })
	return members, err
}

func memberName(n desk.Name) string {
	return boe.Trim(n.Username[:]) + "/" + boe.Trim(n.SessionSubID[:])
}

// parseMember gives the zero Name for no text.
func parseMember(text string) (n desk.Name, err error) {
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
