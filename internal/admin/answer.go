package admin

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"lowlat/internal/admin/live"
	"lowlat/internal/admin/view"
	"lowlat/internal/exchange/engine"
)

// A problem is why a request was not carried out.
type problem struct {
	status int
	Text   string `json:"error"`
}

func (p *problem) Error() string { return p.Text }

func problemf(status int, format string, args ...any) error {
	return &problem{status: status, Text: fmt.Sprintf(format, args...)}
}

// blame gives an error a status, unless the cause is that the exchange has stopped.
func blame(status int, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, engine.ErrStopped):
		status = http.StatusServiceUnavailable
	}
	return &problem{status: status, Text: err.Error()}
}

// An action is served as JSON: what it gives, or its error.
type action[Result any] func(*http.Request) (Result, error)

func (act action[Result]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if result, err := act(r); err != nil {
		fail(w, err)
	} else {
		write(w, http.StatusOK, result)
	}
}

func answer[Result any](act action[Result]) http.Handler { return act }

// read is answer for what needs nothing from the request.
func read[Result any](get func() (Result, error)) http.Handler {
	return answer(func(*http.Request) (Result, error) { return get() })
}

// show is read for what cannot fail.
func show[Result any](get func() Result) http.Handler {
	return read(func() (Result, error) { return get(), nil })
}

func fail(w http.ResponseWriter, err error) {
	p, known := errors.AsType[*problem](err)
	if !known {
		p = &problem{status: statusOf(err), Text: err.Error()}
	}
	write(w, p.status, p)
}

// statusOf takes an error that is not the caller's fault to mean that matching has stopped or does not answer.
func statusOf(err error) int {
	_, unreadable := errors.AsType[live.ParseError](err)
	switch {
	case unreadable || errors.Is(err, view.ErrBadQuery):
		return http.StatusBadRequest
	case errors.Is(err, view.ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, live.ErrNotSandbox):
		return http.StatusConflict
	}
	return http.StatusServiceUnavailable
}

// write leaves encoding/json to escape <, > and &, so that no member's text can be taken for markup.
func write[Result any](w http.ResponseWriter, status int, result Result) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(result) // fails only if the caller has gone
}
