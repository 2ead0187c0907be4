package desk

import (
	"lowlat/core"
	"lowlat/core/market"
	"lowlat/wire/boe"
)

// The stored form of a Desk. Each struct is written field by field, little-endian, with no padding.
// Nothing here may change without a new storedVersion and a reader for the old.
//
//	storedDesk; the killed firms; a scope for each lockout; for each port a storedPort and its storedOrders, oldest first, each followed
//	by a storedExtras and a storedRevision if it has them; then the core's snapshot.
const storedVersion = 1

type storedDesk struct {
	Version                 uint32
	LastOrderID, LastExecID uint64
	DayStart                int64
	Digest                  uint32
	Ports, Killed, Lockouts uint32
	Feed                    storedFeed
}

type storedFeed struct {
	Open     bool
	Sequence uint32
	Second   int64
	Queued   uint64
}

type storedPort struct {
	Port               Port
	Sequence, Received uint32
	Connected, Barred  bool
	Login              [loginBytes]byte // the Data of its last Login
	Orders, NewSymbols uint32
	Rate, PurgeRate    meter
	LastPurge          purge
}

type storedOrder struct {
	CoreID                            core.OrderID
	ClOrdID                           boe.ClOrdID
	OrderID                           uint64
	Modifies                          uint16
	Qty, Leaves                       market.Qty
	Side                              boe.Side
	OrdType                           boe.OrdType
	TimeInForce                       boe.TimeInForce
	Capacity                          boe.Capacity
	Display                           boe.Display
	Routing                           byte
	ExecInst                          boe.ExecInst
	Liquidity                         boe.Liquidity
	Class                             core.Class
	Symbol                            market.Symbol
	Price, WorkingPrice, DisplayPrice market.Price
	ClearingFirm, ClearingAccount     [4]byte
	Account                           [16]byte
	HasExtras, Modifying              bool
	Shown                             shown
}

type storedExtras struct {
	PegDifference, StopPx market.Price
	ExpireTime            int64
	MinQty, MaxFloor      market.Qty
	DiscretionAmount      int16
	ExDestination, Dark   byte
	PreventMatch          [3]byte
	EchoText              [64]byte
	SymbolSfx             [8]byte
	RoutStrategy          [6]byte
	RouteDeliveryMethod   [3]byte
	LocateBroker          [4]byte
	RiskGroupID           uint16
}

type storedRevision struct {
	ClOrdID       boe.ClOrdID
	Side          boe.Side
	OrdType       boe.OrdType
	Price, StopPx market.Price
	MaxFloor      market.Qty
}
