package admin

import (
	"cmp"
	"net/http"
	"slices"

	"lowlat/internal/admin/view"
	"lowlat/internal/host/version"
)

const (
	usualDepth, maxDepth = 20, 500
	usualRows, maxRows   = 200, 1000
)

// Status is the view's, with the clock as a script sets it.
type Status struct {
	view.Status
	Clock *string `json:"clock"` // HH:MM:SS, or nil while it is the real one
}

func (a *api) status(*http.Request) (status Status, err error) {
	status.Status, err = a.View.Status()
	status.Version = version.String()
	if clock := a.Live.Clock(); clock != "" {
		status.Clock = &clock
	}
	return status, err
}

func (a *api) book(r *http.Request) (view.Book, error) {
	symbol, badSymbol := symbolOf(r.PathValue("symbol"))
	depth, badDepth := count(r, "depth", usualDepth, maxDepth)
	if err := cmp.Or(badSymbol, badDepth); err != nil {
		return view.Book{}, err
	}
	return a.View.Book(symbol, depth)
}

func filterOf(r *http.Request) (view.Filter, error) {
	symbol, badSymbol := symbolOf(r.URL.Query().Get("symbol"))
	limit, badLimit := count(r, "limit", usualRows, maxRows)
	return view.Filter{Symbol: symbol, Member: r.URL.Query().Get("member"), Limit: limit}, cmp.Or(badSymbol, badLimit)
}

func (a *api) orders(r *http.Request) (view.Orders, error) {
	filter, err := filterOf(r)
	switch clOrdID := r.URL.Query().Get("cl_ord_id"); {
	case err != nil:
		return view.Orders{}, err
	case clOrdID != "":
		return a.find(filter, clOrdID)
	}
	return a.View.Orders(filter)
}

func (a *api) find(filter view.Filter, clOrdID string) (view.Orders, error) {
	found, err := a.View.Find(filter.Member, clOrdID)
	if filter.Symbol != everySymbol {
		found.Orders = slices.DeleteFunc(found.Orders, func(o view.Order) bool { return o.Symbol != filter.Symbol.String() })
	}
	if len(found.Orders) > filter.Limit {
		found.Orders, found.Truncated = found.Orders[:filter.Limit], true
	}
	return found, err
}

func (a *api) story(r *http.Request) (view.Story, error) {
	return a.View.Story(r.PathValue("order_id"))
}

func (a *api) trades(r *http.Request) ([]view.Trade, error) {
	filter, err := filterOf(r)
	if err != nil {
		return nil, err
	}
	trades, _, err := a.View.Trades(filter.Symbol, 0, filter.Limit)
	return listOf(trades), err
}

// listOf makes JSON say [] for nothing, rather than null.
func listOf[Item any](items []Item) []Item {
	if items == nil {
		return []Item{}
	}
	return items
}
