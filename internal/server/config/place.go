package config

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// index notes the line of each key, such as "members[2].firm". It also refuses two
// keys that differ only in letter case, of which the decoder would quietly keep one.
func (f *File) index(text []byte) error {
	var parser unstable.Parser
	table, entries, line, counted := "", map[string]int{}, 1, 0
	for parser.Reset(text); parser.NextExpression(); {
		expression := parser.Expression()
		key, offset := dotted(expression.Key())
		line, counted = line+bytes.Count(text[counted:offset], []byte("\n")), offset
		switch expression.Kind {
		case unstable.ArrayTable:
			entries[key]++
			key = entry(key, entries[key]-1)
			table = key + "."
		case unstable.Table:
			table = key + "."
		default:
			key = table + key
		}
		if first, taken := f.lines[key]; taken {
			return fmt.Errorf("%s: line %d: %s: already given on line %d", f.name, line, printable(key), first)
		}
		f.lines[key] = line
	}
	return parser.Error()
}

func dotted(key unstable.Iterator) (text string, offset int) {
	var parts []string
	for key.Next() {
		parts, offset = append(parts, string(key.Node().Data)), int(key.Node().Raw.Offset)
	}
	return strings.ToLower(strings.Join(parts, ".")), offset
}

// entry names one of a list's tables. Users count from 1.
func entry(list string, index int) string { return fmt.Sprintf("%s[%d]", list, index+1) }

// place says where a key's value came from: a flag, or the line of the key or of what holds it.
func (f *File) place(key string) string {
	if flag, given := f.flags[key]; given {
		return flag
	}
	for holder := strings.ToLower(key); holder != ""; holder = holder[:max(0, strings.LastIndexAny(holder, ".["))] {
		if line, found := f.lines[holder]; found {
			return fmt.Sprintf("%s: line %d: %s", f.name, line, printable(key))
		}
	}
	return strings.TrimPrefix(f.name+": "+key, ": ")
}

func printable(key string) string {
	if quoted := strconv.Quote(key); quoted[1:len(quoted)-1] != key {
		return quoted
	}
	return key
}
