package replay

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
	"lowlat/wire/pitch"
)

func bid(id uint64, qty market.Qty) pitch.Message {
	return pitch.Message{Type: pitch.AddOrderShort, OrderID: id, Side: market.Buy, Qty: qty, Symbol: defaultSymbol, Price: market.Dollar}
}

func executed(id uint64, qty market.Qty) pitch.Message {
	return pitch.Message{Type: pitch.OrderExecuted, OrderID: id, Qty: qty}
}

// day's executions are reproduced only if every change of priority is played rightly.
var day = []pitch.Message{
	{Type: pitch.Time, Seconds: 34200},
	bid(1, 100), bid(2, 100), bid(3, 100),
	{Type: pitch.ModifyOrderShort, OrderID: 1, Qty: 100, Price: market.Dollar},
	{Type: pitch.ModifyOrderShort, OrderID: 2, Qty: 90, Price: market.Dollar, Flags: pitch.KeepsPriority},
	{Type: pitch.ReduceSizeShort, OrderID: 2, Qty: 10},
	{Type: pitch.OrderExecutedAtPrice, OrderID: 2, Qty: 30, Remaining: 50, Price: 10050},
	{Type: pitch.OrderExecutedAtPrice, OrderID: 2, Qty: 70, Remaining: 5, Price: 10050},
	executed(3, 100), executed(1, 1),
	{Type: pitch.DeleteOrder, OrderID: 1},
	{Type: pitch.DeleteOrder, OrderID: 9},
}

var dayReport = Report{Format: "pcap", Messages: 13, Trades: 4, Executions: 4, ExecutionsReproduced: 4, UnknownOrders: 1, OrdersLeft: 1}

// frame wraps a block in Ethernet with a VLAN tag, IPv4 and UDP.
func frame(port uint16, payload []byte) []byte {
	be := binary.BigEndian
	b := append(make([]byte, 12), 0x81, 0, 0, 7, 8, 0, 0x45, 0)
	b = append(be.AppendUint16(b, uint16(28+len(payload))), 0, 0, 0, 0, 1, 17, 0, 0, 10, 0, 0, 1, 224, 0, 0, 9, 0x75, 0x30)
	b = be.AppendUint16(be.AppendUint16(b, port), uint16(8+len(payload)))
	return append(append(b, 0, 0), payload...)
}

func block(sequence uint32, messages ...pitch.Message) []byte {
	return frame(30001, pitch.AppendBlock(nil, 1, sequence, messages...))
}

func writeFrames(write func(gopacket.CaptureInfo, []byte) error, frames [][]byte) {
	for i, f := range frames {
		_ = write(gopacket.CaptureInfo{Timestamp: time.Unix(int64(i), 0), CaptureLength: len(f), Length: len(f)}, f)
	}
}

func pcap(frames ...[]byte) string {
	var file strings.Builder
	w := pcapgo.NewWriter(&file)
	_ = w.WriteFileHeader(65535, layers.LinkTypeEthernet)
	writeFrames(w.WritePacket, frames)
	return file.String()
}

func pcapng(frames ...[]byte) string {
	var file strings.Builder
	w, _ := pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet)
	writeFrames(w.WritePacket, frames)
	_ = w.Flush()
	return file.String()
}

func gzipped(text string) string {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return file.String()
}

