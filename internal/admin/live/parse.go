package live

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/script"
)

// The limits of one script. The size counts after any decompression.
const (
	mostCommands = 10_000
	mostBytes    = 4 << 20
)

// step is a command, and where it stood: on which line, or at which place in a JSON array.
type step struct {
	script.Statement
	line int
	text string
}

// parse reads the whole script, so that none of a bad one is carried out.
func parse(body []byte) ([]step, error) {
	lines, err := readLines(body)
	if err != nil {
		return nil, err
	}
	place := "line"
	if items, whole, err := splitJSON(lines); err != nil {
		return nil, err
	} else if whole {
		lines, place = items, "command"
	}
	var parser script.Parser
	steps := lines[:0]
	for _, s := range lines {
		switch s.Statement, err = parser.Parse(s.text); {
		case err != nil:
			return nil, fmt.Errorf("script: %s %d: %w", place, s.line, err)
		case s.Action != 0:
			steps = append(steps, s)
		}
	}
	if len(steps) > mostCommands {
		return nil, errTooLong
	}
	return steps, nil
}

var errTooLong = fmt.Errorf("a script may have up to %d commands, %d lines and %d bytes", mostCommands, mostLines, mostBytes)

const mostLines = 5 * mostCommands

func readLines(body []byte) (steps []step, err error) {
	file, err := input.New("script", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	lines, size := file.Lines(), 0
	err = lines.Each(func(text string) error {
		if size += len(text); size > mostBytes || len(steps) == mostLines {
			return errTooLong
		}
		steps = append(steps, step{line: lines.Number(), text: text})
		return nil
	})
	return steps, err
}

// splitJSON gives the commands of a script that is one JSON array, or one object over several lines.
func splitJSON(lines []step) (items []step, whole bool, err error) {
	var all strings.Builder
	for i := range lines {
		all.WriteString(lines[i].text + " ")
	}
	var values []json.RawMessage
	switch text := []byte(all.String()); {
	case bytes.HasPrefix(text, []byte("[")):
		if err := json.Unmarshal(text, &values); err != nil {
			return nil, false, fmt.Errorf("script: not a valid JSON array: %w", err)
		}
	case len(lines) > 1 && text[0] == '{' && json.Valid(text):
		values = append(values, bytes.TrimSpace(text))
	default:
		return nil, false, nil
	}
	if len(values) > mostCommands {
		return nil, false, errTooLong
	}
	for i, value := range values {
		item := step{line: i + 1, text: string(value)}
		if value[0] == '"' { // a command as text
			_ = json.Unmarshal(value, &item.text) // it is valid
		}
		items = append(items, item)
	}
	return items, true, nil
}
