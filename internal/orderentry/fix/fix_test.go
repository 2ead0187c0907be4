package fix

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// framed takes | for SOH.
func framed(fields string) []byte {
	text := strings.ReplaceAll(fmt.Sprintf("8=FIX.4.2|9=%d|%s|", len(fields)+1, fields), "|", "\x01")
	var sum byte
	for _, c := range []byte(text) {
		sum += c
	}
	return fmt.Appendf(nil, "%s10=%03d\x01", text, sum)
}

const ids = "34=2|49=A|56=B|52=20260105-15:00:00"

func TestSplitWaitsForAWholeMessageHoweverItIsCut(t *testing.T) {
	frame := framed("35=0|" + ids + "|112=" + strings.Repeat("\xff", 3000))
	for n := range frame {
		if size, err := Split(frame[:n], 4096); size != 0 || err != nil {
			t.Fatalf("%d bytes give %d, %v", n, size, err)
		}
	}
	if size, err := Split(append(frame, "8="...), 4096); size != len(frame) || err != nil {
		t.Errorf("got %d, %v", size, err)
	}
}

func TestSplitSkipsToTheNextMessage(t *testing.T) {
	good := string(framed("35=0|" + ids))
	for bad, want := range map[string]error{
		"noise": ErrLead, "8=FIX.4.2\x0134=3\x01": ErrLead, "8=FIX.4.2\x019=x\x01": ErrLead, "8=FIX.4.2\x019=\x01": ErrLead,
		strings.Replace(good, "49=A", "49=B", 1):         ErrCheckSum,
		strings.Replace(good, "49=A", "49=AA", 1):        ErrBodyLength,
		strings.Replace(good, "\x0149=A\x0156=B", "", 1): ErrOverrun,
	} {
		if size, err := Split([]byte(bad+good), 4096); size != len(bad) || !errors.Is(err, want) {
			t.Errorf("%q gives %d, %v", bad, size, err)
		}
	}
	if _, err := Split([]byte("8=FIX.4.2\x019=9999999999\x01"), 4096); !errors.Is(err, ErrTooLong) {
		t.Errorf("a huge BodyLength gives %v", err)
	}
}

func TestAFieldWithALengthMayHoldAnyByte(t *testing.T) {
	m := new(Message)
	for length, data := range map[Tag]Tag{90: 91, 93: 89, 95: 96, 212: 213, 348: 349, 354: 355, 364: 365, 445: 446} {
		err := m.Parse(framed(fmt.Sprintf("35=D|%s|%d=10|%d=|10=000|=||11=a", ids, length, data)))
		if err != nil || m.Fault.Exists() || string(m.Get(data)) != "\x0110=000\x01=\x01" || string(m.Get(ClOrdID)) != "a" {
			t.Errorf("tag %d gives %q, %v, %v", data, m.Get(data), m.Fault, err)
		}
	}
}

func TestCheck(t *testing.T) {
	const strict = "strict "
	m := new(Message)
	for fields, want := range map[string]string{
		"35=0|IDS":                            "",
		"35=D|IDS|11=a|43=Y|20001=x":          "",
		"35=1|IDS|112=x|5000=mine":            "",
		"35=U99|IDS":                          "",
		"35=D|IDS|386=2|336=a|336=b":          "",
		strict + "35=D|IDS|11=a|43=Y":         "43 14",
		strict + "35=1|IDS|112=x|5000=mine":   "5000 0",
		strict + "35=2|IDS|7=1|16=0|55=AAPL":  "55 2",
		"35=0|IDS|999=x":                      "999 0",
		"35=0|IDS|55=AAPL":                    "55 2",
		"35=0|IDS|0=x":                        "0 0",
		"35=0|IDS|-1=x":                       "-1 0",
		"35=0|IDS|112=":                       "112 4",
		"35=|IDS":                             "35 4",
		"35=0|34=2|49=A|52=20260105-15:00:00": "56 1",
		"35=D|11=a|IDS":                       "34 14",
		"35=0|IDS|34=3":                       "34 13",
		"35=*|IDS":                            "35 11",
		"35=DD|IDS":                           "35 11",
		"35=1|IDS":                            "112 1",
		"35=2|IDS|7=-1|16=0":                  "7 6",
		"35=2|IDS|7=1|7=2|16=0":               "7 13",
		"35=4|IDS|36=4294967296":              "36 6",
		"35=4|IDS|36=5|123=y":                 "123 6",
		"35=D|IDS|386=3|336=a|336=b":          "386 16",
		"35=D|IDS|354=2|355=abc|11=a":         "354 6",
		"35=D|IDS|354=two|355=ab":             "354 6",
		"35=D|IDS|354=900|355=ab":             ErrDataLength.Error(),
		"35=D|IDS|11a=b":                      ErrField.Error(),
		"35=D|IDS|99999999999=b":              ErrField.Error(),
		"IDS|35=D":                            ErrField.Error(),
	} {
		text, isStrict := strings.CutPrefix(strings.Replace(fields, "IDS", ids, 1), strict)
		got := ""
		if err := m.Parse(framed(text)); err != nil {
			got = err.Error()
		} else if fault := m.Check(isStrict); fault.Exists() {
			got = fmt.Sprint(fault.Tag, " ", fault.Reason)
		}
		if got != want {
			t.Errorf("%s gives %q, want %q", fields, got, want)
		}
	}
}

