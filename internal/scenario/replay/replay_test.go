package replay

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/internal/scenario/input"
)

// replayText takes no book file for "".
func replayText(flow, books string) (Report, error) {
	flowFile, err := input.New("flow", strings.NewReader(flow))
	var bookFile *input.File
	if err == nil && books != "" {
		bookFile, err = input.New("books", strings.NewReader(books))
	}
	if err != nil {
		return Report{}, err
	}
	return Run(core.Config{Orders: 64, Symbols: 4}, flowFile, bookFile)
}

// rows puts each word on a line of its own.
func rows(words string) string { return strings.Join(strings.Fields(words), "\n") }

func workloadFile(records ...[7]uint64) string {
	data := binary.LittleEndian.AppendUint32([]byte("100_WBEM\x01\x00\x00\x00"), uint32(len(records)))
	for _, r := range records { // type, side, ioc, qty, seq, id, ticks
		data, _ = binary.Append(data, binary.LittleEndian, []uint64{r[0] | r[1]<<8 | r[2]<<16 | r[3]<<32, r[4], r[5], r[6], 0})
	}
	return string(data)
}

const (
	mbo = "instrument_id,action,side,price,size,order_id,sequence "
	mbp = "sequence,instrument_id,bid_px_00,bid_sz_00,bid_ct_00,ask_px_00,ask_sz_00,ask_ct_00 "
)

