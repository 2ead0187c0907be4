package away

import (
	"lowlat/core"
	"lowlat/core/market"
)

// A Venue is the link to one other trading centre, simulated or real. Its methods must not block.
// It gives its answers and its quotes to the Exchange, from a goroutine of its own.
type Venue interface {
	// Send passes on a child. The venue owes core.AwayFill commands that add up to it,
	// or after any number of those a core.AwayReturn of the rest.
	Send(core.Child)

	// Cancel asks for a child back. If the child is done already, the venue says no more.
	Cancel(core.Child)
}

// Exchange is lowlat as the world outside sees it. Any goroutine may use it.
type Exchange interface {
	// Attach makes link the way to a venue, and puts that last in the general routing table.
	Attach(venue market.Venue, name string, dark bool, link Venue) error

	// Steer applies a command from core.List on, and returns once it has been.
	Steer(core.Command) error

	// OnTrade has each of lowlat's own trades told to a function that must not block.
	OnTrade(func(Trade))
}

// Trade is a sale on lowlat's own book.
type Trade struct {
	Symbol market.Symbol
	Price  market.Price
	Qty    market.Qty
}
