package desk

import (
	"hash/crc32"

	"lowlat/core"
	"lowlat/wire/boe"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Digest sums up every sequenced message so far. A replay of the Inputs that gives another has gone astray.
func (d *Desk) Digest() uint32 {
	if d.undigested != nil {
		d.digest, d.undigested = crc32.Update(d.digest, castagnoli, d.undigested.Data[:d.undigested.Len]), nil
	}
	return d.digest
}

// SkipDigest spares a Desk that is not journalled the cost of its Digest.
func (d *Desk) SkipDigest() { d.noDigest = true }

// Redirect sends the outputs of later Inputs elsewhere.
func (d *Desk) Redirect(outbox Outbox) { d.outbox = outbox }

// Commit does nothing: a Desk alone keeps no journal.
func (*Desk) Commit() {}

// Reject answers an order message with a rejection, and changes nothing, so the Input need not be journalled.
func (d *Desk) Reject(in *Input, text string) {
	if now := d.now; !d.ports[in.Port].barred && d.request.decode(in.Data[:min(in.Len, MaxInputBytes)]) == nil {
		d.now = in.Time
		d.request.modify.Optional.CancelOrigOnReject = 0
		d.dispatch(in, refusal{reason: boe.ReasonAdmin, text: text})
		d.now = now
	}
}

// Session is what the gateway must know of a port after a restart.
type Session struct {
	Port                   Port
	Username, SessionSubID [4]byte
	Received               uint32 // the member's highest sequence number
	Connected              bool
}

// Sessions lists the ports that have ever logged in.
func (d *Desk) Sessions() (sessions []Session) {
	for i := range d.ports {
		if p := &d.ports[i]; p.known {
			sessions = append(sessions, Session{Port(i), p.username, p.sessionSubID, p.received, p.connected})
		}
	}
	return sessions
}

// Core is for looking at. Only the Desk may apply commands to it.
func (d *Desk) Core() *core.Engine { return d.engine }

// A Watcher sees each command and its events before the Desk acts on them.
type Watcher func(*core.Command, []core.Event)

// Watch sets the one Watcher. The events of a command that outgrow the Desk's room come in parts, with a nil command for all but the last.
func (d *Desk) Watch(watcher Watcher) { d.watcher = watcher }

// Owner tells whose an order is. It serves for any order of the events that a Watcher is seeing.
// The OrderID is an earlier order's, or zero, until the order has been acknowledged; LastOrderID plus 1 is the next.
func (d *Desk) Owner(id core.OrderID) (_ Session, _ boe.ClOrdID, orderID uint64) {
	o := d.orders.named(id)
	p := &d.ports[o.port]
	return Session{o.port, p.username, p.sessionSubID, p.received, p.connected}, o.clOrdID, o.orderID
}

// LastIDs gives the newest OrderID and ExecID.
func (d *Desk) LastIDs() (orderID, execID uint64) { return d.lastOrderID, d.lastExecID }
