package promise

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/kong"
)

// Commands gives a command and those below it, with their arguments and flags. What is hidden is not promised.
func Commands(node *kong.Node) []string {
	if node.Hidden {
		return nil
	}
	name := Name(node)
	lines := []string{name}
	for i, argument := range node.Positional {
		lines = append(lines, Under(fmt.Sprintf("%s argument %d", name, i+1), valueLines(argument))...)
	}
	for _, flag := range node.Flags {
		if !flag.Hidden {
			lines = append(lines, Under(name+" --"+flag.Name, flagLines(flag))...)
		}
	}
	for _, child := range node.Children {
		lines = append(lines, Commands(child)...)
	}
	return lines
}

// Name gives a command as it is typed, such as "lowlat bench core".
func Name(node *kong.Node) string {
	if node.Parent == nil {
		return node.Name
	}
	return Name(node.Parent) + " " + node.Name
}

// Takes reports whether a command has a flag, of its own or from a command above it.
func Takes(node *kong.Node, name string) bool {
	return node != nil && (slices.ContainsFunc(node.Flags, func(flag *kong.Flag) bool { return flag.Name == name }) || Takes(node.Parent, name))
}

func flagLines(flag *kong.Flag) []string {
	lines := append(valueLines(flag.Value), Under("env", flag.Envs)...)
	if flag.Short != 0 {
		lines = append(lines, "short -"+string(flag.Short))
	}
	if flag.Tag.Negatable != "" {
		lines = append(lines, "negatable")
	}
	return lines
}

// valueLines gives a line to each choice, so that one more is no break.
func valueLines(v *kong.Value) []string {
	t := pointee(v.Target.Type())
	lines := []string{kindOf(t)}
	if t == reflect.TypeFor[time.Duration]() {
		lines[0] = "duration"
	}
	if v.Flag == nil && !v.Required {
		lines = append(lines, "optional")
	}
	if v.Flag != nil && v.Required {
		lines[0] += " required"
	}
	if v.HasDefault {
		lines = append(lines, "default "+v.Default)
	}
	if v.Enum != "" {
		lines = append(lines, Under("takes", strings.Split(v.Enum, ","))...)
	}
	return lines
}
