package main

import (
	"bytes"
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"lowlat/core"
	"lowlat/internal/cli"
	"lowlat/internal/cli/promise"
	"lowlat/internal/scenario/script"
	"lowlat/internal/storage/audit"
)

// printed gives the fields of what a command prints with --json, from the Print methods of its flags.
func printed(command *kong.Node) (fields []string) {
	for _, flag := range command.Flags {
		method, prints := flag.Target.Type().MethodByName("Print")
		switch {
		case prints && flag.Name == "json":
			fields = append(fields, printedBy(method.Type)...)
		case prints:
			fields = append(fields, promise.Under("--"+flag.Name, printedBy(method.Type))...)
		}
	}
	return fields
}

// printedBy adds a cli.Origin where a cli.Report does, whose Print also takes the command.
func printedBy(method reflect.Type) []string {
	result := method.In(1)
	fields, origin := promise.JSON(result), reflect.TypeFor[cli.Origin]()
	if method.NumIn() == 2 {
		return fields
	}
	if result.Kind() == reflect.Map {
		origin = reflect.MapOf(result.Key(), origin)
	}
	return append(fields, promise.JSON(origin)...)
}

// passedOn has the route whose answer each of the other commands prints as it is.
var passedOn = map[string]string{
	"ctl away":             "GET /api/away",
	"ctl book":             "GET /api/books/{symbol}",
	"ctl cluster add":      "PUT /api/cluster/nodes/{address}",
	"ctl cluster remove":   "DELETE /api/cluster/nodes/{address}",
	"ctl cluster show":     "GET /api/cluster",
	"ctl cluster transfer": "POST /api/cluster/transfer",
	"ctl do":               "POST /api/commands",
	"ctl halt":             "POST /api/commands",
	"ctl kill":             "PUT /api/kill/{firm}",
	"ctl members":          "GET /api/members",
	"ctl order":            "GET /api/orders/{order_id}",
	"ctl orders":           "GET /api/orders",
	"ctl reset":            "POST /api/reset",
	"ctl resume":           "POST /api/commands",
	"ctl run":              "POST /api/commands",
	"ctl status":           "GET /api/status",
	"ctl symbols":          "GET /api/symbols",
	"ctl trades":           "GET /api/trades",
	"ctl unkill":           "DELETE /api/kill/{firm}",
}

func jsonPromises(t *testing.T, model *kong.Node, routes []string) (lines []string) {
	for _, command := range model.Leaves(true) {
		if !promise.Takes(command, "json") {
			continue
		}
		name := strings.TrimPrefix(promise.Name(command), "lowlat ")
		fields := printed(command)
		switch {
		case name == "run":
			fields = eventFields(t)
		case name == "journal dump":
			fields = promise.JSON(reflect.TypeFor[audit.Entry]())
		case slices.Contains(routes, passedOn[name]):
			fields = []string{"as " + passedOn[name]}
		case fields == nil:
			t.Errorf("lowlat %s has --json, but neither its type nor passedOn says what it prints", name)
		}
		lines = append(lines, promise.Under("lowlat "+name, fields)...)
	}
	return lines
}

// eventFields plays a script, since the objects of `lowlat run` are written key by key and have no type.
func eventFields(t *testing.T) (lines []string) {
	const tour = "../../internal/scenario/script/testdata/tour.txt"
	text, err := os.ReadFile(tour)
	noError(t, err)
	for _, event := range play(t, text, 0) {
		for key, value := range event {
			if value != nil {
				lines = append(lines, event["event"].(string)+" ."+key+" "+kindOf(value))
			}
		}
	}
	for kind := core.Kind(1); kind != 0; kind++ {
		if name := script.EventName(kind); name != "" && !slices.Contains(lines, name+" .event string") {
			t.Errorf("%s causes no %s event", tour, name)
		}
	}
	differing := play(t, []byte(inCheckout(t, "nds.txt")), core.AmendNDS)
	return append(lines, "--diff .run "+kindOf(differing[0]["run"]))
}

func play(t *testing.T, text []byte, diff core.Amendments) (events []map[string]any) {
	var out bytes.Buffer
	noError(t, script.Run(bytes.NewReader(text), &out, script.Options{JSON: true, Diff: diff}))
	for line := range bytes.Lines(out.Bytes()) {
		var event map[string]any
		noError(t, json.Unmarshal(line, &event))
		events = append(events, event)
	}
	return events
}

func kindOf(value any) string {
	switch value.(type) {
	case bool:
		return "boolean"
	case float64:
		return "number"
	case string:
		return "string"
	}
	return "other"
}
