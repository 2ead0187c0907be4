package load

import (
	"lowlat/wire/boe"
	"lowlat/wire/client"
)

// Protocol is what a run speaks.
type Protocol uint8

// The protocols of order entry.
const (
	BOE Protocol = iota
	BOE3
	FIX
)

// A conversation is a session in one protocol. The generator knows no more of the protocols than this.
type conversation interface {
	// request buffers a message. The order has the message's own ID, and target is the order to cancel or modify.
	request(v verb, target boe.ClOrdID, order client.Order) error
	Flush() error
	// reply reads only if nothing is Buffered, and gives io.EOF after a Logout.
	reply() (reply, error)
	Buffered() bool
	Logout() error
	Close() error
}

// reply is what a message from the exchange means to the tally. It is valid until the next.
type reply struct {
	outcome outcome
	verb    verb   // that it answers
	id      []byte // the ClOrdID: for a cancel, its target's
	text    []byte // of a reject, perhaps padded with NUL
}

type outcome uint8

const (
	unasked outcome = iota // such as a restatement, or the cancel of the rest of an IOC order
	accepted
	rejected
	filled
)
