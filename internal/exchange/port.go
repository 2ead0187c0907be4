package exchange

import (
	"cmp"
	"math"

	"lowlat/arena"
	"lowlat/core"
)

// Port numbers a member's session, from 0.
type Port uint16

// The two highest numbers stand for no one port.
const (
	AnyPort      Port = math.MaxUint16 // in a Login: the first that is free
	OperatorPort Port = AnyPort        // in a request about an order: a script's, which needs no Login

	MaxPorts = int(AnyPort)
)

// Name tells one session from another. It is stored in this order.
type Name struct{ SessionSubID, Username [4]byte }

func (n Name) String() string { return trim(n.Username[:]) + "/" + trim(n.SessionSubID[:]) }

// Member is all that a Login says. It is stored field by field.
type Member struct {
	Name
	Options [OptionBytes]byte // what the session has asked of its codec; the exchange only keeps them
	Profile
}

// OptionBytes is the room for a session's options.
const OptionBytes = 250

// Session is what outlives a member's connection. Its Firm is never zero.
type Session struct {
	Sent           uint32 // numbered reports today
	Received       uint32 // the member's highest number today
	Open           uint32 // orders
	oldest, newest arena.Index
	nextRevoked    arena.Index // zero but during eachOrder
	newSymbols     uint32      // that its orders brought into being today
	barred         bool
	Known          bool // it has logged in, at any time
	Connected      bool
	Killed         bool // its firm is
	rate           meter
	Member

	lastPurge purge
	purgeRate meter // of purges like the last
}

func (x *Exchange) login(r *Request) {
	number := r.Port
	if number == AnyPort {
		number = x.freePort()
	}
	if number == AnyPort {
		return
	}
	noted := x.ports[number].ByOrderID
	x.admit(number, r.Member)
	if !noted {
		x.noteIDs(&x.ports[number])
	}
	x.noteProfiles()
	x.tell(LoggedIn, number)
}

// freePort gives AnyPort if there is none.
func (x *Exchange) freePort() Port {
	for i := range x.ports {
		if !x.ports[i].Known {
			return Port(i)
		}
	}
	return AnyPort
}

func (x *Exchange) admit(number Port, member *Member) {
	p := &x.ports[number]
	p.Member, p.Known, p.Connected, p.barred = *member, true, true, false
	p.Firm = cmp.Or(p.Firm, p.Username)
	_, p.Killed = x.findKilled(p.Firm)
}

func (x *Exchange) noteProfiles() {
	x.drops, x.restating = x.drops[:0], false
	for i := range x.ports {
		p := &x.ports[i]
		x.restating = x.restating || p.RestateRepricing
		if p.DropCopy {
			x.drops = append(x.drops, Port(i))
		}
	}
}

func (x *Exchange) disconnect(number Port) {
	p := &x.ports[number]
	p.Connected = false
	if !p.KeepOrdersOnDisconnect {
		x.revokeAll(p)
	}
	x.tell(Disconnected, number)
}

func (x *Exchange) revokeAll(p *Session) {
	x.eachOrder(p, func(o *Order) { x.cancelOrder(o, core.Revoke) })
}

// eachOrder goes oldest first. One cancel can move the market and so finish any of the
// port's other orders, which is why the cursor is the port's: finish moves it along.
func (x *Exchange) eachOrder(p *Session, visit func(*Order)) {
	p.nextRevoked = p.oldest
	for p.nextRevoked != 0 {
		o := x.orders.at(p.nextRevoked)
		p.nextRevoked = o.newer
		visit(o)
	}
}
