package config

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"lowlat/internal/scenario/input"
)

var bareValue = regexp.MustCompile(`^([^=]+=\s*)([^"'\[{=]+?)\s*$`)

// mend gives the TOML that a typed file can only have meant. A sound file, and what strings hold, stay as they are.
func mend(text []byte) []byte {
	spansLines := bytes.Contains(text, []byte(`"""`)) || bytes.Contains(text, []byte("'''"))
	if spansLines || toml.Unmarshal(text, new(map[string]any)) == nil {
		return text
	}
	lines := strings.Split(string(text), "\n")
	for i := range lines {
		lines[i] = mendLine(lines[i])
	}
	return []byte(strings.Join(lines, "\n"))
}

// plainAmount takes away a dollar sign and thousands separators. What is no number stays, for its parser to refuse.
func plainAmount(text string) string {
	number, _ := input.Decimal(text)
	return cmp.Or(number, text)
}

func mendLine(line string) string {
	line = input.PlainSyntax(input.CutComment(line))
	if parts := bareValue.FindStringSubmatch(line); parts != nil {
		return parts[1] + mendValue(parts[2])
	}
	return line
}

func mendValue(value string) string {
	if lower := strings.ToLower(value); lower == "true" || lower == "false" {
		return lower
	}
	number, err := input.Decimal(value)
	switch {
	case err != nil:
		return value
	case strings.Contains(value, "$"):
		return `"` + number + `"`
	}
	return number
}
