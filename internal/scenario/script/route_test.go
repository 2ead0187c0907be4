package script

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// pick gives some fields of a script's events of one kind. Semicolons part its lines, and the events.
func pick(t *testing.T, script, kind string, fields ...string) string {
	t.Helper()
	var picked []string
	for text := range strings.Lines(output(t, strings.ReplaceAll(script, ";", "\n"), Options{JSON: true})) {
		var event map[string]json.RawMessage
		if err := json.Unmarshal([]byte(text), &event); err != nil {
			t.Fatal(err)
		}
		if string(event["event"]) == `"`+kind+`"` {
			var values []string
			for _, field := range fields {
				values = append(values, strings.Trim(string(event[field]), `"`))
			}
			picked = append(picked, strings.Join(values, " "))
		}
	}
	return strings.Join(picked, ";")
}

func TestTheRoutingTableFollowsTheScript(t *testing.T) {
	const quotes = ";quote NYSE ask=10x100;quote ARCA ask=10x100;buy B 200 10 route=ROUX"
	for start, want := range map[string]string{
		"":                              "NYSE;ARCA",
		"access ARCA on":                "ARCA;NYSE",
		"symbol XYZ listing=ARCA":       "ARCA;NYSE",
		"buy A 1 1 route=ROUZ to=ARCA":  "ARCA;NYSE",
		"quote NYSE;table general ARCA": "ARCA;NYSE",
		"table ROUX ARCA":               "ARCA",
		"table ROUX NYSE;table ROUX":    "NYSE;ARCA",
		`{"cmd":"table","strategy":"ROUX","venues":["ARCA","NYSE"]}`: "ARCA;NYSE",
	} {
		if got := pick(t, start+quotes, "route", "venue"); got != want {
			t.Errorf("%s: got %s; want %s", start, got, want)
		}
	}
}

func TestAnswersComeBeforeAggressiveOrders(t *testing.T) {
	const script = "quote NYSE ask=10.05x100;buy A 100 10.02 route=ROUX aggressive;buy P 100 10.02 route=RDOX;quote NYSE ask=10.02x150"
	if got := pick(t, script, "away-fill", "line", "order", "qty"); got != "4 P 100;4 A 50" {
		t.Error(got)
	}
}

func TestUnknownVenuesTakeNoRoom(t *testing.T) {
	var script strings.Builder
	for i := range 100 {
		fmt.Fprintf(&script, "buy B 100 10 post-to=V%d;", i)
	}
	if got := pick(t, script.String(), "rejected", "reason"); strings.Count(got, "is unknown") != 100 {
		t.Error(got)
	}
}

func TestManyChildrenCanBeOutEarlyInAScript(t *testing.T) {
	var script strings.Builder
	for i := range 40 {
		fmt.Fprintf(&script, "quote V%d ask=10x1;", i)
	}
	for i := range 30 {
		fmt.Fprintf(&script, "hold;buy B%d 40 10;", i)
	}
	if got := pick(t, script.String()+"release", "returned", "qty"); len(strings.Split(got, ";")) != 29*40 {
		t.Error(len(strings.Split(got, ";")))
	}
}

func TestSummary(t *testing.T) {
	for script, want := range map[string]string{
		"sell S 100 10;quote NYSE ask=10.01x200;buy B 300 10.01":                        "3 S 1 100 0 10.00 -0.16;3 B 3 100 200 10.006667 0.90",
		"quote NYSE ask=10x300;buy B 100 10;buy B 50 10;venue EDGA;buy B 1 9;buy B 2 9": "6 B 2 0 100 10.00 0.30;6 B 3 0 50 10.00 0.15;6 B 5 0 0 null 0.00",
		"quote NYSE ask=999999.99x999999;buy B 999999 999999.99":                        "2 B 2 0 999999 999999.99 2999.997",
	} {
		if got := pick(t, script, "summary", "line", "order", "entered", "filled_here", "filled_away", "average_price", "fees"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", script, got, want)
		}
	}
}
