package replay

import (
	"encoding/binary"
	"runtime"
	"strings"
	"testing"
)

func TestSavedFormsGiveTheSameReport(t *testing.T) {
	const books = "9999999999,0,5853300,1000\n9999999999,0,5853300,600"
	const mbpRows = "1,1,10.5,1000,1,,0,0\n2,1,10.5,600,1,,0,0"
	const add, take = "34200000A00000000000AB001000ABC   0000100000Y", "\n34200005E00000000000A000400000000000001"
	for _, files := range [][2]string{
		{"34200.5,1,7,1000,5853300,1\n34201,4,7,400,5853300,1", books},
		{"AAPL, June\n\n34200,5;1;7;1.000;5.853.300;1;\n34201;4;7;400,0;5853300;+1;", "sep=,\nBook\n" + books},
		{
			"Price\tSize\tOrder ID\tTime (sec)\tDirection\tEvent Type\n5,853,300\t1,000\t7\t34200.5\t1\t1\n5853300\t400\t7\t34201\t1\t4",
			"n,Bid Size 1,Bid Price 1,Ask Price 1,Ask Size 1\n1,1000,5853300,9999999999,0\n2,600,5853300,9999999999,0",
		},
		{
			"Export\nSequence;Action;Side;Price;Size;Order ID;Instrument ID\n1;a;b;$10,5;1.000;7;1,0\n2;f;b;10,5;400;7;1\n2;c;b;10,5;400;7;1",
			"Books\n" + strings.ToUpper(mbp) + "\n" + mbpRows,
		},
		{rows(mbo + "1,A,B,10500000000.0,1000,7,1 1,F,B,10.5,400,7,2 1,C,B,10.5,400,7,2"), mbp + "\n" + strings.ReplaceAll(mbpRows, ",,", ",NaN,")},
		{"BZX, one morning\n" + strings.ReplaceAll(add, " ", "\u00a0") + take, ""},
	} {
		got, err := replayText(files[0], files[1])
		compared := 2 * min(1, len(files[1]))
		if err != nil || got.ExecutionsReproduced != 1 || got.OrdersLeft != 1 || got.BooksEqual != compared {
			t.Errorf("%q: got %+v, %v", files, got, err)
		}
	}
}

func TestDamageIsNotTakenForATitle(t *testing.T) {
	const row = "\n1,1,2,10,5000,1"
	for flow, want := range map[string]string{
		"1,1,1" + row:                                       "line 1: unknown format",
		"1 1 1 10 5000 1" + row:                             "line 1: unknown format",
		"1,1,\"1,10,5000,1" + row:                           "line 1: unknown format",
		"noon,1,1,10,5000,1" + row:                          `line 1: time "noon"`,
		"1,1,1.61136E+07,10,5000,1":                         `line 1: order ID "1.61136E+07" has an exponent`,
		"time,type,id,amount,price,side" + row:              "line 1: the header has no column size",
		"buy B 1 1\n" + `{"cmd":"halt"}`:                    `line 1: "buy B 1 1" is not JSON`,
		"4200000X00000000000A000010\n34200007B000000000002": "line 1: unknown format",
	} {
		if _, err := replayText(flow, ""); err == nil || !strings.Contains(err.Error(), "flow: "+want) {
			t.Errorf("%q: got %v; want %s", flow, err, want)
		}
	}
}

func TestJSONLinesMayHaveComments(t *testing.T) {
	got, err := replayText("# Monday\n"+`{"cmd":"buy","id":"#1","qty":1,"price":1} # rests`+"\n# end", "")
	if err != nil || got.Messages != 1 || got.OrdersLeft != 1 {
		t.Fatalf("got %+v, %v", got, err)
	}
}

func TestCorruptLengthsAllocateLittle(t *testing.T) {
	const huge, secretsBlock = 0xf000_0000, 10
	for name, words := range map[string][]uint32{
		"packet":           {packetBlock, 32, 0, 0, 0, huge, huge, 32},
		"packet and block": {packetBlock, huge + 32, 0, 0, 0, huge, huge, 32},
		"old packet":       {oldPacketBlock, 32, 0, 0, 0, huge, huge, 32},
		"simple packet":    {simplePacketBlock, 16, huge, 16},
		"secrets":          {secretsBlock, huge + 20, 0, huge, 20},
		"empty block":      {packetBlock, 0, 0},
	} {
		file, _ := binary.Append([]byte(pcapng(block(1, day...))), binary.LittleEndian, words)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := replayText(string(file), "")
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "claims") || spent > 256<<20 {
			t.Errorf("%s: allocated %d bytes, and got %v", name, spent, err)
		}
	}
}
