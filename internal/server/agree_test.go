package server

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lowlat/internal/scenario/script"
)

// `lowlat run` and a live exchange must tell the same of every script, field for field. No script is exempt.

var scripts = flag.Int("scripts", 300, "how many random scripts to play both ways")

func TestRulebookCasesPlayLiveAsTheyDoPrivately(t *testing.T) {
	files, _ := filepath.Glob("../scenario/rulebook/testdata/*.txt")
	played := 0
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, scenario := range strings.Split(string(text), "\n## ")[1:] {
			for _, part := range strings.Split(strings.ReplaceAll("# "+scenario, "\nvenue ", "\x00venue "), "\x00") { // a venue line starts afresh
				playBothWays(t, part)
			}
			played++
		}
	}
	if played < 500 {
		t.Errorf("only %d cases were found", played)
	}
}

func TestRandomScriptsPlayLiveAsTheyDoPrivately(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(*scripts) {
		for _, kind := range playBothWays(t, fmt.Sprintf("%s# seed %d", randomScript(seed), seed)) {
			seen[kind]++
		}
	}
	for _, kind := range []string{"trade", "route", "away-fill", "cancelled", "rejected", "order", "released", "pending", "repriced", "replaced"} {
		if seen[kind] < *scripts/20 {
			t.Errorf("only %d %s events were compared", seen[kind], kind)
		}
	}
}

// playBothWays gives the kinds of the events that it compared. A line that ends a private run must fail live too.
func playBothWays(t *testing.T, text string) (kinds []string) {
	first, rest, _ := strings.Cut(text, "\n")
	rules, err := new(script.Parser).Parse(first)
	if err != nil {
		t.Fatal(err)
	}
	text = first + "\ntime 10:00\nsymbol XYZ\n" + rest // where a private run starts
	want, failure := playedPrivately(t, text)
	s := startSteered(t, Config{Core: rules.Config})
	defer s.Close() //nolint:errcheck // the results are all that counts
	for _, result := range s.run(text) {
		if failure != nil && strings.Contains(failure.Error(), fmt.Sprintf("line %d:", result.Line)) {
			if result.OK || !strings.HasSuffix(failure.Error(), result.Error) {
				t.Fatalf("%s\nprivately %v, but live %+v", text, failure, result)
			}
			break
		}
		var got []string
		for _, e := range result.Events {
			object, _ := json.Marshal(e)
			_, fields := comparableEvent(t, object)
			got, kinds = append(got, fields), append(kinds, e.Kind)
		}
		if !slices.Equal(got, want[result.Line]) {
			t.Fatalf("%s\nat line %d, %q: %s\n got %q\nwant %q", text, result.Line, result.Command, result.Error, got, want[result.Line])
		}
	}
	return kinds
}

func playedPrivately(t *testing.T, text string) (map[int][]string, error) {
	var out bytes.Buffer
	err := script.Run(strings.NewReader(text), &out, script.Options{JSON: true})
	events := map[int][]string{}
	for object := range bytes.Lines(out.Bytes()) {
		if line, e := comparableEvent(t, object); !bytes.Contains(object, []byte(`"event":"summary"`)) {
			events[line] = append(events[line], e)
		}
	}
	return events, err
}

// comparableEvent drops the sentence, which only the API has, and gives the line apart.
func comparableEvent(t *testing.T, object []byte) (line int, text string) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(object, &fields); err != nil {
		t.Fatal(err)
	}
	_, _ = fmt.Sscan(string(fields["line"]), &line)
	if fields["event"] != nil {
		fields["kind"] = fields["event"]
	}
	for _, key := range []string{"line", "event", "text"} {
		delete(fields, key)
	}
	return line, fmt.Sprintf("%s", fields)
}

// dice draws the parts of a script.
type dice struct{ *rand.Rand }

func (d dice) of(choices ...string) string { return choices[d.IntN(len(choices))] }
func (d dice) price() string               { return fmt.Sprintf("10.%02d", 10+d.IntN(9)) }
func (d dice) qty() string                 { return d.of("100", "100", "200", "300", "1000", "50", "1") }
func (d dice) id() string {
	return d.of("A", "B", "C", "D", "E", "F", "a-name-of-more-than-twenty-letters-", "é,@") + d.of("1", "2", "3")
}

func (d dice) instruction() string {
	return d.of("ioc", "ioc", "fok", "gtx", "gtd=10:30", "rho", "hidden", "hidden", "floor=100", "floor=200 range=100", "book-only", "post-only", "hidden nds", "iso",
		"aggressive", "super-aggressive", "reprice="+d.of("slide", "cancel", "adjust", "slide-multi", "adjust-multi"),
		"peg="+d.of("mid", "mid-alt", "mid-nolock", "primary", "market", "mdo", "supplemental", "maker"), "peg=primary offset=-0.01", "discretion=0.02", "discretion=0.005",
		"stop="+d.price(), "stop="+d.price(), "stop="+d.price(), "min=200", "min-each=100",
		d.of("firm=A ", "firm=A ", "firm=ALPHA ", "")+"stp="+d.of("cn", "co", "cb", "cs", "dc"),
		"route="+d.of("ROUT", "ROUX", "ROUZ", "SWPA", "SWPB", "RMPT", "ROUC", "ROOC auctions=reopen,close", "DIRC to=NYSE,BX", "DIRC to=POOL", "ROUT post-to=ARCA"), "rtf", "drt")
}

func (d dice) order() string {
	words, keys := []string{d.of("buy", "buy", "sell", "sell", "short", "exempt"), d.id(), d.qty(), d.of(d.price(), d.price(), d.price(), d.price(), "market", "10.001")}, map[string]bool{}
	for range d.IntN(4) {
		next := d.instruction()
		if _, err := new(script.Parser).Parse(strings.Join(append(words, next), " ")); err == nil && !keys[next] {
			words, keys[next] = append(words, next), true
		}
	}
	return strings.Join(words, " ")
}

func (d dice) line(minute int) string {
	switch n := d.IntN(100); {
	case n < 50:
		return d.order()
	case n < 66:
		return fmt.Sprintf("quote %s bid=10.%02dx%s ask=10.%02dx%s", d.of("NYSE", "ARCA", "BX"), 9+d.IntN(6), d.qty(), 14+d.IntN(6), d.qty())
	case n < 76:
		return d.of("cancel ", "cancel ", "revoke ") + d.id()
	case n < 84:
		return "replace " + d.id() + " " + d.of("qty="+d.qty(), "price="+d.price(), "price=market", "side=short", "floor=100", "stop="+d.price())
	case n < 90:
		return "last " + d.price()
	}
	return d.of("book", "book", "children", "hold", "release", "release", "halt", "resume", "resume", "ssr on", "ssr off", "bands 10.11 10.17", "bands off",
		"dark POOL bid=10.125x200 ask=10.155x200", "access NYSE "+d.of("on", "off"), "auction reopen 10.14 300", "symbol "+d.of("ABC", "XYZ"),
		"fees remove=0.0100", fmt.Sprintf("time 10:%02d", minute), "reset\ntime 10:00")
}

func randomScript(seed uint64) string {
	d := dice{rand.New(rand.NewPCG(seed, 13))}
	lines := []string{"venue " + d.of("EDGX", "EDGX", "EDGA", "EDGX without=nds,drt")}
	for minute := range 60 {
		lines = append(lines, d.line(minute))
	}
	return strings.Join(append(lines, "release", "book", ""), "\n")
}
