package desk

import "lowlat/core"

// Port numbers a member's session, a Username and SessionSubID, from 0. The gateway assigns it.
type Port uint16

// InputKind says what an Input carries.
type InputKind uint8

// The inputs. They are stored, so a new kind goes last.
const (
	Login      InputKind = iota + 1 // a member has connected; see LoginInput
	Order                           // Data is a New Order, Cancel Order, Modify Order or Purge Orders frame
	Refuse                          // as Order, but it arrived during replay and is to be rejected
	Disconnect                      // the member has gone
	Steer                           // news of the market, from no port; see SteerInput
	Tick                            // only Time has passed; see Desk.Due
	EndDay                          // every order expires
	StartDay                        // sequence numbers restart; no member may be connected
	Kill                            // see KillInput
)

// MaxInputBytes holds the longest valid order message.
const MaxInputBytes = 368

// Input is one slot of a ring to the matching thread.
type Input struct {
	Kind InputKind
	Port Port
	Len  uint16
	Time int64 // Unix nanoseconds, stamped by the matching thread
	Data [MaxInputBytes]byte
}

// OutputKind says what an Output carries.
type OutputKind uint8

// The outputs.
const (
	Sequenced    OutputKind = iota + 1 // Data is a frame to send, and to keep for replay
	Unsequenced                        // Data is a frame to send if the member is connected
	LoggedIn                           // answers Login: all that the port was sent before it is now out
	Disconnected                       // answers Disconnect, after the cancels that it caused
	Violation                          // the member's frame was malformed; Data is a text that says how
	DayStarted                         // answers StartDay, for every port
)

// MaxOutputBytes holds the longest reply with every return field.
const MaxOutputBytes = 442

// Output is one slot of the ring from the matching thread to the gateway.
type Output struct {
	Kind OutputKind
	Port Port
	Len  uint16
	Data [MaxOutputBytes]byte
}

// Outbox takes the desk's outputs, in order.
type Outbox interface {
	// Next gives the slot to fill, waiting for room if it must. The slot is complete by the
	// next call, or when Desk.Apply returns.
	Next() *Output

	// Away takes what the market outside must know: every event about a child, each VenueFault,
	// and the adder's Filled of each trade. The event is valid only during the call.
	Away(*core.Event)
}
