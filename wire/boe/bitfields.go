package boe

import (
	"fmt"
	"math/bits"
	"slices"
)

// MaxBitfields is the number of bitfield bytes that can have a bit set. Any more are zero.
const MaxBitfields = 24

const maxBits = MaxBitfields * 8

// Bitfields says which optional fields a message carries. The zero value selects none.
// A bit means one thing in a New Order, another in a Modify Order and a third in a reply.
type Bitfields struct {
	words [MaxBitfields / 8]uint64
	count uint8 // bytes on the wire, trailing zeros included
}

// Select gives the Bitfields that put the given fields in a message of type t.
func Select(t Type, fields ...Field) (Bitfields, error) {
	var b Bitfields
	for _, field := range fields {
		position := -1
		if l := types[t].layout; l != nil && field != 0 {
			position = slices.Index(l.fields[:], field)
		}
		if position < 0 {
			return Bitfields{}, fmt.Errorf("boe: %v has no optional field %v", t, field)
		}
		b.words[position/64] |= 1 << (position % 64)
		b.count = max(b.count, uint8(position/8+1))
	}
	return b, nil
}

// MustSelect is Select for constants. It panics if the message has no such field.
func MustSelect(t Type, fields ...Field) Bitfields {
	b, err := Select(t, fields...)
	if err != nil {
		panic(err)
	}
	return b
}

// FieldsOf lists the optional fields that a message of type t can carry, in wire order.
func FieldsOf(t Type) []Field {
	if types[t].layout == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(types[t].layout.fields[:]), func(f Field) bool { return f == 0 })
}

// RawBitfields makes Bitfields from their bytes, allowed or not, and ignores those past
// MaxBitfields. A bit that is not allowed is sent with no value.
func RawBitfields(raw ...byte) Bitfields {
	raw = raw[:min(len(raw), MaxBitfields)]
	b := Bitfields{count: uint8(len(raw))}
	for i, bitfield := range raw {
		b.words[i/8] |= uint64(bitfield) << (i % 8 * 8)
	}
	return b
}

// Empty reports whether no bit is set.
func (b *Bitfields) Empty() bool { return b.words[0]|b.words[1]|b.words[2] == 0 }

// AppendBytes adds the bitfield bytes, without their count.
func (b *Bitfields) AppendBytes(dst []byte) []byte {
	for i := range min(b.count, MaxBitfields) {
		dst = append(dst, byte(b.words[i/8]>>(i%8*8)))
	}
	for i := uint8(MaxBitfields); i < b.count; i++ {
		dst = append(dst, 0)
	}
	return dst
}

func (b *Bitfields) append(dst []byte) []byte { return b.AppendBytes(append(dst, b.count)) }

// decode reads a count and that many bitfields.
func (b *Bitfields) decode(src []byte, l *layout) (rest []byte, err error) {
	if len(src) == 0 || len(src) <= int(src[0]) {
		return nil, ErrShortList
	}
	count, src := int(src[0]), src[1:]
	if count <= 8 && len(src) >= 8 {
		b.words[0], b.words[1], b.words[2] = le.Uint64(src)&(1<<(count*8)-1), 0, 0
	} else {
		*b = RawBitfields(src[:count]...)
	}
	b.count = uint8(count)
	for i := MaxBitfields; i < count; i++ {
		if src[i] != 0 {
			return src[count:], &l.errors[i*8+bits.TrailingZeros8(src[i])]
		}
	}
	return src[count:], nil
}

// checkReturn reports the first bit that a member may not ask for on messages of type t.
func (b *Bitfields) checkReturn(t Type) error {
	for i, word := range &b.words {
		for ; word != 0; word &= word - 1 {
			position := i*64 + bits.TrailingZeros64(word)
			if types[t].layout != returnLayout || returnLayout.fields[position] == 0 {
				return &returnLayout.errors[position]
			}
		}
	}
	return nil
}