var goodFiles = map[string]struct {
	flow, books string
	want        Report
}{
	"workload with every type of report line": {
		flow: workloadFile([7]uint64{0, 1, 0, 10, 0, 7, 101}, [7]uint64{0, 0, 0, 4, 1, 8, 99}, [7]uint64{2, 0, 0, 3, 2, 8, 102},
			[7]uint64{0, 0, 1, 9, 3, 9, 101}, [7]uint64{1, 0, 0, 0, 4, 7, 0}, [7]uint64{2, 0, 0, 1, 5, 8, 5},
			[7]uint64{0, 1, 0, 1, 6, 7, 50}, [7]uint64{1, 0, 0, 0, 7, 7, 0}),
		want: Report{Format: "workload", Messages: 8, Trades: 2, UnknownOrders: 2, ReportSHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(rows(
			`0,0,1,7,101,10 0,1,0,8,99,4 1,2,101,3,7,8 3,2,0,8,102,3 0,3,0,9,101,9 1,3,101,7,7,9 2,3,0,9,101
			4,4,7 5,5,8 0,6,1,7,50,1 2,7,1,7,50`))))},
	},
	"LOBSTER below a dollar: a partial cancel keeps priority": {
		flow:  rows("1.5,1,1,100,4321,1 2,1,2,50,4321,1 3,2,1,40,4321,1 4,5,0,7,4325,-1 5,4,1,60,4321,1 6,6,-1,9,4321,-1"),
		books: rows("9999999999,0,4321,100 9999999999,0,4321,150 9999999999,0,4321,110 9999999999,0,4321,110 9999999999,0,4321,50 9999999999,0,4321,50"),
		want:  Report{Format: "lobster", Messages: 6, Trades: 1, Executions: 1, ExecutionsReproduced: 1, BooksCompared: 6, BooksEqual: 6, BooksEqualWithOpening: 6, OrdersLeft: 1},
	},
	"a miss leaves the queue as the file has it": {
		flow: rows("1,1,1,10,5000,1 1,1,2,10,5000,1 1,1,3,15,5000,1 1,1,4,10,5000,1 2,4,3,15,5000,1 3,4,1,10,5000,1 3,4,2,10,5000,1 3,4,4,10,5000,1"),
		want: Report{Format: "lobster", Messages: 8, Trades: 5, Executions: 4, ExecutionsReproduced: 3, FirstMissLine: 5},
	},
	"orders that died out of sight go, but stay known": {
		flow: rows("1,1,1,10,5000,1 1,1,2,10,4000,1 2,1,3,10,4500,-1 3,4,9,5,3000,1 4,4,1,10,5000,1"),
		want: Report{Format: "lobster", Messages: 5, Executions: 1, FirstMissLine: 5, CrossingAdds: 1, StaleOrders: 2, UnknownOrders: 1, OrdersLeft: 1},
	},
	"a halted book crosses without trading": {
		flow:  rows("1,1,1,10,5000,1 2,7,0,0,-1,-1 3,1,2,8,4000,-1 4,3,1,10,5000,1 5,7,0,0,1,-1 6,4,2,8,4000,-1"),
		books: rows("9999999999,0,5000,10 9999999999,0,5000,10 4000,8,5000,10 4000,8,-9999999999,0 4000,8,-9999999999,0 9999999999,0,-9999999999,0"),
		want:  Report{Format: "lobster", Messages: 6, Trades: 1, Executions: 1, ExecutionsReproduced: 1, BooksCompared: 6, BooksEqual: 6, BooksEqualWithOpening: 6, CrossingAdds: 1},
	},
	"the opening book never reaches the engine": {
		flow:  rows(`1;1;1;10;5000;1 ;;;;; "2";4;9;5;6000;-1`),
		books: rows("6000,5,5000,10 9999999999,0,5000,10"),
		want: Report{Format: "lobster", Messages: 2, BooksCompared: 2, BooksEqual: 1, BooksEqualWithOpening: 2, UnknownOrders: 1, OrdersLeft: 1,
			FirstDifference: "book line 1, ask level 1: the engine has nothing, the file 5 at 0.60"},
	},
	"Databento: two books with one order ID, in both kinds of price": {
		flow: rows(mbo + `1,A,B,10.01,100,5,1 2,A,A,500000000,30,5,1 1,A,B,10010000000,50,6,2
			1,T,A,10.00505,120,0,3 1,F,B,10.01,100,5,3 1,F,B,10.01,20,6,3 1,C,B,10.01,100,5,3 1,C,B,10.01,20,6,3 2,R,N,,0,0,4`),
		books: rows(mbp + `1,1,10.01,100,1,,0,0 1,2,,0,0,0.5,30,1 3,1,10.01,50,1,,0,0 3,1,10.01,30,1,,0,0
			4,2,9223372036854775807,0,0,,0,0`),
		want: Report{Format: "databento", Messages: 9, Trades: 2, Executions: 2, ExecutionsReproduced: 2, BooksCompared: 4, BooksEqual: 4, OrdersLeft: 1},
	},
	"Databento: only a smaller size keeps priority": {
		flow: rows(mbo + `1,A,B,10,100,1,1 1,A,B,10,100,2,2 1,M,B,10,90,1,3 1,F,B,10,10,1,4 1,M,B,10,80,1,4
			1,M,B,10,81,1,5 1,F,B,10,1,2,6 1,C,B,10,1,2,6 1,M,B,11,5,1,7 1,M,A,12,7,3,8`),
		books: rows(mbp + "4,1,10,180,2,,0,0 6,1,10,180,3,,0,0 8,1,11,5,1,12,7,1"),
		want: Report{Format: "databento", Messages: 10, Trades: 2, Executions: 2, ExecutionsReproduced: 2, BooksCompared: 3, BooksEqual: 2, OrdersLeft: 3,
			FirstDifference: "book line 3, bid level 1: the engine has 180 at 10.00 in 2 orders, the file 180 at 10.00 in 3 orders"},
	},
	"PITCH in short and long forms": {
		flow: `S34200000A00000000000AB000100ABC   0000100000Y
			34200001d00000000000BB000100ABC     0000100100YMPID
			34200002d00000000000CS000100LONGNAME0000000123Y
			34200003HABC     T0
			34200004X00000000000B000030
			34200005E00000000000B000070000000000001
			34200006P00000000000DB000100ABC   0000100050000000000002
			34200007B000000000002
			34200008sLONGNAME
			34200009X00000000000C000100`,
		want: Report{Format: "pitch", Messages: 10, Trades: 1, Executions: 1, ExecutionsReproduced: 1, UnknownOrders: 1, OrdersLeft: 1},
	},
	"JSON Lines": {
		flow: rows(`{"cmd":"buy","id":"B1","qty":100,"price":10.01,"hidden":true}
			{"cmd":"sell","id":"other","qty":100,"price":"9","symbol":"abc"}
			{"cmd":"sell","id":"S1","qty":101,"price":"10.01","tif":"fok"}
			{"cmd":"short","id":"S1","qty":40,"price":"10.02"}
			{"cmd":"replace","id":"S1","price":"10.01","side":"exempt"}
			{"cmd":"cancel","id":"S1"}
			{"cmd":"sell","id":7,"qty":10,"price":"market"}
			{"cmd":"cancel","id":"B1"}`),
		want: Report{Format: "jsonl", Messages: 8, Trades: 2, UnknownOrders: 1, OrdersLeft: 1},
	},
	"JSON Lines with market news": {
		flow: rows(`{"cmd":"quote","venue":"NYSE","bid":"10.00x100","ask":"10.04x100"}
			{"cmd":"buy","id":"B1","qty":100,"price":"market","peg":"mid"}
			{"cmd":"sell","id":"S1","qty":10,"price":"10.03","tif":"ioc"}
			{"cmd":"sell","id":"S2","qty":10,"price":"10.02","tif":"ioc"}
			{"cmd":"replace","id":"S2","qty":20}`),
		want: Report{Format: "jsonl", Messages: 5, Trades: 1, UnknownOrders: 1, OrdersLeft: 1},
	},
}

