// Package admin serves the operator's HTTP API, which openapi.json describes, with the console, metrics and profiles.
// It reads the exchange through package view and steers it through packages live and away, and so never touches the core.
package admin

import (
	_ "embed"
	"fmt"
	"log/slog"
	"net/http"

	"lowlat/internal/admin/live"
	"lowlat/internal/admin/playground"
	"lowlat/internal/admin/view"
	"lowlat/internal/host/stages"
	"lowlat/internal/venues/away"
)

//go:embed openapi.json
var document []byte

const maxScrapes = 4 // at once

// Exchange is the parts of a running exchange that the API reaches.
type Exchange struct {
	View   *view.Exchange
	Live   *live.Runner
	Hub    *away.Hub
	Kills  *KillSwitches
	Stages *stages.Clock // nil unless stages are timed

	Cluster Cluster // nil for a single server; all that a follower has
}

type api struct {
	Exchange
	playground *playground.Playground
	streams    *streams
	metrics    http.Handler
}

func newAPI(exchange Exchange, log *slog.Logger) *api {
	a := &api{Exchange: exchange, metrics: metricsOf(exchange)}
	if exchange.View != nil {
		a.playground, a.streams = playground.New(), newStreams(exchange.View, log)
	}
	return a
}

func (a *api) routes() []route {
	const get, post, put, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	routing := routing{a.Hub}
	return append([]route{
		{get, "/api/status", nil, answer(a.status)},
		{get, "/api/symbols", nil, read(a.View.Symbols)},
		{get, "/api/books/{symbol}", []string{"depth"}, answer(a.book)},
		{get, "/api/orders", []string{"symbol", "member", "cl_ord_id", "limit"}, answer(a.orders)},
		{get, "/api/orders/{order_id}", nil, answer(a.story)},
		{get, "/api/trades", []string{"symbol", "limit"}, answer(a.trades)},
		{get, "/api/members", nil, read(a.View.Members)},
		{get, "/api/stats", nil, read(a.View.Stats)},
		{get, "/api/stages", nil, read(a.stages)},
		{get, "/api/stream", []string{"symbol"}, a.streams},
		{post, "/api/commands", nil, answer(a.commands)},
		{post, "/api/reset", nil, answer(a.reset)},
		{get, "/api/away", nil, show(a.Hub.State)},
		{post, "/api/away/children/{id}/release", nil, routing.after(routing.release)},
		{put, "/api/away/venues/{name}/access", nil, routing.after(routing.setAccess)},
		{put, "/api/away/tables/{strategy}", nil, routing.after(routing.setTable)},
		{get, "/api/kill", nil, show(a.Kills.list)},
		{put, "/api/kill/{firm}", nil, answer(a.Kills.turn)},
		{remove, "/api/kill/{firm}", nil, answer(a.Kills.turn)},
		{get, "/api/examples", nil, read(playground.Examples)},
		{post, "/api/playground", nil, answer(a.play)},
		{get, "/api/openapi.json", nil, http.HandlerFunc(describe)},
		{get, "/metrics", nil, a.metrics},
		{get, healthPath, nil, read(a.health)},
	}, a.clusterRoutes()...)
}

func describe(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(document) // fails only if the caller has gone
}

// Done answers a request that has nothing else to say.
type Done struct {
	OK bool `json:"ok"`
}

// health asks the matching thread, so that a process whose exchange is stuck is not called well.
func (a *api) health() (Done, error) {
	if _, err := a.View.Status(); err != nil {
		return Done{}, fmt.Errorf("not healthy: %w", err)
	}
	return Done{OK: true}, nil
}

func (a *api) stages() (stages.Report, error) {
	if a.Stages == nil {
		return stages.Report{}, problemf(http.StatusNotFound, "stages are timed only with --stages")
	}
	return a.Stages.Report(), nil
}