func TestDecimal(t *testing.T) {
	for text, want := range map[string]string{
		"10": "100000", "010.0100": "100100", ".5": "5000", "5.": "50000", "-0.0001": "-1", "1.00000000000000000000000": "10000", "-0": "0",
		"922337203685477.5807": "9223372036854775807", "922337203685477.5808": ErrRange.Error(), "1.00001": ErrInexact.Error(),
		"": ErrFormat.Error(), "-": ErrFormat.Error(), ".": ErrFormat.Error(), "+1": ErrFormat.Error(), "1e3": ErrFormat.Error(),
		"1.2.3": ErrFormat.Error(), "1 0": ErrFormat.Error(), "99999999999999999999x": ErrFormat.Error(),
	} {
		n, err := Decimal([]byte(text), 4)
		if got := fmt.Sprint(n); err == nil && got != want || err != nil && err.Error() != want {
			t.Errorf("%q gives %d, %v, want %s", text, n, err, want)
		}
	}
	got := Body(nil).Decimal(44, 100000, 4).Decimal(44, -5, 4).Decimal(6, 10006667, 6).Decimal(9621, -161600000, 9).Text(58, []byte("a\x0135=5"))
	if want := "44=10.00|44=-0.0005|6=10.006667|9621=-0.1616|58=a?35=5|"; string(got) != strings.ReplaceAll(want, "|", "\x01") {
		t.Errorf("got %q", got)
	}
}

func TestCalendarAgreesWithPackageTime(t *testing.T) {
	var c Calendar
	random, at := rand.New(rand.NewPCG(1, 2)), time.Date(2024, 2, 28, 23, 58, 0, 0, time.UTC)
	for range 20_000 {
		at = at.Add(time.Duration(random.Int64N(1<<random.IntN(48))) - time.Millisecond)
		if got, want := string(c.Format(at.UnixNano())), at.Format("20060102-15:04:05.000"); got != want {
			t.Fatalf("got %q, want %s", got, want)
		}
		for layout, unit := range map[string]time.Duration{"": time.Second, ".000": time.Millisecond, ".000000": time.Microsecond, ".000000000": 1} {
			if got, err := c.Parse([]byte(at.Format("20060102-15:04:05" + layout))); err != nil || got != at.Truncate(unit).UnixNano() {
				t.Fatalf("%v gives %d, %v", at, got, err)
			}
		}
	}
	for _, text := range []string{"", "20260105", "20260230-15:00:00", "20261301-15:00:00", "20260105-24:00:00", "20260105-15:60:00", "20260105-15:00:61",
		"20260105 15:00:00", "20260105-15:00:00.", "20260105-15:00:00.1", "20260105-15:00:00,123", "20260105-15:00:00.123456789012", strings.Repeat("\x00", 15) + "00"} {
		if _, err := new(Calendar).Parse([]byte(text)); !errors.Is(err, ErrFormat) {
			t.Errorf("%q gives %v", text, err)
		}
	}
	if _, err := c.Parse([]byte("20161231-23:59:60")); err != nil {
		t.Errorf("a leap second gives %v", err)
	}
}

func TestEnvelope(t *testing.T) {
	e, at := NewEnvelope("EDGX", "", "A", "DESK"), time.Date(2026, 1, 5, 15, 0, 1, 5e6, time.UTC).UnixNano()
	got := e.Append([]byte("before"), Heading{Type: Reject, Number: 12345, Time: at, FirstSent: at - 2e9}, Body(nil).Uint(RefSeqNum, 7))
	want := framed("35=3|34=12345|49=EDGX|56=A|57=DESK|52=20260105-15:00:01.005|43=Y|122=20260105-14:59:59.005|45=7")
	if string(got) != "before"+string(want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// FuzzStream wants progress on any bytes, and fields that add up to their message.
func FuzzStream(f *testing.F) {
	for _, fields := range []string{"35=0|" + ids, "35=D|" + ids + "|354=3|355=a|b|386=1|336=x", "35=4|" + ids + "|36=9|123=Y|-1=", "35=A|93=1|89=|"} {
		f.Add(framed(fields), fields)
		f.Add(append([]byte("8=FIXT.1.1\x019=5\x01noise"), framed(fields)...), fields[:9])
	}
	m := new(Message)
	f.Fuzz(func(t *testing.T, raw []byte, fields string) {
		for data := slices.Concat(raw, framed(fields)); len(data) != 0; {
			size, err := Split(data, 512)
			if size == 0 && err == nil {
				return
			}
			if size <= 0 || size > len(data) {
				t.Fatalf("a size of %d in %q", size, data)
			}
			if err == nil && m.Parse(data[:size]) == nil {
				checkParsed(t, m, size)
			}
			data = data[size:]
		}
	})
}

func checkParsed(t *testing.T, m *Message, size int) {
	if last := m.Fields[len(m.Fields)-1]; last.Tag != CheckSum || int(last.to) != size-1 {
		t.Errorf("%q ends in %+v", m.frame, last)
	}
	if fault := m.Check(true); fault.Exists() {
		e := NewEnvelope("A", "", "B", "")
		reject := e.Append(nil, Heading{Type: Reject, Number: 1}, Body(nil).Referring(m, 1).Blaming(fault))
		if n, err := Split(reject, 4096); n != len(reject) || err != nil || m.Parse(reject) != nil || m.Check(true).Exists() {
			t.Errorf("the Reject is %q", reject)
		}
	}
}
