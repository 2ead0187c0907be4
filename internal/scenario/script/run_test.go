package script

import (
	"bufio"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"lowlat/core"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func output(t *testing.T, script string, options Options) string {
	t.Helper()
	var out strings.Builder
	if err := Run(strings.NewReader(script), &out, options); err != nil {
		t.Fatalf("%s: %v", script, err)
	}
	return out.String()
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func golden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if want := read(t, path); got != want {
		t.Errorf("%s differs; got:\n%s", path, got)
	}
}

// Each example is named after the amendment that it shows.
func TestExamples(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/*.txt")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".txt")
		amendment, err := ParseAmendment(filepath.Base(stem))
		if err != nil {
			t.Fatal(err)
		}
		golden(t, stem+".out", output(t, read(t, path), Options{}))
		golden(t, stem+".diff.out", output(t, read(t, path), Options{Diff: amendment}))
	}
}

func TestEveryKindOfEventInBothForms(t *testing.T) {
	script := read(t, "testdata/tour.txt")
	events := output(t, script, Options{JSON: true})
	golden(t, "testdata/tour.out", output(t, script, Options{}))
	golden(t, "testdata/tour.jsonl", events)
	for _, name := range eventNames {
		if !strings.Contains(events, fmt.Sprintf(`"event":%q`, name)) {
			t.Errorf("the tour has no %s event", name)
		}
	}
}

func TestBrokenRulesAreRejections(t *testing.T) {
	for line, want := range map[string]string{
		"buy B 0 10":                        "size is zero",
		"buy B 1000000 10":                  "above 999,999",
		"buy B 4294967396 10":               "above 999,999",
		"buy B 99999999999999999999999 10":  "above 999,999",
		"buy B -100 10":                     "negative",
		"buy B 100 -10":                     "negative",
		"buy B 100 1000000":                 "above $999,999.99",
		"buy B 100 99999999999999999999":    "out of range",
		"buy B 100 10.005":                  "off the tick",
		"buy B 100 0.50001":                 "off the tick",
		"buy B 100 market stop=0":           "is zero",
		"buy B 100 10 route=ROUTE":          `route "ROUTE" is unknown; did you mean "ROUT"?`,
		"buy B 100 10 to=A,B,C,D,E,F":       "more than 5 venues",
		"buy B 100 10 route=DIRC to=BX,foo": "venue FOO is unknown",
		"buy B 100 10 post-to=EDGX":         "EDGX: venue is",
		"buy B 100 10 route=ROUZ rtf":       "ROUZ: RTI or RTF",
		"buy B 100 10 route=ROUE":           "ROUE is retired: use ROUT",
		"buy B 100 10 ioc fok":              `"ioc" cannot go with "fok"`,
		"buy B 100 10 min=1 min-each=2":     `"min=1" cannot go with "min-each=2"`,
		"buy B 100 10 peg=mid peg=market":   `"peg=mid" cannot go with "peg=market"`,
		"buy A 100 10.00001":                "off the tick",
		"replace A qty=4294967396":          "above 999,999",
		"replace A qty=50 price=9.00001":    "off the tick",
		"replace A floor=0":                 "is zero",
		"replace B qty=50":                  "no open order",
		"cancel a":                          "no open order",
	} {
		lines := strings.Split(output(t, "buy A 100 9\n"+line+"\nbook", Options{JSON: true}), "\n")
		var got struct{ Event, Order, Reason string }
		if err := json.Unmarshal([]byte(lines[2]), &got); err != nil {
			t.Fatal(err)
		}
		if got.Event != "rejected" || got.Order != strings.Fields(line)[1] || !strings.Contains(got.Reason, want) {
			t.Errorf("%s: got %+v; want a rejection with %s", line, got, want)
		}
		if len(lines) != 6 || !strings.Contains(lines[3], `"order":"A","side":"buy","open":100,"ranked":"9.00"`) {
			t.Errorf("%s changed the book: %q", line, lines[3:])
		}
	}
}

func TestABadLineStopsTheRunAfterItsOutput(t *testing.T) {
	var venues strings.Builder
	for i := range 46 {
		fmt.Fprintf(&venues, "quote V%d\n", i)
	}
	for bad, want := range map[string]string{
		"bok":                 `day.txt: line 3: command "bok" is unknown; did you mean "book"?`,
		"dark EDGX":           "day.txt: line 3: EDGX: venue is unknown, this exchange itself",
		"dark D ask=10x0":     "day.txt: line 3: 10.00x0 needs a size",
		"quote D\ndark D":     "day.txt: line 4: D has quoted as an exchange",
		"dark D\nquote D":     "day.txt: line 4: D: venue is unknown, this exchange itself, or wrongly dark",
		"table ROUT NYSE,FOO": "day.txt: line 3: venue FOO is unknown",
		"table ROUT BX,BX":    "day.txt: line 3: a routing table takes each venue",
		"table ROUTE":         `day.txt: line 3: strategy "ROUTE" is unknown`,
		"auction open 0 100":  "day.txt: line 3: price 0.00 is not from",
		"abandon 7":           "day.txt: line 3: no such child",
		"bands 11 10":         "day.txt: line 3: bands need two prices",
		"time 09:00:00":       "day.txt: line 3: the clock cannot go back",
		"book symbol=ABC":     "day.txt: line 3: symbol ABC is not listed",
		"cancel \xff":         "day.txt: line 3: not UTF-8",
		venues.String():       "day.txt: line 48: venue V45 is one too many",
	} {
		var out strings.Builder
		err := Run(strings.NewReader("\ufeffbuy B1 100 10\r\n\r\n"+bad+"\r\nbuy B2 100 10"), &out, Options{Name: "day.txt"})
		if stop, ok := errors.AsType[LineError](err); !ok || stop.ExitCode() != 2 || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
		if !strings.Contains(out.String(), "B1 rests") || strings.Contains(out.String(), "B2") {
			t.Errorf("%q printed:\n%s", bad, &out)
		}
	}
}

func TestIDsStayText(t *testing.T) {
	const script = "buy \x1b[2J\u009b\x7f\u202e 100 10\n" + `{"cmd":"sell","id":"a\n\"b\\","qty":10,"price":10}` + "\nbook"
	events := output(t, script, Options{JSON: true})
	for _, out := range []string{events, output(t, script, Options{})} {
		if strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
			t.Errorf("a control character got through: %q", out)
		}
	}
	var trade struct{ Buy, Sell string }
	if err := json.Unmarshal([]byte(strings.Split(events, "\n")[3]), &trade); err != nil || trade.Buy != "\x1b[2J\u009b\x7f\u202e" || trade.Sell != "a\n\"b\\" {
		t.Errorf("%q, %v", trade, err)
	}
}

func TestDiff(t *testing.T) {
	const script = "venue EDGX without=nds\nbuy A 100 9\nbuy B 100 10 hidden nds"
	if got := output(t, script, Options{Diff: core.AmendSubDollar}); got != "The sub-dollar amendment changes nothing in this script.\n" {
		t.Error(got)
	}
	var got []string
	for text := range strings.Lines(output(t, script, Options{Diff: core.AmendNDS, JSON: true})) {
		var e struct {
			Line       int
			Event, Run string
		}
		if err := json.Unmarshal([]byte(text), &e); err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprint(e))
	}
	if fmt.Sprint(got) != "[{3 rejected without} {3 accepted with} {3 rested with}]" {
		t.Error(got)
	}
}

func TestEachLineIsAnsweredBeforeTheNextComes(t *testing.T) {
	source, typing := io.Pipe()
	screen, out := io.Pipe()
	done := make(chan error)
	go func() { done <- Run(source, out, Options{JSON: true}) }()
	fmt.Fprintln(typing, "cancel B1")
	answer, err := bufio.NewReader(screen).ReadString('\n')
	if err := errors.Join(err, typing.Close(), <-done); err != nil || !strings.Contains(answer, "rejected") {
		t.Fatal(answer, err)
	}
}

func TestALongScriptKeepsItsStateOnTheLargerEngine(t *testing.T) {
	const before, after = "venue EDGA seed=3\nquote NYSE bid=9x100 ask=11x100\nsell R 90000 10 floor=1000 range=900\nbuy A 1000 10\n", "buy B 3000 10\n"
	var filler strings.Builder
	for i := range 2 * firstCommands {
		fmt.Fprintf(&filler, "buy F%d 100 5 hidden\n", i)
	}
	want := output(t, before+strings.Repeat("\n", 2*firstCommands)+after, Options{})
	got := output(t, before+filler.String()+after, Options{})
	_, want, _ = strings.Cut(want, after)
	want, _, _ = strings.Cut(want, "\nShares filled")
	got, _, _ = strings.Cut(got, "\nShares filled")
	if !strings.Contains(want, "R refills") || !strings.HasSuffix(got, want) || strings.Contains(got, "rejected") {
		t.Errorf("want no rejection, and at the end:\n%s\ngot:\n%s", want, got[len(got)-len(want):])
	}
}

func TestNamesLastOnlyAsLongAsTheirOrders(t *testing.T) {
	var p player
	for line := range strings.SplitSeq("buy A 100 10;buy A 1 10;buy B 0 10;buy C -1 10;sell D 10 10;sell E 1 11 ioc;cancel F;replace G qty=1;book", ";") {
		if _, err := p.play(new(parse(t, line))); err != nil {
			t.Fatal(err)
		}
	}
	if r := p.client; len(r.ids) != 1 || len(r.names) != 1 || r.Name(r.ids["A"]) != "A" {
		t.Error(r.ids, r.names)
	}
	if err := p.close(); err != nil {
		t.Fatal(err)
	}
}
