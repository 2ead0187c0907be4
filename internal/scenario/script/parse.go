package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/valyala/fastjson"

	"lowlat/core"
	"lowlat/internal/scenario/input"
)

// Parser reads lines. The zero Parser is ready; one goroutine at a time may use it.
type Parser struct {
	json  fastjson.Parser
	draft draft
}

// Parse reads a line of text, or of JSON if it starts with a brace. Either may end in a comment.
func (p *Parser) Parse(line string) (Statement, error) {
	if line = input.Trim(line); strings.HasPrefix(line, "{") {
		return p.ParseJSON(input.CutComment(line))
	}
	line, _, _ = strings.Cut(line, "#")
	words := slices.DeleteFunc(strings.Fields(line), func(word string) bool { return input.Trim(word) == "" })
	if len(words) == 0 {
		return Statement{}, nil
	}
	if err := p.draft.begin(words[0]); err != nil {
		return Statement{}, err
	}
	return p.draft.finish(p.draft.readWords(words[1:]))
}

// draft is a Statement that text or JSON is filling in, a key at a time.
type draft struct {
	Statement
	command string
	form    form
	seen    []setting
}

// setting is a key as a line gave it. A flag has no text.
type setting struct{ key, text string }

func (s setting) String() string { return strings.TrimSuffix(s.key+"="+s.text, "=") }

func plain(text string) string { return input.Trim(input.Plain(text)) }

func (d *draft) begin(command string) (err error) {
	command = plain(command)
	if d.form, err = lookUp(forms, command); err != nil {
		return fmt.Errorf("command %w", err)
	}
	d.Statement, d.command, d.seen = d.form.start, strings.ToLower(command), d.seen[:0]
	return nil
}

func (d *draft) readWords(words []string) error {
	needs := d.form.needs
	if len(words) > 0 && strings.EqualFold(words[0], d.form.instead) {
		needs = nil
	}
	for ; len(needs) > 0 && len(words) > 0 && !d.isOption(words[0]); needs, words = needs[1:], words[1:] {
		if err := d.setValue(needs[0], words[0]); err != nil {
			return err
		}
	}
	if len(needs) > 0 {
		return fmt.Errorf("%s is missing; write %s %s", needs[0], d.command, strings.ToUpper(strings.Join(d.form.needs, " ")))
	}
	for _, option := range rejoin(words) {
		if err := d.readOption(option); err != nil {
			return err
		}
	}
	return nil
}

// isOption tells "qty=100" from an ID that has an equals sign.
func (d *draft) isOption(word string) bool {
	name, _, hasValue := strings.Cut(word, "=")
	return hasValue && slices.Contains(d.form.options, strings.ToLower(name))
}

// rejoin mends options that stray spaces have split, as in "bid = 10.00 x 100" and "to=BYX, BZX".
func rejoin(words []string) []string {
	var options []string
	start := 0
	for i, w := range words {
		if i+1 == len(words) || !joins(w, w[len(w)-1]) && !joins(words[i+1], words[i+1][0]) {
			options, start = append(options, strings.Join(words[start:i+1], "")), i+1
		}
	}
	return options
}

func joins(word string, edge byte) bool {
	return edge == '=' || edge == ',' || strings.EqualFold(word, "x")
}

func (d *draft) readOption(option string) error {
	typed, text, hasValue := strings.Cut(option, "=")
	if !hasValue && d.form.bare != "" {
		return d.setValue(d.form.bare, option)
	}
	name, err := d.findKey(typed, d.form.options)
	switch {
	case err != nil:
		return err
	case keys[name].flag == nil:
		return d.setValue(name, text)
	case hasValue:
		return fmt.Errorf("%s takes no value", name)
	}
	return d.setFlag(name)
}

func (d *draft) findKey(typed string, allowed []string) (string, error) {
	name := strings.ToLower(plain(typed))
	switch {
	case slices.Contains(allowed, name):
		return name, nil
	case d.Command.Verb == core.Enter:
		return "", fmt.Errorf("instruction %w", unknownWord(typed, allowed))
	}
	return "", fmt.Errorf("%s: %w", d.command, unknownWord(typed, allowed))
}

func (d *draft) setFlag(name string) error {
	keys[name].flag(&d.Statement)
	return d.note(setting{key: name})
}

func (d *draft) setValue(name, text string) error {
	if text = input.Trim(text); name != "id" && name != "firm" { // these are the user's own words
		text = input.Plain(text)
	}
	if text == "" {
		return fmt.Errorf("%s needs a value", name)
	}
	if err := keys[name].value(&d.Statement, text); err != nil {
		named := fmt.Errorf("%s %w", name, err)
		if _, broken := errors.AsType[fault](err); !broken || !d.isOrder() {
			return named
		}
		d.Fault = cmp.Or(d.Fault, named.Error())
	}
	return d.note(setting{name, text})
}

// note catches a setting that contradicts an earlier one. Between an order's instructions, that is a broken rule.
func (d *draft) note(now setting) error {
	for _, earlier := range d.seen {
		switch {
		case earlier == now:
			return nil
		case cmp.Or(keys[earlier.key].rival, earlier.key) != cmp.Or(keys[now.key].rival, now.key):
		case d.Command.Verb != core.Enter || slices.Contains(d.form.needs, now.key):
			return fmt.Errorf("%s comes twice", now.key)
		default:
			d.Fault = cmp.Or(d.Fault, fmt.Sprintf("%.40q cannot go with %.40q", earlier, now))
			return nil
		}
	}
	d.seen = append(d.seen, now)
	return nil
}

func (d *draft) has(name string) bool {
	return slices.ContainsFunc(d.seen, func(s setting) bool { return s.key == name })
}

// finish gives the statement, unless reading it failed or left it incomplete.
func (d *draft) finish(err error) (Statement, error) {
	for _, name := range d.form.needs {
		switch excused := d.has(d.form.instead); {
		case !excused && !d.has(name):
			err = cmp.Or(err, fmt.Errorf("key %q is missing", name))
		case excused && d.has(name):
			err = cmp.Or(err, fmt.Errorf("%s cannot go with %s", name, d.form.instead))
		}
	}
	if err != nil {
		return Statement{}, err
	}
	return d.Statement, nil
}
