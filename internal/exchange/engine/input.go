package engine

import (
	"lowlat/core"
	"lowlat/internal/exchange"
)

// InputKind says what an Input carries.
type InputKind uint8

// The inputs. They are stored, so a new kind goes last.
const (
	Login      InputKind = iota + 1 // a member has connected
	Order                           // Data is a member's message about orders, in the version of BOE that its port logged in with
	Refuse                          // as Order, but it arrived during replay and is to be rejected
	Disconnect                      // the member has gone
	Steer                           // news of the market, from no port
	Tick                            // only Time has passed
	EndDay                          // every order expires
	StartDay                        // sequence numbers restart; no member may be connected
	Kill                            // a firm's kill switch
	Scripted                        // a script's order, cancel or replace
	FIX                             // Data is a record of package fixcodec
)

// MaxInputBytes holds the longest order message, and the longest body of a FIX message to a member.
const MaxInputBytes = 752

// Input is one record of the log, and one slot of a ring to the matching thread.
// A member's message is kept as it came, for its codec. Any other request is as Encode writes it.
type Input struct {
	Kind InputKind
	Port exchange.Port
	Len  uint16
	Time int64 // Unix nanoseconds, stamped by the matching thread
	Data [MaxInputBytes]byte
}

// OutputKind says what an Output carries.
type OutputKind uint8

// The outputs.
const (
	Sequenced    OutputKind = iota + 1 // Data is one or more frames to send, and to keep for replay
	Unsequenced                        // Data is a frame to send if the member is connected
	LoggedIn                           // answers Login: all that the port was sent before it is now out
	Disconnected                       // answers Disconnect, after the cancels that it caused
	Violation                          // the member's frame was malformed; Data is a text that says how
	DayStarted                         // answers StartDay, for every port
	Numbered                           // Data is a FIX session's sequence numbers
	Warning                            // Data is a text about the member, for the log
)

// MaxOutputBytes holds the longest reply, or fifteen plain ones.
const MaxOutputBytes = 756

// Output is one slot of the ring from the matching thread to the gateway.
type Output struct {
	Kind OutputKind
	Port exchange.Port
	Len  uint16
	Last uint32 // the sequence number of the last Sequenced frame
	Data [MaxOutputBytes]byte
}

// Outbox takes the outputs of a State, in order.
type Outbox interface {
	// Next gives the slot to fill, waiting for room if it must. The slot is complete by the next call, or the State's next Commit.
	Next() *Output
	// Away takes what the market outside must know: every event about a child, each VenueFault and Deferred,
	// and the adder's Filled of each trade. The event is valid only during the call.
	Away(*core.Event)
}
