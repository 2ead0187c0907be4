// Package live carries out the script language's commands on a running exchange.
// Each is a request to the one state machine, as in `lowlat run`, and so is journalled.
package live

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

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

func resultOf(s *step, answer script.Answer) Result {
	result := Result{Line: s.line, Command: s.text, OK: answer.Failure == nil, Events: []Event{}, Truncated: answer.Truncated}
	if answer.OrderID != 0 {
		result.OrderID = strings.ToUpper(strconv.FormatUint(answer.OrderID, 36))
	}
	if answer.Failure != nil {
		result.Error = answer.Failure.Error()
	}
	for _, told := range answer.Events {
		result.Events = append(result.Events, Event{told.Kind, told.Rule, told.Sentence, told.JSON})
	}
	return result
}

// ParseError says that a script cannot be read. None of it has been carried out.
type ParseError struct{ error }

// Unwrap gives the cause.
func (e ParseError) Unwrap() error { return e.error }
