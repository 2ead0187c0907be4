package exchange

import "lowlat/core"

// Scripts' orders belong to two sessions, which share their ClOrdIDs. The second has those with core.MinEach.
var (
	operatorMain = Name{Username: OperatorUsername, SessionSubID: [4]byte([]byte("MAIN"))}
	operatorEach = Name{Username: OperatorUsername, SessionSubID: [4]byte([]byte("EACH"))}
)

// OperatorSessions is the most ports that scripts take.
const OperatorSessions = 2

// OperatorUsername is that of the sessions of scripts. No member can log in under it.
var OperatorUsername = [4]byte([]byte("#API"))

var noSessionFree = invalid("no room for the operator's session: all are taken")

// OperatorRequest makes the request for a script's command. The ClOrdID names its order, if it is about one, and a replace keeps that.
func OperatorRequest(id ClOrdID, c *core.Command) Request {
	r := Request{Action: News, Command: *c}
	switch c.Verb {
	case core.Enter:
		r.Action = Enter
	case core.Cancel, core.Revoke:
		r.Action = Cancel
	case core.Replace:
		r.Action = Replace
	default:
		return r
	}
	r.Port, r.ClOrdID, r.OrigClOrdID = OperatorPort, id, id
	return r
}

// seatOperator gives a script's request its port, and reports whether there is one.
func (x *Exchange) seatOperator(r *Request) bool {
	id, name := &r.OrigClOrdID, operatorMain
	if r.Action == Enter {
		id = &r.ClOrdID
	}
	if o := x.OperatorOrder(id); o != nil {
		name = x.ports[o.Port].Name
	} else if r.Action == Enter && r.Command.Instructions.Has(core.MinEach) {
		name = operatorEach
	}
	r.Port = x.portOf(name)
	if r.Port == AnyPort {
		return false
	}
	x.admit(r.Port, &Member{Name: name, Profile: Profile{
		Settings: Settings{KeepOrdersOnDisconnect: true},
		Firm:     Firm{'A', 'P', 'I'}, ListedOnly: r.ListedOnly, StableIDs: true, Protocol: Operator,
	}})
	r.MPID = x.ports[r.Port].Firm
	return true
}

// portOf gives a session's port, or else a free one, or else AnyPort.
func (x *Exchange) portOf(name Name) Port {
	for i := range x.ports {
		if p := &x.ports[i]; p.Known && p.Name == name {
			return Port(i)
		}
	}
	return x.freePort()
}

// OperatorOrder finds the open order of a script by its ClOrdID, or gives nil.
func (x *Exchange) OperatorOrder(id *ClOrdID) *Order {
	for i := range x.ports {
		if x.ports[i].Username != OperatorUsername {
			continue
		}
		if o := x.Find(Port(i), id); o != nil {
			return o
		}
	}
	return nil
}
