package rulebook

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lowlat/internal/scenario/script"
)

var checkedKinds = []string{"trade", "route", "away-fill", "cancelled", "rejected", "order"}

type scenario struct {
	title    string
	oneSided bool
	steps    []step
}

// A step is a command and the events that it must cause.
type step struct {
	command []string
	want    []event
}

// An event has its values as text, and its kind under "event".
type event map[string]string

func TestRules(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scripts in testdata: %v", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			for _, s := range parse(t, string(text)) {
				t.Run(s.title, s.test)
			}
		})
	}
}

func (s scenario) test(t *testing.T) {
	if err := s.play(); err != nil {
		t.Fatal(err)
	}
	if s.oneSided {
		return
	}
	if err := s.mirrored().play(); err != nil {
		t.Fatalf("in the mirror: %v", err)
	}
}

func TestWrongExpectationsFail(t *testing.T) {
	const cross = "sell S 100 10.00\nbuy B 100 10.00\n"
	cases := parse(t, "## unexpected event\n"+cross+
		"## missing event\n"+cross+"#> trade\n#> trade\n"+
		"## wrong kind\n"+cross+"#> cancelled\n"+
		"## wrong number\n"+cross+"#> trade price=10.0001\n"+
		"## wrong name\n"+cross+"#> trade remover=S\n"+
		"## unknown field\n"+cross+"#> trade taker=B\n"+
		"## bad command\nbye B 100 10.00\n")
	for _, s := range cases {
		if s.play() == nil {
			t.Errorf("%s: the case passed", s.title)
		}
	}
}

func parse(t *testing.T, text string) []scenario {
	t.Helper()
	var all []scenario
	for _, part := range strings.Split("\n"+text, "\n## ")[1:] {
		lines := strings.Split(part, "\n")
		s := scenario{title: lines[0]}
		for _, line := range lines[1:] {
			s.add(strings.TrimSpace(line))
		}
		if len(s.steps) == 0 {
			t.Fatalf("%s: the case has no commands", s.title)
		}
		all = append(all, s)
	}
	return all
}

func (s *scenario) add(line string) {
	code, _, _ := strings.Cut(line, "#")
	switch expectation, expects := strings.CutPrefix(line, "#> "); {
	case expects:
		last := &s.steps[len(s.steps)-1]
		last.want = append(last.want, parseEvent(expectation))
	case strings.HasPrefix(line, "# one-sided"):
		s.oneSided = true
	case code != "":
		s.steps = append(s.steps, step{command: strings.Fields(code)})
	}
}

func parseEvent(text string) event {
	e := event{}
	for _, field := range strings.Fields("event=" + text) {
		key, value, _ := strings.Cut(field, "=")
		e[key] = value
	}
	return e
}

// play reports the first command whose events are not the wanted ones, with the script up to there.
func (s scenario) play() error {
	var lines []string
	for _, step := range s.steps {
		lines = append(lines, strings.Join(step.command, " "))
	}
	caused, err := run(strings.Join(lines, "\n"))
	if err != nil {
		return err
	}
	for i, step := range s.steps {
		if got := caused[fmt.Sprint(i+1)]; !slices.EqualFunc(step.want, got, event.matches) {
			return errors.New("\n" + strings.Join(lines[:i+1], "\n") + list("want", step.want) + list("got ", got))
		}
	}
	return nil
}

// run gives a script's events of the checked kinds, by line.
func run(source string) (map[string][]event, error) {
	var out bytes.Buffer
	if err := script.Run(strings.NewReader(source), &out, script.Options{Name: "case", JSON: true}); err != nil {
		return nil, err
	}
	caused := map[string][]event{}
	for decoder := json.NewDecoder(&out); decoder.More(); {
		var fields map[string]json.RawMessage
		if err := decoder.Decode(&fields); err != nil {
			return nil, err
		}
		e := event{}
		for key, value := range fields {
			e[key] = strings.Trim(string(value), `"`)
		}
		if slices.Contains(checkedKinds, e["event"]) {
			caused[e["line"]] = append(caused[e["line"]], e)
		}
	}
	return caused, nil
}

func (e event) matches(got event) bool {
	for key, want := range e {
		if value, has := got[key]; !has || !sameValue(want, value) {
			return false
		}
	}
	return true
}

func sameValue(a, b string) bool {
	x, y := number(a), number(b)
	return a == b || x != nil && y != nil && x.Cmp(y) == 0
}

// number is nil for text that is not a number.
func number(text string) *big.Rat {
	value, _ := new(big.Rat).SetString(text)
	return value
}

func list(label string, events []event) string {
	var text strings.Builder
	for _, e := range events {
		fmt.Fprintf(&text, "\n  %s %s", label, strings.TrimPrefix(fmt.Sprint(e), "map"))
	}
	return text.String()
}
