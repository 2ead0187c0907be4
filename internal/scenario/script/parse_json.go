package script

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/valyala/fastjson"

	"lowlat/internal/scenario/input"
)

// ParseJSON reads one object, whose "cmd" is the command and whose other keys are those of a text line.
func (p *Parser) ParseJSON(line string) (Statement, error) {
	if err := fastjson.Validate(line); err != nil { // Parse alone lets bad numbers and escapes through
		if line = input.PlainSyntax(line); fastjson.Validate(line) != nil {
			plainer := json.Unmarshal([]byte(line), new(json.RawMessage)) // its message starts with the cause
			return Statement{}, fmt.Errorf("not valid JSON: %.120q", cmp.Or(plainer, err).Error())
		}
	}
	value, err := p.json.Parse(line)
	if err != nil {
		return Statement{}, fmt.Errorf("not valid JSON: %.120q", err.Error())
	}
	object, err := value.Object()
	if err != nil || commandOf(object) == nil {
		return Statement{}, fmt.Errorf(`%.40q is not an object with a "cmd"`, line)
	}
	command, err := scalarText("cmd", commandOf(object))
	if err := cmp.Or(err, p.draft.begin(command)); err != nil {
		return Statement{}, err
	}
	return p.draft.finish(p.draft.readObject(object))
}

func commandOf(object *fastjson.Object) (command *fastjson.Value) {
	object.Visit(func(key []byte, value *fastjson.Value) {
		if command == nil && strings.EqualFold(plain(string(key)), "cmd") {
			command = value
		}
	})
	return command
}

func (d *draft) readObject(object *fastjson.Object) (err error) {
	allowed, met := slices.Concat([]string{"cmd"}, d.form.needs, d.form.options), make([]string, 0, 8)
	object.Visit(func(key []byte, value *fastjson.Value) {
		if err != nil {
			return
		}
		var name string
		switch name, err = d.findKey(string(key), allowed); {
		case slices.Contains(met, name):
			err = fmt.Errorf("key %q comes twice", name)
		case err == nil && name != "cmd":
			err = d.readMember(name, value)
		}
		met = append(met, name)
	})
	return err
}

func (d *draft) readMember(name string, value *fastjson.Value) error {
	if value.Type() == fastjson.TypeNull && !slices.Contains(d.form.needs, name) {
		return nil // a data frame writes every key on every line
	}
	if keys[name].flag == nil {
		text, err := valueText(name, value)
		if err != nil {
			return err
		}
		return d.setValue(name, text)
	}
	on, err := value.Bool()
	switch {
	case err != nil:
		return fmt.Errorf("%s %.40q is not true or false", name, value)
	case on:
		return d.setFlag(name)
	}
	return nil
}

// valueText gives a value as a text line would have it.
func valueText(name string, value *fastjson.Value) (string, error) {
	if !keys[name].list || value.Type() != fastjson.TypeArray {
		return scalarText(name, value)
	}
	var items []string
	for _, item := range value.GetArray() {
		text, err := scalarText(name, item)
		if err != nil {
			return "", err
		}
		items = append(items, text)
	}
	return strings.Join(items, ","), nil
}

// scalarText keeps a number's digits, so that no price passes through a float.
func scalarText(name string, value *fastjson.Value) (string, error) {
	switch value.Type() {
	case fastjson.TypeString:
		return string(value.GetStringBytes()), nil
	case fastjson.TypeNumber:
		if name == "id" || name == "firm" {
			return value.String(), nil
		}
		return input.WithoutExponent(value.String()), nil
	}
	return "", fmt.Errorf("%s %.40q is not a string or a number", name, value)
}
