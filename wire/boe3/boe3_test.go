package boe3

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"lowlat/core/market"
	"lowlat/wire/boe"
)

// sizes are the specification's, with the header and with empty lists.
var sizes = map[Type]int{
	0x0001: 32, 0x0002: 12, 0x0003: 12, 0x0FA1: 153, 0x0FA2: 95, 0x0FA3: 36, 0x0FA4: 51, 0x0FA5: 54, 0x0FA6: 83,
	0x01F5: 78, 0x01F6: 12, 0x01F7: 73, 0x01F8: 12, 0x1195: 94, 0x1196: 107, 0x1197: 137, 0x1198: 127, 0x1199: 120,
	0x119A: 47, 0x119B: 107, 0x119C: 95, 0x119D: 106, 0x119E: 31, 0x119F: 46, 0x11A0: 103,
}

// patterned gives a frame whose fields' bytes all differ, with two entries in any list.
func patterned(t Type) []byte {
	entry := map[Type]int{TypeLoginRequest: unitBytes, TypeLoginResponse: unitBytes, TypePurgeOrders: groupBytes}[t]
	frame, _ := Header{MatchingUnit: 3, SequenceNumber: 0x04050607}.begin(nil, t, sizes[t]+2*entry)
	for i := HeaderBytes; i < len(frame); i++ {
		frame[i] = byte(i)
	}
	if entry != 0 {
		frame[sizes[t]-1] = 2
	}
	return frame
}

func resized(frame []byte, size int) []byte {
	frame = append(slices.Clone(frame), 0)[:size]
	le.PutUint16(frame[2:], uint16(size-markerBytes))
	return frame
}

func TestEveryByteOfEveryMessageIsKept(t *testing.T) {
	if len(sizes) != len(types) {
		t.Fatalf("%d types, want %d", len(types), len(sizes))
	}
	for kind := range sizes {
		frame := patterned(kind)
		m, err := Decode(frame)
		if err != nil {
			t.Fatalf("%v: %v", kind, err)
		}
		dirty := bytes.Repeat([]byte{0xFF}, 256)
		if again := m.Append(dirty[:1]); !bytes.Equal(again[1:], frame) {
			t.Errorf("%v:\n got %x\nwant %x", kind, again[1:], frame)
		}
		if err := m.Decode(resized(frame, len(frame)-1)); !errors.Is(err, boe.ErrShort) {
			t.Errorf("a short %v: %v", kind, err)
		}
		if err := m.Decode(resized(frame, len(frame)+1)); !errors.Is(err, boe.ErrTrailing) {
			t.Errorf("a long %v: %v", kind, err)
		}
		if n := testing.AllocsPerRun(10, func() { _ = m.Decode(m.Append(dirty[:0])) }); n != 0 {
			t.Errorf("%v allocates %v times", kind, n)
		}
	}
}

func TestHeaderLayout(t *testing.T) {
	m := OrderCancelled{Header: Header{MatchingUnit: 2, SequenceNumber: 0x0102}}
	if got, want := m.Append(nil)[:HeaderBytes], []byte{0xB0, 0xE3, 45, 0, 0x9A, 0x11, 2, 0, 2, 1, 0, 0}; !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestPricesAreExactOrSaidNotToBe(t *testing.T) {
	if PriceOf(10*market.Dollar) != 10_000_000 {
		t.Errorf("$10 is %d", PriceOf(10*market.Dollar))
	}
	for price, want := range map[Price]bool{0: true, 100: true, -100: true, 1: false, -1: false, 10_000_050: false} {
		if shared, exact := price.Market(); exact != want || exact && PriceOf(shared) != price {
			t.Errorf("%d gives %v, %t", price, shared, exact)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for kind := range sizes {
		f.Add(patterned(kind))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		frame, _, _ := Split(stream)
		m, err := Decode(frame)
		if err != nil {
			return
		}
		want := slices.Clone(frame)
		want[7] = 0 // reserved
		if again := m.Append(nil); !bytes.Equal(again, want) {
			t.Errorf("got %x, want %x", again, want)
		}
	})
}
