package admin

import (
	"errors"
	"net/http"

	"lowlat/internal/admin/live"
	"lowlat/internal/admin/playground"
)

// commands takes the body whatever its Content-Type says, since curl calls everything a form.
func (a *api) commands(r *http.Request) (live.Results, error) {
	body, err := readBody(r, MaxScriptBytes)
	if err != nil {
		return live.Results{}, err
	}
	return a.Live.Run(r.Context(), body)
}

func (a *api) reset(*http.Request) (Done, error) { return Done{OK: true}, a.Live.Reset() }

func (a *api) play(r *http.Request) (playground.Result, error) {
	request, err := readObject[playground.Request](r, MaxScriptBytes, `"script", and optionally "amendment"`)
	if err != nil {
		return playground.Result{}, err
	}
	result, err := a.playground.Play(r.Context(), request)
	if errors.Is(err, playground.ErrBusy) {
		return result, blame(http.StatusTooManyRequests, err)
	}
	return result, blame(http.StatusBadRequest, err)
}
