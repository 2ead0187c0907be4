package admin_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"lowlat/internal/admin"
	"lowlat/internal/cli/promise"
)

func loadDocument(t *testing.T) *openapi3.T {
	document, err := openapi3.NewLoader().LoadFromData(admin.Document)
	if err == nil {
		err = document.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestRoutesAndDocumentAgree(t *testing.T) {
	described := map[string][]string{}
	for path, item := range loadDocument(t).Paths.Map() {
		for method, operation := range item.Operations() {
			var keys []string
			for _, parameter := range operation.Parameters {
				if parameter.Value.In == openapi3.ParameterInQuery {
					keys = append(keys, parameter.Value.Name)
				}
			}
			described[method+" "+path] = keys
		}
	}
	if served := admin.Routes(); !reflect.DeepEqual(served, described) {
		t.Errorf("served:    %v\ndescribed: %v", served, described)
	}
}

// An answer that lacks an optional field still fits the document, so the types are compared too.
func TestAnswerTypesAndDocumentAgree(t *testing.T) {
	document := loadDocument(t)
	agree := func(what string, answer reflect.Type, schema *openapi3.SchemaRef) {
		served, described := promise.JSON(answer), promise.Schema(schema.Value)
		if extra, gone := promise.Without(served, described), promise.Without(described, served); len(extra)+len(gone) != 0 {
			t.Errorf("%s: not described: %q; not served: %q", what, extra, gone)
		}
	}
	for route, answer := range admin.Answers() {
		method, path, _ := strings.Cut(route, " ")
		agree(route, answer, document.Paths.Value(path).GetOperation(method).Responses.Status(200).Value.Content.Get("application/json").Schema)
	}
	agree("a frame", admin.FrameType, document.Components.Schemas["Frame"])
}

// tour calls routes, and checks each answer against the document.
type tour struct {
	*rig
	document *openapi3.T
	unseen   map[string][]string
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

func (t *tour) visit(status int, route, value, query, body string) string {
	t.Helper()
	delete(t.unseen, route)
	got := t.expect(status, "", placeholder.ReplaceAllString(route, value)+query, body)
	method, path, _ := strings.Cut(route, " ")
	responses := t.document.Paths.Value(path).GetOperation(method).Responses
	described := responses.Status(got.status)
	if described == nil {
		described = responses.Default()
	}
	switch content := described.Value.Content.Get(got.header.Get("Content-Type")); {
	case content == nil:
		t.Errorf("%s: Content-Type %q is not described", route, got.header.Get("Content-Type"))
	case got.header.Get("Content-Type") == "application/json":
		t.fits(route, content.Schema.Value, got.body)
	}
	return got.body
}

func (t *tour) fits(what string, schema *openapi3.Schema, text string) {
	t.Helper()
	var value any
	t.must(json.Unmarshal([]byte(text), &value))
	if err := schema.VisitJSON(value); err != nil {
		t.Errorf("%s: %.700v", what, err)
	}
}

// lists reads every route that takes nothing.
func (t *tour) lists() {
	for route := range admin.Routes() {
		if strings.HasPrefix(route, "GET") && !placeholder.MatchString(route) && route != "GET /api/stream" {
			t.visit(200, route, "", "", "")
		}
	}
}

func (t *tour) firstFrame(symbol string) string {
	delete(t.unseen, "GET /api/stream")
	response, err := http.DefaultClient.Do(t.request("GET /api/stream?symbol="+symbol, ""))
	t.must(err)
	defer func() { t.must(response.Body.Close()) }()
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		if data, found := strings.CutPrefix(lines.Text(), "data: "); found {
			t.fits("a frame", t.document.Components.Schemas["Frame"].Value, data)
			return data
		}
	}
	t.Fatal("the stream has no frame")
	return ""
}

const busyMarket = `quote NYSE bid=10.00x100 ask=10.05x100
bands 9 11
sell S1 300 10.04 floor=100
buy  B1 100 10.04
buy  B2 100 10.01 hidden
buy  B3 400 10.05 route=ROUX
buy  B4 100 10.001
book
cancel NONE
time 15:00`

func TestAnswersFitTheDocument(t *testing.T) {
	tour := &tour{newRig(t, admin.Access{}), loadDocument(t), admin.Routes()}
	tour.lists() // while they are empty
	if frame := tour.firstFrame("NEW"); !strings.Contains(frame, `"book":null`) {
		t.Errorf("a symbol that does not exist has the frame %s", frame)
	}
	tour.visit(200, "POST /api/commands", "", "", busyMarket)
	tour.lists()
	if frame := tour.firstFrame("xyz"); !strings.Contains(frame, `"price":"10.04"`) || !strings.Contains(frame, `"hidden":100`) {
		t.Errorf("the frame lacks the trade or the hidden order: %s", frame)
	}
	tour.visit(200, "GET /api/books/{symbol}", "xyz", "?depth=1", "")
	for id, want := range map[string]string{"S1": `"state":"filled"`, "B2": `"state":"open"`, "B3": `"venue":"NYSE"`, "B4": `"state":"rejected"`} {
		found := regexp.MustCompile(`"order_id":"([^"]+)"`).FindStringSubmatch(tour.visit(200, "GET /api/orders", "", "?cl_ord_id="+id, ""))
		if found == nil {
			t.Errorf("order %s is not found", id)
		} else if story := tour.visit(200, "GET /api/orders/{order_id}", found[1], "", ""); !strings.Contains(story, want) {
			t.Errorf("the story of %s lacks %s: %s", id, want, story)
		}
	}
	tour.visit(404, "POST /api/away/children/{id}/release", "99", "", "")
	tour.visit(200, "PUT /api/away/venues/{name}/access", "NYSE", "", `{"accessible": false}`)
	tour.visit(200, "PUT /api/away/tables/{strategy}", "ROUX", "", `{"venues": ["NYSE"]}`)
	tour.visit(200, "PUT /api/kill/{firm}", "ACME", "", "")
	tour.visit(200, "DELETE /api/kill/{firm}", "ACME", "", "")
	for _, amendment := range []string{"", "nds"} {
		tour.visit(200, "POST /api/playground", "", "", fmt.Sprintf(`{"script": %q, "amendment": %q}`, "venue EDGA\n"+busyMarket, amendment))
	}
	tour.visit(409, "PUT /api/cluster/nodes/{address}", "127.0.0.1:9504", "", "")
	tour.visit(409, "DELETE /api/cluster/nodes/{address}", "127.0.0.1:9504", "", "")
	tour.visit(409, "POST /api/cluster/transfer", "", "", "")
	tour.visit(200, "POST /api/reset", "", "", "")
	tour.lists()
	if len(tour.unseen) != 0 {
		t.Errorf("no answer was checked for %v", tour.unseen)
	}
}
