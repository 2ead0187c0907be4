package fix

import "slices"

// lastStandardTag is the highest that FIX 4.2 defines.
const lastStandardTag = 446

// traits are what FIX 4.2 says of a tag, whatever the message.
type traits uint8

const (
	header traits = 1 << iota
	trailer
	givesLength // of the field after it
)

var standardTraits = func() (of [lastStandardTag + 1]traits) {
	for _, tag := range []Tag{8, 9, 35, 49, 56, 115, 128, 90, 91, 34, 50, 142, 57, 143, 116, 144, 129, 145, 43, 97, 52, 122, 212, 213, 347, 369, 370} {
		of[tag] = header
	}
	of[93], of[89], of[CheckSum] = trailer, trailer, trailer
	for tag := range Tag(len(of)) {
		if dataOf(tag) != 0 {
			of[tag] |= givesLength
		}
	}
	return of
}()

func traitsOf(tag Tag) traits {
	if uint32(tag) > lastStandardTag {
		return 0
	}
	return standardTraits[tag]
}

func (t Tag) inBody() bool { return traitsOf(t)&(header|trailer) == 0 }

var requiredHeader = [...]Tag{MsgSeqNum, SenderCompID, TargetCompID, SendingTime}

// sessionBodies gives each session message's tags: those that must be whole numbers, and the others that it may have.
var sessionBodies = [128]struct{ numbers, others []Tag }{
	Heartbeat:     {nil, []Tag{TestReqID}},
	TestRequest:   {nil, []Tag{TestReqID}},
	ResendRequest: {[]Tag{BeginSeqNo, EndSeqNo}, nil},
	Reject:        {nil, []Tag{RefSeqNum, RefTagID, RefMsgType, SessionRejectReason, Text, 354, 355}},
	SequenceReset: {[]Tag{NewSeqNo}, []Tag{GapFillFlag}},
	Logout:        {nil, []Tag{Text, 354, 355}},
	Logon:         {[]Tag{HeartBtInt}, []Tag{EncryptMethod, 95, 96, ResetSeqNumFlag, 383, 384, RefMsgType, 385, 553, Password}},
}

// orderGroups are the repeating groups of an order, each as its count and the tag that begins an entry.
var orderGroups = [...][2]Tag{{78, 79}, {386, 336}}

// Check finds what FIX 4.2 itself has against a message. Unless it is strict, it lets pass what cannot be
// misread and would cost a request: an optional header tag in the body, and a stray tag on a session message that asks for something.
func (m *Message) Check(strict bool) Fault {
	if m.Fault.Exists() {
		return m.Fault
	}
	for _, tag := range requiredHeader {
		if m.first[tag] == 0 {
			return m.Require(tag)
		}
	}
	if m.irregular {
		if f := m.checkOrderOfFields(strict); f.Exists() {
			return f
		}
	}
	switch {
	case m.Type.OfSession():
		return m.checkSessionBody(strict || m.Type == Heartbeat)
	case m.Type != NewOrder && m.Type != ReplaceRequest:
		return m.checkType()
	}
	var f Fault
	for _, group := range orderGroups {
		if m.first[group[0]] != 0 {
			f = f.Or(m.checkGroup(group[0], group[1]))
		}
	}
	return f
}

// Require gives the fault of a message that lacks a tag.
func (m *Message) Require(tag Tag) Fault {
	if m.Has(tag) {
		return Fault{}
	}
	return Fault{Tag: tag, Reason: Missing, Text: "is required"}
}

// RepeatedFault is that of a tag that comes twice.
func RepeatedFault(tag Tag) Fault {
	return Fault{Tag: tag, Reason: Repeated, Text: "appears more than once"}
}

func (m *Message) checkOrderOfFields(strict bool) Fault {
	inBody := false
	for _, f := range m.Fields {
		switch {
		case f.Tag.inBody():
			inBody = true
		case f.Repeated:
			return RepeatedFault(f.Tag)
		case traitsOf(f.Tag)&header != 0 && inBody && (strict || slices.Contains(requiredHeader[:], f.Tag)):
			return Fault{Tag: f.Tag, Reason: OutOfOrder, Text: "is out of order: the header must come before the body"}
		}
	}
	return Fault{}
}

// checkType takes the MsgTypes of FIX 4.2, and those that it leaves to users.
func (m *Message) checkType() Fault {
	switch t := m.Type; {
	case '0' <= t && t <= '9', 'A' <= t && t <= 'Z' && t != 'I' && t != 'O', 'a' <= t && t <= 'm', m.Get(MsgType)[0] == 'U':
		return Fault{}
	}
	return Fault{Tag: MsgType, Reason: InvalidType, Text: "is not a MsgType of FIX 4.2"}
}

func (m *Message) checkSessionBody(whole bool) (f Fault) {
	tags := &sessionBodies[m.Type]
	if m.Type == TestRequest {
		f = m.Require(TestReqID)
	}
	for _, tag := range tags.numbers {
		f = f.Or(m.Require(tag))
		if _, isNumber := Number(m.Get(tag)); !isNumber {
			f.note(tag, WrongFormat, "is not a whole number")
		}
	}
	for _, field := range m.Fields {
		switch tag := field.Tag; {
		case tag == PossDupFlag || tag == GapFillFlag || tag == ResetSeqNumFlag:
			if value := string(m.Value(field)); value != "Y" && value != "N" {
				f.note(tag, WrongFormat, "is not Y or N")
			}
		case !tag.inBody():
		case slices.Contains(tags.numbers, tag) || slices.Contains(tags.others, tag):
			if field.Repeated && m.Type != Logon { // which has a repeating group
				f = f.Or(RepeatedFault(tag))
			}
		case whole && tag > lastStandardTag:
			f.note(tag, InvalidTag, "is not a tag of FIX 4.2")
		case whole:
			f.note(tag, NotForType, "is not defined for this MsgType")
		}
	}
	return f
}

func (m *Message) checkGroup(count, first Tag) Fault {
	stated, isNumber := Number(m.Get(count))
	for _, f := range m.Fields {
		if f.Tag == first {
			stated--
		}
	}
	if !isNumber || stated != 0 {
		return Fault{Tag: count, Reason: WrongGroupLen, Text: "is not the number of entries in its group"}
	}
	return Fault{}
}
