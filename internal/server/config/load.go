package config

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"lowlat/internal/scenario/input"
)

const maxFileBytes = 16 << 20

// Load reads a file, or standard input for "-", over the defaults. A relative data folder is taken from the file's own.
func Load(path string) (*File, error) {
	source, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	f, err := read(source)
	if err = errors.Join(err, source.Close()); err != nil {
		return nil, err
	}
	if data := f.Storage.Data; data != "" && !filepath.IsAbs(data) {
		f.Storage.Data = filepath.Join(filepath.Dir(path), data)
	}
	return f, nil
}

func read(source *input.File) (*File, error) {
	text, err := plainText(source.Lines())
	if err != nil {
		return nil, err
	}
	text = mend(text)
	f := Default()
	f.name = source.Name
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(f); err != nil {
		return nil, f.explain(err)
	}
	return f, f.index(text)
}

// plainText gives UTF-8 with each line at its own number.
func plainText(lines *input.Lines) (text []byte, err error) {
	number := 1
	err = lines.Each(func(line string) error {
		text = append(append(text, strings.Repeat("\n", lines.Number()-number)...), line...)
		if number = lines.Number(); len(text) > maxFileBytes {
			return fmt.Errorf("a configuration is at most %d bytes", maxFileBytes)
		}
		return nil
	})
	return append(text, '\n'), err
}

// explain puts the library's error in the file's terms. It never quotes a line, which may hold a password.
func (f *File) explain(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var all []error
		for i := range unknown.Errors {
			all = append(all, f.decodeError(&unknown.Errors[i], unknownKey(unknown.Errors[i].Key())))
		}
		return errors.Join(all...)
	}
	if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		return f.decodeError(fault, withoutGoTypes(strings.TrimPrefix(fault.Error(), "toml: ")))
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

func (f *File) decodeError(at *toml.DecodeError, cause string) error {
	line, _ := at.Position()
	if len(at.Key()) != 0 {
		cause = printable(strings.Join(at.Key(), ".")) + ": " + cause
	}
	return fmt.Errorf("%s: line %d: %s", f.name, line, cause)
}

var mismatch = regexp.MustCompile(`^cannot decode TOML (.+) into .*?\*?(\S+)$`)

func withoutGoTypes(message string) string {
	parts := mismatch.FindStringSubmatch(message)
	if parts == nil {
		return message
	}
	wanted, simple := map[string]string{
		"string": "a string in quotes", "int": "a whole number", "uint64": "a whole number", "bool": "true or false", "[]string": "a list of strings",
	}[parts[2]]
	if !simple {
		wanted = "a table"
	}
	return fmt.Sprintf("must be %s, not a TOML %s", wanted, parts[1])
}

// unknownKey suggests the table where a misplaced key belongs, or else the nearest key of its own table.
func unknownKey(key toml.Key) string {
	last := strings.ToLower(key[len(key)-1])
	if last == "password" {
		return "a plain password is refused: " + hashAdvice
	}
	table := reflect.TypeFor[File]()
	for _, part := range key {
		if table.Kind() == reflect.Map {
			table = table.Elem()
			continue
		}
		known := keysOf(table)
		next, found := known[strings.ToLower(part)]
		if !found {
			if home := tableOf(strings.ToLower(part)); home != "" {
				return fmt.Sprintf("unknown key here: it belongs under %s", home)
			}
			return fmt.Sprintf("unknown key: the nearest is %q", nearest(part, sortedKeys(known)))
		}
		table = next
	}
	// The library leaves out the name of an inline table, so the key was taken for that.
	return fmt.Sprintf("unknown key: the nearest is %q", nearest(last, sortedKeys(keysOf(table))))
}

func tableOf(key string) string {
	tables := keysOf(reflect.TypeFor[File]())
	for _, name := range sortedKeys(tables) {
		if keysOf(tables[name])[key] != nil {
			return name
		}
	}
	return ""
}

// keysOf gives the keys of a table, or of a list's tables.
func keysOf(table reflect.Type) map[string]reflect.Type {
	if table.Kind() == reflect.Slice {
		table = table.Elem()
	}
	if table.Kind() != reflect.Struct {
		return nil
	}
	keys := map[string]reflect.Type{}
	for _, field := range reflect.VisibleFields(table) {
		if key := field.Tag.Get("toml"); key != "" {
			keys[key] = field.Type
		}
	}
	return keys
}
