// Package promise owns the form of docs/promises.txt: it words what a release has promised as lines,
// and holds the code to those that are recorded. Only tests import it.
package promise

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// The two ways in which the code and the record can differ.
var (
	ErrBroken     = errors.New("a released promise is broken; put back what these lines describe")
	ErrUnrecorded = errors.New("these promises are not recorded; if they are meant to last, run the test with -update")
)

// Check compares the promises that the code makes with those in a file.
// With add it records the new ones, but only if none is broken: it never drops a line.
func Check(path string, made []string, add bool) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var recorded []string
	for line := range strings.Lines(string(text)) {
		recorded = append(recorded, strings.TrimRight(line, "\r\n"))
	}
	broken := missing(ErrBroken, recorded, made)
	if add && broken == nil {
		return os.WriteFile(path, []byte(strings.Join(sorted(made), "\n")+"\n"), 0o644)
	}
	return errors.Join(broken, missing(ErrUnrecorded, made, recorded))
}

func sorted(lines []string) []string { return slices.Compact(slices.Sorted(slices.Values(lines))) }

// Without gives the lines that are not among the others.
func Without(lines, others []string) []string {
	others = sorted(others)
	return slices.DeleteFunc(sorted(lines), func(line string) bool {
		_, found := slices.BinarySearch(others, line)
		return found
	})
}

func missing(meaning error, lines, from []string) error {
	absent := Without(lines, from)
	if len(absent) == 0 {
		return nil
	}
	return fmt.Errorf("%w:\n\t%s", meaning, strings.Join(absent, "\n\t"))
}

// Under puts a heading before each line.
func Under(heading string, lines []string) (headed []string) {
	for _, line := range lines {
		headed = append(headed, heading+" "+line)
	}
	return headed
}
