package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Header is the names of a table's columns. Letter case, spaces, punctuation and a unit in brackets do not count.
type Header []string

// Header reads the current line as one.
func (l *Lines) Header() Header { return headerOf(l.Split()) }

func headerOf(cells []string) Header {
	names := make(Header, len(cells))
	for i, cell := range cells {
		names[i] = columnKey(cell)
	}
	return names
}

func columnKey(name string) string {
	if unit := strings.IndexAny(name, "(["); unit > 0 {
		name = name[:unit]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Has reports whether a column goes by any of the names.
func (h Header) Has(names ...string) bool { return len(h.places(names)) > 0 }

// Count says how many of the columns, each given by its names, are there.
func (h Header) Count(columns ...[]string) (found int) {
	for _, names := range columns {
		if h.Has(names...) {
			found++
		}
	}
	return found
}

// Place finds the one column that goes by any of the names.
func (h Header) Place(names ...string) (int, error) {
	switch places := h.places(names); len(places) {
	case 0:
		return 0, fmt.Errorf("the header has no column %s", strings.Join(names, " or "))
	case 1:
		return places[0], nil
	}
	return 0, fmt.Errorf("the header has two columns for %s", names[0])
}

func (h Header) places(names []string) (places []int) {
	keys := headerOf(names)
	for i, key := range h {
		if slices.Contains(keys, key) {
			places = append(places, i)
		}
	}
	return places
}

// ReadHeader takes the next row as the header. Where it comes again, as in joined files, it is passed over.
func (t *Table) ReadHeader() (Header, error) {
	if !t.Next() {
		return nil, cmp.Or(t.Err(), t.Wrap(errors.New("no header")))
	}
	t.header, t.fields = t.text, 0
	return headerOf(t.Cells), nil
}

// ReadColumns reads the header and finds the columns, each given by its names.
func (t *Table) ReadColumns(columns ...[]string) ([]int, error) {
	header, err := t.ReadHeader()
	if err != nil {
		return nil, err
	}
	places := make([]int, len(columns))
	for i, names := range columns {
		if places[i], err = header.Place(names...); err != nil {
			return nil, t.Wrap(err)
		}
	}
	return places, nil
}