func TestCaptures(t *testing.T) {
	with := func(change func(*Report)) Report { r := dayReport; change(&r); return r }
	for name, c := range map[string]struct {
		file string
		want Report
	}{
		"pcap":            {pcap(block(1, day...)), dayReport},
		"gzipped pcapng":  {gzipped(pcapng(block(1, day[:5]...), block(6), block(6, day[5:]...))), dayReport},
		"across rollover": {pcap(block(math.MaxUint32-2, day[:3]...), block(1, day[3:]...)), dayReport},
		"B fills A's gaps, the first included": {
			pcap(block(3, day[2:5]...), block(9, day[8:]...), block(1, day[:4]...), block(5, day[4:9]...)),
			with(func(r *Report) { r.Duplicates = 4 })},
		"other traffic": {
			pcap(frame(53, []byte("not a block")), []byte("nor IP"), block(1, day...)),
			with(func(r *Report) { r.OtherPackets = 2 })},
		"a restart": {
			pcap(block(1, bid(1, 5), bid(7, 5)), block(1, day...)),
			with(func(r *Report) { r.Messages += 2 })},
		"a gap hides a modify and a delete": {
			pcap(block(1, bid(1, 5), bid(2, 5)), block(5, executed(1, 50), bid(2, 7))),
			Report{Format: "pcap", Messages: 4, Missing: 2, Trades: 1, Executions: 1, ExecutionsReproduced: 1, OrdersLeft: 1}},
		"a miss, then Unit Clear": {
			pcap(block(1, bid(1, 5), bid(2, 5)), block(3, executed(2, 5)), block(4, pitch.Message{Type: pitch.UnitClear})),
			Report{Format: "pcap", Messages: 4, Trades: 1, Executions: 1, FirstMissPacket: 2}},
	} {
		if got, err := replayText(c.file, ""); got != c.want || err != nil {
			t.Errorf("%s: %#v, %v\nwant %#v", name, got, err, c.want)
		}
	}
}

func TestAGapIsGivenUpAfterTheWindow(t *testing.T) {
	times := slices.Repeat(day[:1], 128)
	frames := [][]byte{block(1, day[0])}
	for sequence := uint32(3); sequence < 3+2*reorderWindow; sequence += 128 {
		frames = append(frames, block(sequence, times...))
	}
	got, err := replayText(pcap(append(frames, block(2, day[0]), block(1, day[0]))...), "")
	if want := (Report{Format: "pcap", Messages: 1 + 2*reorderWindow, Missing: 1, Duplicates: 2}); got != want || err != nil {
		t.Errorf("%#v, %v", got, err)
	}
}

func TestBadCaptures(t *testing.T) {
	good := block(1, day...)
	for want, file := range map[string]string{
		"flow: packet 2: pitch: the data ends before":         pcap(good, frame(30001, []byte{9, 0, 1})),
		"flow: packet 1: the capture kept 54 of":              pcap(good[:100]),
		"flow: packet 2: Order Executed: size 6 is more than": pcap(block(1, bid(1, 5)), block(2, executed(1, 6)), block(3, day[0])),
		"flow: none of the capture's 1 packets is PITCH":      pcap(frame(53, []byte("hello"))),
		"flow: the capture's PITCH has no sequenced":          pcap(block(1)),
		"flow: the capture is cut short":                      pcap()[:10],
	} {
		if _, err := replayText(file, ""); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
	for _, write := range []func(...[]byte) string{pcap, pcapng} {
		whole := write(good, block(14, day[0]))
		for n := len(write(good)) + 1; n < len(whole); n++ {
			if _, err := replayText(whole[:n], ""); err == nil || err.Error() != "flow: packet 2: the capture is cut short" {
				t.Errorf("%d of %d bytes: %v", n, len(whole), err)
			}
		}
	}
}

func TestACaptureIsPacedByItsClock(t *testing.T) {
	file, _ := input.New("flow", strings.NewReader(pcap(block(1, bid(1, 5)), block(2), block(2, bid(2, 5)))))
	got, err := Feed(core.Config{Orders: 8, Symbols: 1}, file)
	if err != nil || len(got) != 2 || got[1].Time != 2*time.Second || got[1].Symbol != defaultSymbol {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestCboeCaptures(t *testing.T) {
	const folder = "../protocols/vectors/pcap/"
	for name, want := range map[string][2]int{ // messages, and orders left
		"pitch2014-AddOrderLongMessage.pcap":      {2, 1},
		"pitch-byx2023-AddOrderShortMessage.pcap": {9, 7},
	} {
		if got := replayRecorded(t, filepath.Join(folder, name), ""); [2]int{got.Messages, got.OrdersLeft} != want {
			t.Errorf("%s: %#v", name, got)
		}
	}
}
