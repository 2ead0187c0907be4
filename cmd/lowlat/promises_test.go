package main

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"lowlat/internal/cli/promise"
	"lowlat/internal/server/config"
)

var update = flag.Bool("update", false, "add new promises to docs/promises.txt")

var publicPackages = []string{"lowlat/ring/...", "lowlat/arena/...", "lowlat/router/...", "lowlat/core/...", "lowlat/wire/...", "lowlat/bench/...", "lowlat/examples/..."}

// growing has the names that stand for all there are so far. Their values and lengths are not promised.
var growing = []string{
	"lowlat/core const AllAmendments",
	"lowlat/core field Fees.Codes",
	"lowlat/core/market const FeeCodes",
	"lowlat/router const LastStrategy",
}

func TestPromises(t *testing.T) {
	model := newParser().Model.Node
	routes := routePromises(t)
	made := slices.Concat(
		promise.Under("go", goPromises(t)),
		promise.Under("command", promise.Commands(model)),
		promise.Under("config", promise.TOML(config.Default())),
		promise.Under("http", routes),
		promise.Under("json", jsonPromises(t, model, routes)))
	if !t.Failed() {
		noError(t, promise.Check("../../docs/promises.txt", made, *update))
	}
}

func goPromises(t *testing.T) []string {
	lines, err := promise.GoAPI(publicPackages...)
	noError(t, err)
	for i, line := range lines {
		for _, name := range growing {
			if strings.HasPrefix(line, name+" ") {
				lines[i] = name
			}
		}
	}
	return lines
}

// routePromises reads the API's document, which package admin's tests hold to the routes and to the types of their answers.
func routePromises(t *testing.T) []string {
	document, err := openapi3.NewLoader().LoadFromFile("../../internal/admin/openapi.json")
	noError(t, err)
	frame := promise.Schema(document.Components.Schemas["Frame"].Value)
	return append(promise.Routes(document), promise.Under("GET /api/stream frame", frame)...)
}
