// Package cli has what lowlat's commands share: the flags for output and profiles, and the form of their examples.
package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
)

// JSON is a command's --json flag. Its type names what the command prints, which the record of promises reads.
type JSON[Result any] bool

// Print writes a result on standard output, as one object or in its own words.
func (asJSON JSON[Result]) Print(result Result) error {
	if asJSON {
		return json.NewEncoder(os.Stdout).Encode(result)
	}
	_, err := fmt.Print(result)
	return err
}

// NodeLogs gives a command that runs a cluster --logs.
type NodeLogs struct {
	Logs bool `help:"Pass on the nodes' logs, to standard error."`
}

// NodeLog is where the nodes' logs go.
func (f NodeLogs) NodeLog() io.Writer {
	if f.Logs {
		return os.Stderr
	}
	return io.Discard
}

// Usage gives the examples of a command's help. It indents them, so that kong does not wrap them.
func Usage(lines ...string) string { return "Examples:\n\n  " + strings.Join(lines, "\n  ") }
