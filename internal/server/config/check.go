package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
)

// A checker gathers every fault of a File, so that one run reports them all.
type checker struct {
	*File
	faults []error
}

func (c *checker) fail(key, format string, args ...any) {
	c.faults = append(c.faults, fmt.Errorf("%s: %w", c.place(key), fmt.Errorf(format, args...)))
}

// passes notes err, if there is one.
func (c *checker) passes(key string, err error) bool {
	if err != nil {
		c.fail(key, "%w", err)
	}
	return err == nil
}

func (c *checker) within(key string, value, low, high int) int {
	if value < low || value > high {
		c.fail(key, "%d is not from %d to %d", value, low, high)
	}
	return value
}

// optional is within for a key that may be left out, which gives 0.
func (c *checker) optional(key string, value *int, low, high int) int {
	if value == nil {
		return 0
	}
	return c.within(key, *value, low, high)
}

// duration gives 0 for a key that is left out.
func (c *checker) duration(key string, text *string, least time.Duration) time.Duration {
	if text == nil {
		return 0
	}
	value, err := time.ParseDuration(*text)
	if err != nil {
		c.fail(key, `%.40q is not a duration, such as "30s" or "250ms"`, *text)
	} else if value < least {
		c.fail(key, "%v is less than %v", value, least)
	}
	return value
}

// choose finds a word in any letter case.
func choose[Meaning any](c *checker, key, word string, known map[string]Meaning) (meaning Meaning, found bool) {
	for name, meaning := range known {
		if strings.EqualFold(name, word) {
			return meaning, true
		}
	}
	c.fail(key, "%.40q is not one of %s", word, strings.Join(sortedKeys(known), ", "))
	return meaning, false
}

// named gives the values from first to last by their names.
func named[Value interface {
	~uint8
	fmt.Stringer
}](first, last Value) map[string]Value {
	names := map[string]Value{}
	for value := first; value <= last; value++ {
		names[value.String()] = value
	}
	return names
}

func sortedKeys[Value any](table map[string]Value) []string { return slices.Sorted(maps.Keys(table)) }

func nearest(word string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	word = strings.ToLower(word[:min(len(word), 40)])
	return slices.MinFunc(known, func(a, b string) int {
		return cmp.Compare(levenshtein.ComputeDistance(word, a), levenshtein.ComputeDistance(word, b))
	})
}