func TestGoodFiles(t *testing.T) {
	for name, test := range goodFiles {
		if got, err := replayText(test.flow, test.books); got != test.want || err != nil {
			t.Errorf("%s: %v\n got %#v\nwant %#v", name, err, got, test.want)
		}
	}
}

func TestBadFiles(t *testing.T) {
	const add, book, pitch = "1,1,1,10,5000,1 ", "9999999999,0,5000,10 ", "34200000A00000000000AB000100ABC___0000100000Y "
	const buy = `{"cmd":"buy","id":"B","qty":1,"price":1} `
	for _, test := range [][3]string{
		{"", "", "flow: the file is empty"},
		{"hello", "", "flow: line 1: unknown format"},
		{mbo, "", "flow: the file has no messages"},
		{add + "1,1,2,10,5000", "", "flow: line 2: the row has 5 fields"},
		{add + "noon,1,2,10,5000,1", "", `line 2: time "noon"`},
		{add + "1,8,2,10,5000,1", "", `line 2: type "8"`},
		{add + "1,1,2,4294967297,5000,1", "", `line 2: size "4294967297"`},
		{add + "1,1,2,0,5000,1", "", "line 2: size 0"},
		{add + "1,1,2,1,58.5,1", "", `line 2: price "58.5"`},
		{add + "1,1,2,1,10001,1", "", "line 2: 1.0001: price is off the tick"},
		{add + "1,1,2,1,5000,0", "", `line 2: direction "0"`},
		{add + add, "", "line 2: an open order already has this ID"},
		{add + "1,4,1,11,5000,1", "", "line 2: size 11 is more than the order's 10"},
		{add + "1,3,1,10,5000,-1", "", "line 2: the direction is sell"},
		{add + "1,3,1,10,5000,1", book, "books: line 1: the book file does not fit: it ends"},
		{add, book + book, "books: line 2: the book file does not fit: it goes on"},
		{add, add, "books: line 1: not a LOBSTER book file"},
		{add, "1,x,1,1", `books: line 1: size "x"`},
		{"action,side,price,size", "", `line 1: the header has no column order_id`},
		{"action,action,side", "", `line 1: the header has two columns for action`},
		{"action," + mbp, "", "this is a Databento book file"},
		{mbo + "1,Z,B,1,1,1,1", "", `line 2: action "Z"`},
		{mbo + "1,A,N,1,1,1,1", "", `line 2: side "N"`},
		{mbo + "1,A,B,,1,1,1", "", `line 2: price ""`},
		{mbo + "1,A,B,500050000,1,1,1", "", `line 2: price "500050000"`},
		{mbo + "1,A,B,1,1,1,x", mbp + "1,1,1,1,1,,0,0", `flow: line 2: sequence "x"`},
		{mbo + "1,A,B,1,1,1,1", mbp + "1,1,1,x,1,,0,0", `books: line 2: bid_sz_00 "x"`},
		{mbo + "1,A,B,1,1,1,1", mbp + "1,2,1,1,1,,0,0", "books: line 2: the book file does not fit"},
		{mbo + "1,A,B,1,1,1,1", mbp, "the book file has no rows"},
		{mbo + "1,A,B,1,1,1,1", book, "does not start a Databento book file"},
		{pitch, book, "books: the pitch format has no book file"},
		{pitch + "34200000X00000000000A00010", "", "line 2: a message of type 'X' has 27 characters"},
		{pitch + "34200000X00000000000A-00010", "", `line 2: size "-00010"`},
		{pitch + "34200000X0000000000?A000010", "", "line 2: order ID"},
		{pitch + "34200000Z", "", "line 2: unknown message type 'Z'"},
		{pitch + "342", "", `line 2: "342" does not start`},
		{buy + buy, "", "line 2: an open order already has this ID"},
		{buy + `{"cmd":`, "", "line 2: not valid JSON"},
		{buy + `[1]`, "", "is not an object"},
		{`{"cmd":"cancle"}`, "", `command "cancle" is unknown; did you mean "cancel"?`},
		{`{"cmd":"book"}`, "", "not of a replay"},
		{`{"cmd":"bands","low":11,"high":10}`, "", "line 1: bands need two prices"},
		{`{"cmd":"cancel","id":"B","qty":1}`, "", `cancel: "qty" is`},
		{`{"cmd":"cancel","id":"B","id":"C"}`, "", `key "id" comes twice`},
		{`{"cmd":"cancel","id":null}`, "", `id "null"`},
		{`{"cmd":"buy","id":"B","qty":1}`, "", `key "price" is missing`},
		{`{"cmd":"buy","id":"B","qty":1.5,"price":1}`, "", `qty "1.5"`},
		{`{"cmd":"buy","id":"B","qty":0,"price":1}`, "", "size is zero"},
		{`{"cmd":"buy","id":"B","qty":1,"price":0.00001}`, "", "more than 4 decimals"},
		{`{"cmd":"buy","id":"B","qty":1,"price":1,"tif":"gtc"}`, "", `tif "gtc"`},
		{`{"cmd":"buy","id":"B","qty":1,"price":1,"hidden":"no"}`, "", "true or false"},
		{buy + `{"cmd":"replace","id":"B","side":"sell"}`, "", "line 2: a replace cannot turn"},
	} {
		if _, err := replayText(rows(test[0]), rows(test[1])); err == nil || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("%s: got %v; want %q", test[0], err, test[2])
		}
	}
}

