package admin

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/venues/away"
	"lowlat/router"
)

// routing serves the routes that steer routing.
type routing struct{ hub *away.Hub }

// after answers with the state that an action leaves.
func (g routing) after(act func(*http.Request) error) http.Handler {
	return answer(func(r *http.Request) (away.State, error) {
		if err := act(r); err != nil {
			return away.State{}, err
		}
		return g.hub.State(), nil
	})
}

func (g routing) release(r *http.Request) error {
	id, err := strconv.ParseUint(r.PathValue("id"), 10, 64)
	if err != nil {
		return problemf(http.StatusBadRequest, "child %q is not a number", r.PathValue("id"))
	}
	return g.steer(core.Command{Verb: core.Abandon, ID: core.OrderID(id)}, http.StatusNotFound, "child "+r.PathValue("id"))
}

func (g routing) setAccess(r *http.Request) error {
	name := r.PathValue("name")
	venue, known := g.hub.Named(name)
	if !known {
		return problemf(http.StatusNotFound, "unknown venue %q", name)
	}
	accessible, err := readField[bool](r, "accessible")
	if err != nil {
		return err
	}
	return g.steer(core.Command{Verb: core.Access, Input: core.Input{Venue: venue, On: accessible}}, http.StatusBadRequest, strconv.Quote(name))
}

func (g routing) setTable(r *http.Request) error {
	name := r.PathValue("strategy")
	strategy, known := router.ParseStrategy(name)
	if !known && !strings.EqualFold(name, away.GeneralTable) {
		return problemf(http.StatusNotFound, "unknown strategy %q", name)
	}
	names, err := readField[[]string](r, "venues")
	if err != nil {
		return err
	}
	c := core.Command{Verb: core.SetTable, Input: core.Input{Strategy: strategy}}
	if c.Input.Table, err = g.table(names); err != nil {
		return err
	}
	return g.steer(c, http.StatusBadRequest, strconv.Quote(name))
}

// table names the venue at fault, which the core's refusal would not.
func (g routing) table(names []string) (table router.Table, _ error) {
	var seen market.VenueSet
	joined := g.hub.State().Tables[away.GeneralTable]
	for i, name := range names {
		venue, known := g.hub.Named(name)
		switch {
		case !known:
			return table, problemf(http.StatusBadRequest, "unknown venue %q", name)
		case !slices.ContainsFunc(joined, func(other string) bool { return strings.EqualFold(name, other) }):
			return table, problemf(http.StatusBadRequest, "venue %q has not joined: it has neither a link nor a quote", name)
		case seen.Has(venue):
			return table, problemf(http.StatusBadRequest, "venue %q is listed twice", name)
		}
		table[i], seen = venue, seen.With(venue, true)
	}
	return table, nil
}

func (g routing) steer(c core.Command, ifRefused int, subject string) error {
	if err := g.hub.Steer(c); err != nil {
		return blame(ifRefused, fmt.Errorf("%s: %w", subject, err))
	}
	return nil
}
