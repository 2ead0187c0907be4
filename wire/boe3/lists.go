package boe3

import (
	"math"

	"lowlat/wire/boe"
)

const unitBytes, groupBytes = 5, 2

// sizeWithList is the size that a message must have whose fixed part ends in the count of a list.
func sizeWithList(frame []byte, fixedBytes, entryBytes int) int {
	if len(frame) < fixedBytes {
		return fixedBytes
	}
	return fixedBytes + entryBytes*int(frame[fixedBytes-1])
}

// listCount panics on a list that the wire cannot count, which only the caller's code can make.
func listCount(entries int) uint8 {
	if entries > math.MaxUint8 {
		panic("boe3: a list has more than 255 entries")
	}
	return uint8(entries)
}

func decodeUnits(units []boe.UnitSequence, src []byte) []boe.UnitSequence {
	units = units[:0]
	for at := 0; at < len(src); at += unitBytes {
		units = append(units, boe.UnitSequence{Unit: src[at], Sequence: le.Uint32(src[at+1:])})
	}
	return units
}

// putUnits writes the count too.
func putUnits(dst []byte, units []boe.UnitSequence) {
	dst[0] = listCount(len(units))
	for i, unit := range units {
		dst[1+i*unitBytes] = unit.Unit
		le.PutUint32(dst[2+i*unitBytes:], unit.Sequence)
	}
}

func decodeGroups(groups []uint16, src []byte) []uint16 {
	groups = groups[:0]
	for at := 0; at < len(src); at += groupBytes {
		groups = append(groups, le.Uint16(src[at:]))
	}
	return groups
}

// putGroups writes the count too.
func putGroups(dst []byte, groups []uint16) {
	dst[0] = listCount(len(groups))
	for i, group := range groups {
		le.PutUint16(dst[1+i*groupBytes:], group)
	}
}
