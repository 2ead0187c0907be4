package fix

// indexed is the number of tags, from 0, that are found without a search.
const indexed = 10_000

// Field is one TAG=VALUE of a Message.
type Field struct {
	Tag      Tag
	from, to int32
	Repeated bool // a later field has the same tag
}

// Message is the fields of one message, and refers to its bytes. It is large, and is meant to be used again.
type Message struct {
	Fields []Field
	Type   Type // zero if it has more than one character
	// Fault is the first field that has no value, a tag that cannot be, or a wrong length.
	Fault Fault

	frame []byte
	first [indexed]int32 // by tag, the place of its first field plus one
}

// dataOf gives the field that may hold any byte, for the field that comes before it with its length.
func dataOf(length Tag) Tag {
	switch length {
	case 90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445:
		return length + 1
	case 93:
		return 89
	}
	return 0
}

// Parse takes a message from Split.
func (m *Message) Parse(frame []byte) error {
	for _, f := range m.Fields {
		if uint32(f.Tag) < indexed {
			m.first[f.Tag] = 0
		}
	}
	m.Fields, m.Type, m.Fault, m.frame = m.Fields[:0], 0, Fault{}, frame
	data := Tag(0) // that may come next
	for at := 0; at < len(frame); {
		tag, from := tagAt(frame, at)
		if from == 0 {
			return ErrField
		}
		to := from
		for frame[to] != SOH { // the frame ends with one
			to++
		}
		if data != 0 && tag == data {
			to = m.endOfData(from, to)
		}
		if to < 0 {
			return ErrDataLength
		}
		m.add(Field{Tag: tag, from: int32(from), to: int32(to)})
		data, at = dataOf(tag), to+1
	}
	if len(m.Fields) < 4 || m.Fields[2].Tag != MsgType {
		return ErrField
	}
	if name := m.Value(m.Fields[2]); len(name) == 1 {
		m.Type = Type(name[0])
	}
	return nil
}

// tagAt gives where the value begins, or 0 if there is no tag. A negative one is read, so that it can be rejected by name.
func tagAt(frame []byte, at int) (tag Tag, from int) {
	sign := Tag(1)
	if frame[at] == '-' {
		sign, at = -1, at+1
	}
	end := at
	for ; frame[end]-'0' <= 9 && tag < 1e8; end++ {
		tag = tag*10 + Tag(frame[end]-'0')
	}
	if end == at || frame[end] != '=' {
		return 0, 0
	}
	return sign * tag, end + 1
}

// endOfData goes by the length in the field before, and gives -1 if that runs past the body.
func (m *Message) endOfData(from, firstSOH int) int {
	before := m.Fields[len(m.Fields)-1]
	length, isNumber := Number(m.Value(before))
	switch end := from + int(length); {
	case isNumber && end >= len(m.frame)-trailerBytes:
		return -1
	case isNumber && m.frame[end] == SOH:
		return end
	}
	m.Fault.note(before.Tag, WrongFormat, "is not the length of the next field")
	return firstSOH
}

func (m *Message) add(f Field) {
	switch {
	case f.Tag <= 0:
		m.Fault.note(f.Tag, InvalidTag, "is not a tag")
	case f.from == f.to:
		m.Fault.note(f.Tag, NoValue, "has no value")
	}
	m.Fields = append(m.Fields, f)
	switch {
	case uint32(f.Tag) >= indexed:
	case m.first[f.Tag] == 0:
		m.first[f.Tag] = int32(len(m.Fields))
	default:
		m.Fields[m.first[f.Tag]-1].Repeated = true
	}
}

// Find gives the first field with a tag.
func (m *Message) Find(tag Tag) (f Field, found bool) {
	if uint32(tag) < indexed {
		if m.first[tag] == 0 {
			return Field{}, false
		}
		return m.Fields[m.first[tag]-1], true
	}
	for _, other := range m.Fields {
		if other.Tag == tag && found {
			f.Repeated = true
		} else if other.Tag == tag {
			f, found = other, true
		}
	}
	return f, found
}

// Has reports whether a field has the tag.
func (m *Message) Has(tag Tag) bool {
	_, found := m.Find(tag)
	return found
}

// Value gives a field's bytes.
func (m *Message) Value(f Field) []byte { return m.frame[f.from:f.to] }

// Get gives the value of the first field with a tag. It is empty if there is none.
func (m *Message) Get(tag Tag) []byte {
	f, _ := m.Find(tag)
	return m.Value(f)
}

// Flag reports whether a tag is Y.
func (m *Message) Flag(tag Tag) bool { return string(m.Get(tag)) == "Y" }
