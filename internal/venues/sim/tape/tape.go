// Package tape owns what the consolidated tape derives from one symbol's sales and quotes:
// the Limit Up-Limit Down bands, limit states and pauses, and the short sale circuit breaker.
package tape

import (
	"cmp"
	"time"

	"lowlat/core/market"
)

// The periods of the Limit Up-Limit Down plan.
const (
	meanOver    = 5 * time.Minute
	limitLasts  = 15 * time.Second
	pauseLasts  = 5 * time.Minute
	breakerDays = 2 // Rule 201: the rest of the day, and the next
)

// State is what the tape says of a symbol. Outside regular hours the bands are zero.
type State struct {
	Low, High                   market.Price
	LimitState, Paused, Breaker bool
}

// Tape follows one symbol. The times that it is given must not go back.
type Tape struct {
	State
	Last market.Price

	tier        uint8
	priorClose  market.Price
	reference   market.Price
	regular     bool
	since       time.Duration // when the limit state or the pause began
	breakerLeft int           // closes until it is lifted
	recent      window
}

// New makes a tape that is not yet open. Without a prior close, the first sale stands for it.
func New(tier uint8, priorClose market.Price) *Tape {
	return &Tape{tier: tier, priorClose: priorClose, Last: priorClose}
}

// Open starts regular trading, or ends a pause, with an auction's price as the reference.
// If that is zero, the next sale's is.
func (t *Tape) Open(now time.Duration, price market.Price) {
	t.State, t.regular, t.reference, t.recent = State{Breaker: t.Breaker}, true, 0, window{}
	if price != 0 {
		t.Sale(now, price)
	}
}

// Close ends regular trading at the closing auction's price.
func (t *Tape) Close(price market.Price) {
	t.Last = price
	t.testBreaker()
	t.breakerLeft = max(0, t.breakerLeft-1)
	t.State, t.regular, t.priorClose = State{Breaker: t.breakerLeft > 0}, false, price
}

// Sale records a trade on any venue.
func (t *Tape) Sale(now time.Duration, price market.Price) {
	t.Last, t.priorClose = price, cmp.Or(t.priorClose, price)
	if !t.regular {
		return
	}
	t.recent.add(now, price)
	t.testBreaker()
	if t.reference == 0 {
		t.setReference(price)
	}
}

func (t *Tape) testBreaker() {
	if t.Last != 0 && t.Last*10 <= t.priorClose*9 {
		t.Breaker, t.breakerLeft = true, breakerDays
	}
}

// Review brings the state up to date with the clock and the best bid and offer, which are zero if absent.
// The bands stand still in a limit state, or it could never last.
func (t *Tape) Review(now time.Duration, bid, ask market.Price) {
	if t.High == 0 || t.Paused {
		return
	}
	if !t.LimitState || !t.atLimit(bid, ask) {
		t.followMean(now)
		t.LimitState, t.since = t.atLimit(bid, ask), now
	} else if now-t.since >= limitLasts {
		t.LimitState, t.Paused, t.since = false, true, now
	}
}

// PauseOver reports whether it is time for the listing market to re-open the symbol.
func (t *Tape) PauseOver(now time.Duration) bool { return t.Paused && now-t.since >= pauseLasts }

func (t *Tape) atLimit(bid, ask market.Price) bool {
	crossed := ask != 0 && bid > ask
	return !crossed && (ask == t.Low || bid == t.High)
}

func (t *Tape) followMean(now time.Duration) {
	if mean := t.recent.mean(now); mean != 0 && max(mean-t.reference, t.reference-mean)*100 >= t.reference {
		t.setReference(mean)
	}
}

func (t *Tape) setReference(price market.Price) {
	width := t.width(price)
	t.reference, t.Low, t.High = price, Nearest(price-width), Nearest(price+width)
}

func (t *Tape) width(reference market.Price) market.Price {
	switch {
	case reference > 3*market.Dollar && t.tier == 1:
		return reference * 5 / 100
	case reference > 3*market.Dollar:
		return reference * 10 / 100
	case reference >= 75*market.Cent:
		return reference * 20 / 100
	}
	return min(15*market.Cent, reference*75/100)
}

// Nearest gives the closest price that an order may have.
func Nearest(price market.Price) market.Price {
	if price >= market.Dollar {
		price = (price + market.Cent/2) / market.Cent * market.Cent
	}
	return min(max(price, market.MinPrice), market.MaxPrice)
}
