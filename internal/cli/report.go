package cli

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"

	"github.com/alecthomas/kong"
)

// Report is the --json flag of a command that measures. It is JSON, with an Origin's fields beside the result's.
type Report[Result any] bool

// Print gives the Origin to each entry of a result that is a map, since its readers take every key for an entry.
func (asJSON Report[Result]) Print(result Result, command *kong.Context) error {
	if !asJSON {
		return JSON[Result](false).Print(result)
	}
	object, err := json.Marshal(result)
	if err != nil {
		return err
	}
	origin, err := json.Marshal(OriginOf(command))
	if err != nil {
		return err
	}
	joined := func(object []byte) json.RawMessage {
		return slices.Concat(object[:len(object)-1], []byte{','}, origin[1:])
	}
	if reflect.TypeFor[Result]().Kind() != reflect.Map {
		return json.NewEncoder(os.Stdout).Encode(joined(object))
	}
	var entries map[string]json.RawMessage
	if err := json.Unmarshal(object, &entries); err != nil {
		return err
	}
	for key, entry := range entries {
		entries[key] = joined(entry)
	}
	return json.NewEncoder(os.Stdout).Encode(entries)
}
