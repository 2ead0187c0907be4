package fix

import "strconv"

// Reason is a SessionRejectReason.
type Reason uint8

// The reasons. From Repeated on they are newer than FIX 4.2, so a Reject gives only their text.
const (
	InvalidTag    Reason = 0
	Missing       Reason = 1
	NotForType    Reason = 2
	NoValue       Reason = 4
	OutOfRange    Reason = 5
	WrongFormat   Reason = 6
	WrongCompID   Reason = 9
	WrongTime     Reason = 10
	InvalidType   Reason = 11
	Repeated      Reason = 13
	OutOfOrder    Reason = 14
	WrongGroupLen Reason = 16
)

// Fault is the cause of a Reject, or none if it is zero.
type Fault struct {
	Tag    Tag
	Reason Reason
	Whole  bool   // it is of the message, and has no Tag
	Text   string // it follows the words "Tag N", unless Whole
}

// Exists reports whether there is a fault.
func (f Fault) Exists() bool { return f.Text != "" }

// Or gives the fault, or the other if there is none.
func (f Fault) Or(other Fault) Fault {
	if f.Exists() {
		return f
	}
	return other
}

func (f *Fault) note(tag Tag, reason Reason, text string) {
	*f = f.Or(Fault{Tag: tag, Reason: reason, Text: text})
}

// AppendText adds the fault in words.
func (f Fault) AppendText(dst []byte) []byte {
	if !f.Whole {
		dst = append(strconv.AppendInt(append(dst, "Tag "...), int64(f.Tag), 10), ' ')
	}
	return append(dst, f.Text...)
}

// longestEcho bounds each of the member's values in a Reject.
const longestEcho = 64

// routes pairs each tag that names a third party with the one that leads back to it.
var routes = [...][2]Tag{
	{OnBehalfOfCompID, DeliverToCompID}, {OnBehalfOfSubID, DeliverToSubID}, {OnBehalfOfLocationID, DeliverToLocationID},
	{DeliverToCompID, OnBehalfOfCompID}, {DeliverToSubID, OnBehalfOfSubID}, {DeliverToLocationID, OnBehalfOfLocationID},
}

// Referring adds what a Reject and a Business Message Reject share. It must come first, since its routes belong to the header.
func (b Body) Referring(m *Message, number uint32) Body {
	for _, route := range routes {
		if party := m.Get(route[0]); len(party) <= longestEcho {
			b = b.Text(route[1], party)
		}
	}
	name := m.Get(MsgType)
	return b.Uint(RefSeqNum, uint64(number)).Text(RefMsgType, name[:min(len(name), longestEcho)])
}

// Blaming adds the rest of a Reject.
func (b Body) Blaming(f Fault) Body {
	if !f.Whole {
		b = append(strconv.AppendInt(b.tag(RefTagID), int64(f.Tag), 10), SOH)
	}
	if f.Reason < Repeated {
		b = b.Uint(SessionRejectReason, uint64(f.Reason))
	}
	return append(f.AppendText(b.tag(Text)), SOH)
}