func TestWorkloadSequenceMustRise(t *testing.T) {
	_, err := replayText(workloadFile([7]uint64{1, 0, 0, 0, 5}, [7]uint64{1, 0, 0, 0, 4}), "")
	if err == nil || !strings.Contains(err.Error(), "flow: record 2: sequence number 4") {
		t.Fatal(err)
	}
}

func TestFullEngine(t *testing.T) {
	var flow strings.Builder
	for id := range 1000 {
		fmt.Fprintf(&flow, "1,1,%d,10,5000,1\n", id)
	}
	if _, err := replayText(flow.String(), ""); !errors.Is(err, ErrFull) {
		t.Fatal(err)
	}
}

func TestSummaryNeverRoundsUpToAll(t *testing.T) {
	text := Report{BooksCompared: 1_000_001, BooksEqual: 1_000_000}.String()
	if !strings.Contains(text, "1,000,000 of 1,000,001 (99.99%)") || strings.Contains(text, "executions") {
		t.Fatal(text)
	}
}

func TestJSONLinesAnswerChildren(t *testing.T) {
	const flow = `{"cmd":"quote","venue":"NYSE","ask":"10.01x100"}
{"cmd":"sell","id":"S","qty":100,"price":10.02}
{"cmd":"hold"}
{"cmd":"buy","id":"A","qty":50,"price":10.02}
{"cmd":"replace","id":"A","qty":40}
{"cmd":"release"}
{"cmd":"buy","id":"B","qty":150,"price":10.02}`
	if report, err := replayText(flow, ""); err != nil || report.Trades != 1 || report.OrdersLeft != 0 {
		t.Errorf("want B to trade here after NYSE, and nothing left; got %+v, %v", report, err)
	}
}
