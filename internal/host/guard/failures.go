package guard

import (
	"net/netip"
	"time"
)

const mostFailingAddresses = 1 << 14

// Failures counts failed logins by address, and forgets them all a minute after the first.
type Failures struct {
	counts map[netip.Addr]int
	until  time.Time
}

// Count gives an address's failures in the present minute.
func (f *Failures) Count(from netip.Addr, now time.Time) int {
	if !now.Before(f.until) {
		f.counts = nil
	}
	return f.counts[from]
}

// Add does not count a new address once the table is full, so a crowd can neither free one nor lock one out.
func (f *Failures) Add(from netip.Addr, now time.Time) {
	count := f.Count(from, now)
	if f.counts == nil {
		f.counts, f.until = map[netip.Addr]int{}, now.Add(time.Minute)
	}
	if count > 0 || len(f.counts) < mostFailingAddresses {
		f.counts[from] = count + 1
	}
}
