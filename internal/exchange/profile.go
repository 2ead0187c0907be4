package exchange

import (
	"encoding/binary"

	"lowlat/core"
	"lowlat/core/market"
)

// Settings are what Cboe lets a member choose for a port. The zero Settings are Cboe's defaults.
type Settings struct {
	TrueMinQty             bool // each fill must reach MinQty
	RestateRepricing       bool // send Order Restated when a peg or a slid order moves
	KeepOrdersOnDisconnect bool
}

// Profile is what the exchange has agreed with a member for one port. It comes with each Login, and so is
// journalled. It is stored field by field, so fields are only ever added at its end. A zero limit is none.
type Profile struct {
	Settings
	Firm           Firm // the Username if zero
	DefaultDisplay byte // for an order without a DisplayIndicator; sliding if zero
	DefaultRouting byte // for an order without a RoutingInst; routable if zero
	MayPurge       bool
	ListedOnly     bool // an order cannot bring a symbol into being

	MaxOrderQty   market.Qty
	MaxNotional   market.Price // of one order; see checkSize
	MaxOpenOrders uint32
	MaxRate       uint32 // messages a second
	MaxNewSymbols uint32 // a day

	DropCopy bool // it is sent a copy of each fill of its firm, and takes no orders

	WideAccounts bool // an Account may be any of ASCII 33 to 126, as over FIX

	StableIDs bool // any modify may keep its order's ClOrdID

	Protocol Protocol // that the session speaks

	ByOrderID bool // its requests may name an order by its OrderID
	FIXSettings
}

// FIXSettings are the port settings that only FIX heeds. Each changes what a member receives.
type FIXSettings struct {
	Strict         bool // reject what contradicts its order, or strays from FIX 4.2 harmlessly
	PendingReports bool // send Pending Cancel and Pending Replace for a routed order
	DoneForDay     bool // in place of the cancel of an order that ends with the day
	AccessFee      bool // give each fill's fee
}

// Protocol tells the Listener which codec a port's events are for. The exchange treats only Operator apart.
type Protocol uint8

// The protocols. They are stored, so a new one goes last.
const (
	BOE      Protocol = iota
	Operator          // that of the sessions of scripts
	FIX
	BOE3
)

// Firm is the name of a member's firm, or of an MPID, padded with NUL.
type Firm [4]byte

func (f Firm) String() string { return trim(f[:]) }

// AsFirm gives what self-trade prevention calls a firm. An MPID of the same name is another, so that orders of different levels trade.
func (f Firm) AsFirm() core.Firm { return 'F'<<32 | core.Firm(binary.LittleEndian.Uint32(f[:])) }

// AsMPID is AsFirm for an MPID.
func (f Firm) AsMPID() core.Firm { return 'M'<<32 | core.Firm(binary.LittleEndian.Uint32(f[:])) }
