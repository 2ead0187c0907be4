package desk

import (
	"cmp"
	"encoding/binary"

	"lowlat/arena"
	"lowlat/core"
	"lowlat/wire/boe"
)

// The replies about orders have consecutive types.
const (
	firstReply = boe.TypeOrderAcknowledgment
	replyTypes = boe.TypeTradeCancelOrCorrect - firstReply + 1

	// purgeReturns is the place after theirs, for the return fields of Purge Rejected.
	purgeReturns = replyTypes
)

// port is what outlives a member's connection.
type port struct {
	sequence         uint32 // of the last sequenced message
	received         uint32 // the member's highest
	known, connected bool
	oldest, newest   arena.Index
	nextRevoked      arena.Index // zero but during eachOrder
	open             uint32      // orders
	newSymbols       uint32      // that its orders brought into being today
	rate             meter
	firm             [4]byte
	killed           bool // its firm is
	barred           bool // it sent a malformed frame and has not logged in since
	username         [4]byte
	sessionSubID     [4]byte
	returns          [purgeReturns + 1]boe.Bitfields
	profile          Profile
	login            [loginBytes]byte
	lastPurge        purge
	purgeRate        meter // of purges like the last
}

// A Login's Data is SessionSubID, Username, and for each reply type a count and room for the bitfields; then the Profile, and zeros.
const (
	loginNameBytes   = 8
	loginReturnBytes = 1 + boe.MaxBitfields
	loginProfileAt   = loginNameBytes + int(purgeReturns+1)*loginReturnBytes
	loginBytes       = MaxInputBytes - 48
)

// LoginInput makes in the Login of an accepted request. Inputs may be stored, so the password is left out.
func LoginInput(in *Input, port Port, request *boe.LoginRequest, profile *Profile) {
	in.Kind, in.Port, in.Len = Login, port, uint16(loginBytes)
	clear(in.Data[:loginBytes])
	copy(in.Data[0:], request.SessionSubID[:])
	copy(in.Data[4:], request.Username[:])
	var scratch [256]byte
	for i := range purgeReturns + 1 {
		t := firstReply + i
		if i == purgeReturns {
			t = boe.TypePurgeRejected
		}
		bitfields, place := request.ReturnBitfields(t), loginReturn(in.Data[:], i)
		place[0] = byte(copy(place[1:], bitfields.AppendBytes(scratch[:0])))
	}
	if _, err := binary.Encode(in.Data[loginProfileAt:loginBytes], binary.LittleEndian, profile); err != nil {
		panic(err) // a Profile has outgrown its room
	}
}

func loginReturn(data []byte, i boe.Type) []byte {
	return data[loginNameBytes+int(i)*loginReturnBytes:][:loginReturnBytes]
}

func (d *Desk) login(in *Input) {
	p := &d.ports[in.Port]
	p.take((*[loginBytes]byte)(in.Data[:]))
	_, p.killed = d.findKilled(p.firm)
	p.barred, p.connected = false, true
	d.noteProfiles()
	d.output(LoggedIn, in.Port)
}

func (d *Desk) noteProfiles() {
	d.noteDrops()
	d.restating = false
	for i := range d.ports {
		d.restating = d.restating || d.ports[i].profile.RestateRepricing
	}
}

// take reads a Login's Data.
func (p *port) take(login *[loginBytes]byte) {
	p.known, p.login, p.sessionSubID, p.username = true, *login, [4]byte(login[0:]), [4]byte(login[4:])
	for i := range purgeReturns + 1 {
		place := loginReturn(login[:], i)
		p.returns[i] = boe.RawBitfields(place[1:][:min(place[0], boe.MaxBitfields)]...)
	}
	_, _ = binary.Decode(login[loginProfileAt:], binary.LittleEndian, &p.profile) // any bytes will do, and there are enough
	if p.profile.DefaultDisplay == boe.DisplayPortDefault {
		p.profile.DefaultDisplay = 0
	}
	p.firm = cmp.Or(p.profile.Firm, p.username)
}

func (d *Desk) disconnect(number Port) {
	p := &d.ports[number]
	if p.connected = false; !p.profile.KeepOrdersOnDisconnect {
		d.revokeAll(p)
	}
	d.output(Disconnected, number)
}

func (d *Desk) revokeAll(p *port) {
	d.eachOrder(p, func(o *order) { d.cancelOrder(o, core.Revoke) })
}

// eachOrder goes oldest first. One cancel can move the market and so finish any of the
// port's other orders, which is why the cursor is the port's: finish moves it along.
func (d *Desk) eachOrder(p *port, visit func(*order)) {
	for p.nextRevoked = p.oldest; p.nextRevoked != 0; {
		o := d.orders.at(p.nextRevoked)
		p.nextRevoked = o.newer
		visit(o)
	}
}

// bar stops taking a port's orders. What follows a malformed frame cannot be trusted.
func (d *Desk) bar(number Port, cause error) {
	d.ports[number].barred = true
	out := d.output(Violation, number)
	out.Len = uint16(copy(out.Data[:], cause.Error()))
}

// output takes the next slot, with no Data yet.
func (d *Desk) output(kind OutputKind, number Port) *Output {
	d.Digest()
	out := d.outbox.Next()
	out.Kind, out.Port, out.Len = kind, number, 0
	if kind == Sequenced && !d.noDigest {
		d.undigested = out
	}
	return out
}
