package exchange

import (
	"bytes"
	"encoding/binary"

	"lowlat/core"
	"lowlat/core/market"
)

// Action says what a Request asks for.
type Action uint8

// Every Request has a Time. Each action reads the other fields that are named beside it.
const (
	Tick       Action = iota // only time has passed; see Exchange.Due
	Login                    // Port, or AnyPort for a session that is new; Member. If no port is free, nothing is told
	Disconnect               // Port

	// These come from a Port, and have Sequence and Fault.
	Enter      // ClOrdID, Command but for its ID, MPID, Echo, Account, Extras, Root, Lift
	Cancel     // OrigClOrdID; ClOrdID, or zero if it has none of its own; Command.Verb, which is core.Cancel or core.Revoke
	Replace    // ClOrdID, OrigClOrdID, Command but for its ID, Echo.Side, Echo.OrdType, CancelOnReject
	Purge      // Purge
	Unreadable // the member sent what no codec could read, and is heard no more until it logs in again

	News     // Command, from core.List on; with core.Join, Scripted
	EndDay   // every order expires
	StartDay // sequence numbers restart; no member may be connected
	Kill     // Firm, On
	Recount  // Port, OrigClOrdID, Traded

	ResetRisk // Reset; it comes from a Port, as Purge does
)

// ClOrdID is a member's name for an order, padded with NUL.
type ClOrdID [20]byte

func (id ClOrdID) String() string { return trim(id[:]) }

// Set copies in two moves that do not overlap. Go's own two do, and the next read of the copy then stalls until both have landed.
func (id *ClOrdID) Set(from *ClOrdID) {
	*(*[16]byte)(id[:]) = [16]byte(from[:])
	*(*[4]byte)(id[16:]) = [4]byte(from[16:])
}

func (id *ClOrdID) equals(other *ClOrdID) bool {
	le := binary.LittleEndian
	return le.Uint64(id[:])^le.Uint64(other[:])|(le.Uint64(id[8:])^le.Uint64(other[8:]))|uint64(le.Uint32(id[16:])^le.Uint32(other[16:])) == 0
}

func trim(text []byte) string { return string(bytes.TrimRight(text, "\x00")) }

// Request is one input to the Exchange, whichever protocol brought it.
type Request struct {
	Action   Action
	Port     Port
	Sequence uint32 // the member's number for it, or 0
	Time     int64  // Unix nanoseconds
	Fault    Fault

	ClOrdID, OrigClOrdID ClOrdID
	Command              core.Command
	MPID                 Firm
	Echo                 Echo
	Lift                 Levels // of lockouts, before the order is held to them
	CancelOnReject       bool
	ListedOnly           bool          // for OperatorPort, which has no Profile of its own
	Account              *Account      // nil if the order has none
	Extras               *Extras       // likewise
	Root                 market.Symbol // the symbol as it was sent, if Extras has a suffix

	Member   *Member
	Purge    *PurgeTerms
	Reset    *ResetTerms
	Firm     Firm
	On       bool
	Scripted bool // the venue answers as soon as it is sent a child
	Traded   Traded
}

// Cancels reports whether the request is its owner's cancel of an order.
func (r *Request) Cancels(o *Order) bool {
	return r.Action == Cancel && r.Port == o.Port && r.OrigClOrdID == o.ClOrdID
}

// Fault is a codec's cause to reject a request. The exchange still counts the request, and may find a cause that comes first.
type Fault struct {
	Code Code // zero if there is no fault
	Rank Rank
	Text []byte
}

// Rank places a Fault among the exchange's own checks.
type Rank uint8

// The ranks, in the order of checking.
const (
	Untimely   Rank = iota // before the port's limit on its rate
	Misshapen              // before the order that the request names is looked for
	WrongTerms             // after that, and after the kill switch
)

// Echo is the letters that a member sent with an order. The exchange only keeps them, to be sent back.
type Echo struct {
	Side, OrdType, TimeInForce, Capacity, Display, Routing, ExecInst byte
}

// Account says whose an order is within a member's firm.
type Account struct {
	Clearing [4]byte
	Name     [16]byte
}

// Extras are the terms, as a member sent them, that most orders lack. They are stored field by field.
type Extras struct {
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
