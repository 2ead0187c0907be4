package desk

import (
	"lowlat/core/market"
	"lowlat/wire/boe"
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
	Firm           [4]byte     // the Username if zero
	DefaultDisplay boe.Display // for an order without a DisplayIndicator; sliding if zero
	DefaultRouting byte        // for an order without a RoutingInst; routable if zero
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
}

// KillInput makes in the Kill that turns a firm's kill switch on or off.
func KillInput(in *Input, firm [4]byte, on bool) {
	in.Kind, in.Port, in.Len = Kill, 0, 5
	if copy(in.Data[:], firm[:]); on {
		in.Data[4] = 1
	} else {
		in.Data[4] = 0
	}
}
