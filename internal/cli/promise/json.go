package promise

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"
)

// JSON gives the path and kind of each value that encoding/json writes for a type, such as
// ".rows[].qty integer". A "*" stands for any key of a map.
func JSON(t reflect.Type) []string { return jsonAt("", t) }

func jsonAt(path string, t reflect.Type) []string {
	if t = pointee(t); writesItself(t) {
		return []string{value(path, "string")}
	}
	lines := []string{value(path, kindOf(t))}
	switch t.Kind() {
	case reflect.Slice, reflect.Array:
		lines = append(lines, jsonAt(path+"[]", t.Elem())...)
	case reflect.Map:
		lines = append(lines, jsonAt(path+".*", t.Elem())...)
	case reflect.Struct:
		for _, key := range keysOf(t, "json") {
			if key.quoted {
				lines = append(lines, value(path+"."+key.name, "string"))
			} else {
				lines = append(lines, jsonAt(path+"."+key.name, key.Type)...)
			}
		}
	}
	return lines
}

// writesItself is true of times and prices, which are strings. A struct that marshals itself is taken to add to its fields.
func writesItself(t reflect.Type) bool {
	return t == reflect.TypeFor[time.Time]() || t.Kind() != reflect.Struct && t.Implements(reflect.TypeFor[json.Marshaler]())
}

func value(path, kind string) string { return cmp.Or(path, ".") + " " + kind }

// A key is a struct's field, under the name that an encoding gives it.
type key struct {
	reflect.StructField
	name   string
	quoted bool // a number that is written as a string
}

func keysOf(t reflect.Type, encoding string) (keys []key) {
	for field := range t.Fields() {
		tag := strings.Split(field.Tag.Get(encoding), ",")
		switch {
		case field.Anonymous && tag[0] == "":
			for _, inner := range keysOf(pointee(field.Type), encoding) {
				inner.Index = slices.Concat(field.Index, inner.Index)
				keys = append(keys, inner)
			}
		case field.IsExported() && tag[0] != "-":
			keys = append(keys, key{field, cmp.Or(tag[0], field.Name), slices.Contains(tag[1:], "string")})
		}
	}
	return unshadowed(keys)
}

func unshadowed(keys []key) []key {
	return slices.DeleteFunc(slices.Clone(keys), func(inner key) bool {
		return slices.ContainsFunc(keys, func(outer key) bool { return outer.name == inner.name && len(outer.Index) < len(inner.Index) })
	})
}

func pointee(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t
}

// kindOf uses JSON Schema's words.
func kindOf(t reflect.Type) string {
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		return "boolean"
	case reflect.Int <= kind && kind <= reflect.Uint64:
		return "integer"
	case kind == reflect.Float32 || kind == reflect.Float64:
		return "number"
	case kind == reflect.Slice || kind == reflect.Array:
		return "array"
	case kind == reflect.Struct || kind == reflect.Map:
		return "object"
	}
	return t.Kind().String()
}
