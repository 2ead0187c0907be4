// Package live carries out the script language's commands on a running exchange.
// Orders go in as BOE from within the process, and the rest as news of the market, so all of it is journalled.
package live

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

	"lowlat/core"
	"lowlat/internal/scenario/explain"
	"lowlat/internal/scenario/script"
)

// Results answers one request.
type Results struct {
	Results []Result `json:"results"`
}

// Result is what one command did.
type Result struct {
	Line    int     `json:"line"`
	Command string  `json:"command"`
	OK      bool    `json:"ok"`
	OrderID string  `json:"order_id,omitempty"` // BOE's OrderID in base 36
	Events  []Event `json:"events"`
	Error   string  `json:"error,omitempty"`

	Truncated bool `json:"truncated,omitempty"` // there were more events
}

// Event is one thing that happened, in the words of `lowlat run`.
type Event struct {
	Kind string `json:"kind"`
	Rule string `json:"rule"`
	Text string `json:"text"`

	fields string // the object that `lowlat run --json` prints, if there is one
}

// MarshalJSON adds the fields that `lowlat run --json` has.
func (e Event) MarshalJSON() ([]byte, error) {
	type plain Event
	fields := map[string]json.RawMessage{}
	own, err := json.Marshal(plain(e))
	if err = cmp.Or(err, json.Unmarshal([]byte(cmp.Or(e.fields, "{}")), &fields), json.Unmarshal(own, &fields)); err != nil {
		return nil, err
	}
	delete(fields, "line")
	delete(fields, "event")
	return json.Marshal(fields)
}

func resultOf(s *step, report *script.Report, h *heard, failure error) Result {
	result := Result{Line: s.line, Command: s.text, OK: failure == nil, Events: []Event{}, Truncated: h.truncated}
	if h.orderID != 0 {
		result.OrderID = strings.ToUpper(strconv.FormatUint(h.orderID, 36))
	}
	report.Name, report.Events = h.name, h.events
	for _, told := range report.Tell(s.line) {
		result.Events = append(result.Events, Event{told.Kind, told.Rule, told.Sentence, told.JSON})
	}
	switch verb := s.Command.Verb; {
	case failure == nil:
	case h.rejection != nil: // BOE's text is shorter
		e := h.rejection
		result.Error = cmp.Or(explain.RoutingFault(e.Reason, s.Command.Terms.Route.Strategy, report.Venue(e.Venue)), e.Reason.String())
	case verb != 0 && verb < core.List && len(h.events) == 0:
		told := s.TellRejection(s.line, failure.Error())
		result.Error, result.Events = failure.Error(), []Event{{told.Kind, told.Rule, told.Sentence, told.JSON}}
	default:
		result.Error = failure.Error()
	}
	return result
}

// ParseError says that a script cannot be read. None of it has been carried out.
type ParseError struct{ error }

// Unwrap gives the cause.
func (e ParseError) Unwrap() error { return e.error }
