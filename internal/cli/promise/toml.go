package promise

import (
	"fmt"
	"reflect"
)

// TOML gives the keys that a configuration takes, with their kinds, and a line for each that is set in it.
func TOML[File any](defaults *File) []string { return tomlAt("", reflect.ValueOf(defaults).Elem()) }

func tomlAt(path string, v reflect.Value) []string {
	t := pointee(v.Type())
	lines := []string{value(path, kindOf(t))}
	switch t.Kind() {
	case reflect.Slice:
		return append(lines, tomlAt(path+"[]", reflect.Zero(t.Elem()))...)
	case reflect.Map:
		return append(lines, tomlAt(path+".*", reflect.Zero(t.Elem()))...)
	case reflect.Struct:
		if v = reflect.Indirect(v); !v.IsValid() {
			v = reflect.Zero(t)
		}
		for _, key := range keysOf(t, "toml") {
			lines = append(lines, tomlAt(path+"."+key.name, v.FieldByIndex(key.Index))...)
		}
	default:
		if !v.IsZero() {
			lines = append(lines, fmt.Sprintf("%s default %v", path, reflect.Indirect(v)))
		}
	}
	return lines
}
