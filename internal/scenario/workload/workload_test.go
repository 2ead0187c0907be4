package workload

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"
	"testing"

	"lowlat/core/market"
)

type record struct {
	Type, Side, IOC, _ uint8
	Qty                uint32
	Seq, ID            uint64
	Ticks, _           int64
}

func file(version, count uint32, records ...record) []byte {
	data, _ := binary.Append([]byte("100_WBEM"), binary.LittleEndian, []uint32{version, count})
	data, _ = binary.Append(data, binary.LittleEndian, records)
	return data
}

func TestReadAll(t *testing.T) {
	got, err := ReadAll(bytes.NewReader(file(1, 3,
		record{Side: 1, IOC: 1, Qty: 5, ID: 7, Ticks: 1001},
		record{Type: 1, ID: 7},
		record{Type: 2, Qty: 9, ID: 1 << 63, Ticks: 3})))
	want := []Message{
		{Type: New, Side: market.Sell, IOC: true, Qty: 5, ID: 7, Price: 100100},
		{Type: Cancel, Side: market.Buy, ID: 7},
		{Type: Modify, Side: market.Buy, Qty: 9, ID: 1 << 63, Price: 300},
	}
	if err != nil || !slices.Equal(got, want) {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
}

func TestMessageIs24Bytes(t *testing.T) {
	if size := reflect.TypeFor[Message]().Size(); size != 24 {
		t.Fatalf("a Message has %d bytes", size)
	}
}

func TestBadFiles(t *testing.T) {
	good := record{Qty: 1, Ticks: 1}
	for want, data := range map[string][]byte{
		"not a workload":                       []byte("hello"),
		"header: the file is cut short":        file(1, 1)[:12],
		"version is 2":                         file(2, 1, good),
		"count of records is zero":             file(1, 0),
		"record 1: the file is cut short":      file(1, 1, good)[:55],
		"record 2: the file is cut short":      file(1, 1<<31-1, good),
		"record 2: the header counts only 1":   file(1, 1, good, good),
		"record 2: type 3":                     file(1, 2, good, record{Type: 3}),
		"record 1: side 2":                     file(1, 1, record{Side: 2}),
		"record 1: ioc 2":                      file(1, 1, record{IOC: 2}),
		"record 1: size 0":                     file(1, 1, record{Ticks: 1}),
		"record 1: size 1000000":               file(1, 1, record{Type: 2, Qty: 1e6, Ticks: 1}),
		"record 1: price -1":                   file(1, 1, record{Qty: 1, Ticks: -1}),
		"record 1: price 4611686018427387905 ": file(1, 1, record{Qty: 1, Ticks: 1<<62 + 1}),
	} {
		if _, err := ReadAll(bytes.NewReader(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}
