// Package guard owns what every listener does about peers that misbehave: a lockout after failed logins, and a log that they cannot flood.
package guard

import (
	"log/slog"
	"net/netip"
	"sync"
	"time"
)

// Guard is Failures and a Throttle that any goroutine may use.
type Guard struct {
	mutex    sync.Mutex
	limit    int
	failures Failures
	refusals Throttle
}

// New allows an address so many failed logins a minute, or any number if that is 0.
func New(log *slog.Logger, failedLogins int) *Guard {
	return &Guard{limit: failedLogins, refusals: Throttle{Log: log}}
}

// Warn logs what a peer can cause at will.
func (g *Guard) Warn(message string, args ...any) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.refusals.Warn(time.Now(), message, args...)
}

// Failed counts a failed login.
func (g *Guard) Failed(from netip.Addr) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.failures.Add(from, time.Now())
}

// LocksOut reports whether an address has had too many.
func (g *Guard) LocksOut(from netip.Addr) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.limit > 0 && g.failures.Count(from, time.Now()) >= g.limit
}
