package ctl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"lowlat/internal/admin"
	"lowlat/internal/admin/live"
	"lowlat/internal/admin/view"
	"lowlat/internal/scenario/explain"
)

// Session asks an exchange one thing, and prints the answer.
type Session struct {
	*Client
	Out  io.Writer
	JSON bool // print the API's answer as it is
}

// Query narrows a listing. A zero field is left to the exchange.
type Query struct {
	Symbol, Member, ClOrdID string
	Limit, Depth            *int
}

func (q Query) String() string {
	values := url.Values{}
	for key, text := range map[string]string{"symbol": q.Symbol, "member": q.Member, "cl_ord_id": q.ClOrdID} {
		if text != "" {
			values.Set(key, text)
		}
	}
	for key, number := range map[string]*int{"limit": q.Limit, "depth": q.Depth} {
		if number != nil {
			values.Set(key, strconv.Itoa(*number))
		}
	}
	return "?" + values.Encode()
}

// call prints what a request answers, as the page that word writes or as JSON.
func call[Answer any](ctx context.Context, s *Session, method, path string, body []byte, word func(*page, Answer)) (Answer, error) {
	answer, raw, err := Ask[Answer](ctx, s.Client, method, path, body)
	if err != nil {
		return answer, err
	}
	var p page
	if s.JSON {
		p.json(raw)
	} else {
		word(&p, answer)
	}
	_, err = io.WriteString(s.Out, p.String())
	return answer, err
}

func show[Answer any](ctx context.Context, s *Session, path string, word func(*page, Answer)) error {
	_, err := call(ctx, s, http.MethodGet, path, nil, word)
	return err
}

// Status prints what the exchange is.
func (s *Session) Status(ctx context.Context) error {
	return show(ctx, s, "/api/status", (*page).status)
}

// Symbols prints each symbol's market.
func (s *Session) Symbols(ctx context.Context) error {
	return show(ctx, s, "/api/symbols", (*page).symbols)
}

// Members prints the sessions.
func (s *Session) Members(ctx context.Context) error {
	return show(ctx, s, "/api/members", (*page).members)
}

// Away prints the other venues, the routing tables and the children that are out.
func (s *Session) Away(ctx context.Context) error { return show(ctx, s, "/api/away", (*page).away) }

// Book prints a ladder.
func (s *Session) Book(ctx context.Context, symbol string, q Query) error {
	return show(ctx, s, "/api/books/"+url.PathEscape(symbol)+q.String(), (*page).book)
}

// Orders prints open orders.
func (s *Session) Orders(ctx context.Context, q Query) error {
	return show(ctx, s, "/api/orders"+q.String(), (*page).orders)
}

// Trades prints the latest trades.
func (s *Session) Trades(ctx context.Context, q Query) error {
	return show(ctx, s, "/api/trades"+q.String(), (*page).trades)
}

// Story prints all that has happened to the order with an OrderID.
func (s *Session) Story(ctx context.Context, orderID string) error {
	return show(ctx, s, "/api/orders/"+url.PathEscape(orderID), (*page).story)
}

// Order is Story for the newest order with a ClOrdID or, if there is none, for an OrderID.
func (s *Session) Order(ctx context.Context, id, member string) error {
	found, _, err := Ask[view.Orders](ctx, s.Client, http.MethodGet, "/api/orders"+Query{ClOrdID: id, Member: member}.String(), nil)
	if refusal, _ := errors.AsType[*Refusal](err); err != nil && (refusal == nil || refusal.Status != http.StatusBadRequest) {
		return err // a bad request only says that id is no ClOrdID
	}
	switch other := slices.IndexFunc(found.Orders, func(o view.Order) bool { return o.Member != found.Orders[0].Member }); {
	case other >= 0:
		return fmt.Errorf("both %s and %s have an order %s: choose with --member",
			explain.Text(found.Orders[0].Member), explain.Text(found.Orders[other].Member), explain.Text(id))
	case len(found.Orders) > 0:
		return s.Story(ctx, found.Orders[0].OrderID)
	case member != "":
		return errors.Join(err, fmt.Errorf("%s has no open or recent order %s", explain.Text(member), explain.Text(id)))
	}
	return s.Story(ctx, id)
}

// Kill turns a firm's kill switch on or off.
func (s *Session) Kill(ctx context.Context, firm string, on bool) error {
	method := http.MethodDelete
	if on {
		method = http.MethodPut
	}
	_, err := call(ctx, s, method, "/api/kill/"+url.PathEscape(firm), nil, (*page).killed)
	return err
}

// Reset puts a sandbox back as it started.
func (s *Session) Reset(ctx context.Context) error {
	_, err := call(ctx, s, http.MethodPost, "/api/reset", nil, func(p *page, _ admin.Done) { p.linef("The sandbox is reset.") })
	return err
}

// Run carries out a script, and fails if any of its commands was refused.
func (s *Session) Run(ctx context.Context, script []byte) error {
	answer, err := call(ctx, s, http.MethodPost, "/api/commands", script, (*page).results)
	refused := slices.DeleteFunc(slices.Clone(answer.Results), func(r live.Result) bool { return r.OK })
	switch {
	case err != nil || len(refused) == 0:
		return err
	case len(answer.Results) == 1:
		return fmt.Errorf("refused: %s", explain.Printable(refused[0].Error))
	}
	return fmt.Errorf("%d of %d commands refused, first on line %d: %s", len(refused), len(answer.Results), refused[0].Line, explain.Printable(refused[0].Error))
}
