package fix

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// indexed is the number of tags, from 0, that can be asked for by Find, Has and Get. Higher ones are only among the Fields.
const indexed = 10_000

// Field is one TAG=VALUE of a Message.
type Field struct {
	Tag       Tag
	from, to  int32
	Repeated  bool // a later field has the same tag
	Printable bool // its value is ASCII 32 to 126
}

// Message is the fields of one message, and refers to its bytes. It is large, and is meant to be used again.
type Message struct {
	Fields []Field
	Type   Type // zero if it has more than one character
	// Fault is the first field that has no value, a tag that cannot be, or a wrong length.
	Fault Fault

	irregular bool // a tag repeats, or one of the header comes after the body has begun
	frame     []byte
	first     [indexed]int32 // by tag, the place of its first field plus one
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
	m.Fields, m.Type, m.Fault, m.irregular, m.frame = m.Fields[:0], 0, Fault{}, false, frame
	if err := m.readFields(frame); err != nil {
		return err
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

func (m *Message) readFields(frame []byte) error {
	before, inBody := traits(0), false
	for at := 0; at < len(frame); {
		tag, from := tagAt(frame, at)
		if from == 0 {
			return ErrField
		}
		to := firstUnprintable(frame, from)
		printable := frame[to] == SOH
		if !printable {
			to += bytes.IndexByte(frame[to:], SOH) // the frame ends with one
		}
		if before&givesLength != 0 && tag == dataOf(m.Fields[len(m.Fields)-1].Tag) {
			to, printable = m.endOfData(from, to), false
		}
		if to <= from || tag <= 0 {
			if to < 0 {
				return ErrDataLength
			}
			m.noteUnreadable(tag)
		}
		before, at = traitsOf(tag), to+1
		m.irregular = m.irregular || inBody && before&header != 0
		inBody = inBody || before&(header|trailer) == 0
		m.Fields = append(m.Fields, Field{Tag: tag, from: int32(from), to: int32(to), Printable: printable})
		switch {
		case uint32(tag) >= indexed:
		case m.first[tag] == 0:
			m.first[tag] = int32(len(m.Fields))
		default:
			m.Fields[m.first[tag]-1].Repeated, m.irregular = true, true
		}
	}
	return nil
}

func (m *Message) noteUnreadable(tag Tag) {
	if tag <= 0 {
		m.Fault.note(tag, InvalidTag, "is not a tag")
	}
	m.Fault.note(tag, NoValue, "has no value")
}

// firstUnprintable looks at eight bytes at a time. A borrow or a carry can only spoil the bytes after the one that is found.
func firstUnprintable(frame []byte, at int) int {
	const ones = 0x0101_0101_0101_0101
	for ; at+8 <= len(frame); at += 8 {
		word := binary.LittleEndian.Uint64(frame[at:])
		if found := ((word - ' '*ones) | (word + ones) | word) & (0x80 * ones); found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for frame[at]-' ' <= '~'-' ' {
		at++
	}
	return at
}

// Find gives the first field with a tag, or one whose Tag is 0.
func (m *Message) Find(tag Tag) Field {
	if at := m.first[tag]; at != 0 {
		return m.Fields[at-1]
	}
	return Field{}
}

// Has reports whether a field has the tag.
func (m *Message) Has(tag Tag) bool { return m.first[tag] != 0 }

// Value gives a field's bytes.
func (m *Message) Value(f Field) []byte { return m.frame[f.from:f.to] }

// Get gives the value of the first field with a tag. It is empty if there is none.
func (m *Message) Get(tag Tag) []byte { return m.Value(m.Find(tag)) }

// Flag reports whether a tag is Y.
func (m *Message) Flag(tag Tag) bool { return string(m.Get(tag)) == "Y" }
