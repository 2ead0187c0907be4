package exchange

import (
	"encoding/binary"

	"lowlat/core"
	"lowlat/core/market"
)

// The stored form of an Exchange. Each struct is written field by field, little-endian, with no padding.
// Nothing here may change without a new storedVersion and a reader for the old.
//
//	storedExchange; from version 2, storedRules and its deferred symbols; the killed firms; a scope for each lockout;
//	for each port a storedPort and its storedOrders, oldest first, each followed by its Extras and its change
//	if it has them, and from version 2 by a flag and then its Progress if it has that; then the core's snapshot.
const storedVersion = 2

type storedExchange struct {
	Version                 uint32
	LastOrderID, LastExecID uint64
	DayStart                int64
	Digest                  uint32
	Ports, Killed, Lockouts uint32
	FeedOpen                bool
	FeedSequence            uint32
	FeedSecond              int64
	Queued                  uint64
}

type storedRules struct {
	Revision Revision
	Scripted market.VenueSet
	Deferred uint32
}

// MemberBytes is the room for a stored Member, which is followed by zeros.
const MemberBytes = 320

type storedPort struct {
	Port               Port
	Sent, Received     uint32
	Connected, Barred  bool
	Member             [MemberBytes]byte
	Orders, NewSymbols uint32
	Rate, PurgeRate    meter
	LastPurge          purge
}

type storedOrder struct {
	Handle                            core.OrderID
	ClOrdID                           ClOrdID
	OrderID                           uint64
	Replaces                          uint16
	Qty, Leaves                       market.Qty
	Echo                              Echo
	Liquidity                         Liquidity
	Class                             core.Class
	Root                              market.Symbol
	Price, WorkingPrice, DisplayPrice market.Price
	MPID                              Firm
	Account                           Account
	HasExtras, Replacing              bool
	ShownID, Queued                   uint64
	ShownPrice                        market.Price
	ShownQty                          market.Qty
}

// Encode gives a Member as the log and the snapshots have it.
func (m *Member) Encode(to *[MemberBytes]byte) {
	clear(to[:])
	if _, err := binary.Encode(to[:], binary.LittleEndian, m); err != nil {
		panic(err) // a Profile has outgrown its room
	}
}

// Decode is the reverse of Encode.
func (m *Member) Decode(from *[MemberBytes]byte) {
	_, _ = binary.Decode(from[:], binary.LittleEndian, m) // any bytes will do, and there are enough
}
