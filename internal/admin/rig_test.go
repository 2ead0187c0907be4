package admin_test

import (
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"lowlat/core"
	"lowlat/internal/admin"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/host/stages"
	"lowlat/internal/server"
)

// rig is a sandbox on loopback.
type rig struct {
	*testing.T
	addr string
}

func newRig(t *testing.T, access admin.Access) *rig {
	exchange, err := server.Start(server.Config{
		BOE: "127.0.0.1:0", HTTP: "127.0.0.1:0", Access: access, Core: core.Config{Orders: 512, Symbols: 8},
		Engine: engine.Config{CPU: new(-1), Stages: stages.New()}, Log: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t, exchange.HTTPAddr()}
	t.Cleanup(func() { r.must(exchange.Close()) })
	return r
}

func (r *rig) must(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

type reply struct {
	status int
	header http.Header
	body   string
}

// request makes one such as "GET /api/status", with headers as names and values in turn.
func (r *rig) request(route, body string, headers ...string) *http.Request {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.Context(), method, "http://"+r.addr+path, strings.NewReader(body))
	r.must(err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	return request
}

func (r *rig) ask(route, body string, headers ...string) reply {
	r.Helper()
	response, err := http.DefaultClient.Do(r.request(route, body, headers...))
	r.must(err)
	text, err := io.ReadAll(response.Body)
	r.must(err)
	r.must(response.Body.Close())
	return reply{response.StatusCode, response.Header, string(text)}
}

func (r *rig) expect(status int, text, route, body string, headers ...string) reply {
	r.Helper()
	got := r.ask(route, body, headers...)
	if got.status != status || !strings.Contains(got.body, text) {
		r.Errorf("%s %v: got %d %.300s, want %d %q", route, headers, got.status, got.body, status, text)
	}
	return got
}
