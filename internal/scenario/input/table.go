package input

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Table reads delimited rows that are all as wide as the first. Cells come trimmed and Plain.
// The code page does not matter to it: whoever reads a cell checks what it holds.
type Table struct {
	*Lines
	Cells []string // of the current row, until Next

	delimiter rune
	header    string
	width     int // of the first row, without the empty cells that end it
	widest    int // with them
	fields    int // of the first row of data
	seen      marks
}

// Table reads the rest of the lines as rows. The first shows the delimiter, unless a sep= line has named it.
func (l *Lines) Table() *Table { return &Table{Lines: l} }

// Split gives the current line's cells, or none if it is badly quoted.
func (l *Lines) Split() []string {
	cells, _ := split(nil, l.raw, l.findDelimiter())
	return cells[:filled(cells)]
}

var (
	quotedCell = regexp.MustCompile(`"[^"]*"`)
	paddedCell = regexp.MustCompile(`\s*,\s*`)
)

// findDelimiter tries the comma last, since numbers hold commas too.
func (l *Lines) findDelimiter() rune {
	bare := paddedCell.ReplaceAllString(quotedCell.ReplaceAllString(Plain(l.text), "_"), ",")
	for _, delimiter := range ";|\t" {
		if strings.Count(bare, string(delimiter)) >= 2 {
			return cmp.Or(l.separator, delimiter)
		}
	}
	return cmp.Or(l.separator, ',')
}

func split(cells []string, line string, delimiter rune) (_ []string, err error) {
	if isBare(line) {
		return slices.AppendSeq(cells, strings.SplitSeq(line, string(delimiter))), nil
	}
	if strings.Contains(line, `"`) {
		if cells, err = splitQuoted(line, delimiter); err != nil {
			return nil, fmt.Errorf("badly quoted row %.60q", line)
		}
	} else {
		cells = slices.AppendSeq(cells, strings.SplitSeq(line, string(delimiter)))
	}
	for i := range cells {
		cells[i] = plainCell(cells[i])
	}
	return cells, nil
}

// isBare is true of most rows that a program wrote: they have no space, no quote and nothing but ASCII.
func isBare(line string) bool {
	for i := range len(line) {
		if line[i]-'#' > '~'-'#' {
			return false
		}
	}
	return true
}

// plainCell comes after splitting, so that a curly quote in a note is not taken for the start of a cell.
func plainCell(cell string) string {
	if cell = Trim(cell); strings.HasPrefix(cell, "“") {
		cell = Trim(strings.Trim(cell, "“”"))
	}
	return Plain(cell)
}

var paddedQuotes = regexp.MustCompile(`\p{Zs}*("[^"]*")+\p{Zs}*`)

func splitQuoted(line string, delimiter rune) ([]string, error) {
	if delimiter != '\t' {
		line = strings.ReplaceAll(line, "\t", " ")
	}
	if line = strings.TrimPrefix(line, "\ufeff"); strings.ContainsFunc(line, unicode.IsSpace) {
		line = paddedQuotes.ReplaceAllStringFunc(line, strings.TrimSpace)
	}
	quoted := csv.NewReader(strings.NewReader(line))
	quoted.Comma = delimiter
	return quoted.Read()
}

// filled counts the cells up to the last that has a value.
func filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// Next moves to the next row that has a value. When it gives false, see Err.
func (t *Table) Next() bool {
	for t.Lines.Next() {
		if t.delimiter == 0 {
			t.delimiter = t.findDelimiter()
		} else if t.text == t.header || strings.HasPrefix(t.text, "# ") { // not "#N/A"
			continue
		}
		var err error
		if t.Cells, err = split(t.Cells[:0], t.raw, t.delimiter); err == nil && filled(t.Cells) == 0 {
			continue
		}
		if err = cmp.Or(err, t.fit()); err != nil {
			t.err = t.Wrap(err)
		}
		return err == nil
	}
	return false
}

// fit allows empty cells at the end, but with commas only on every row: on some, they may be what an unquoted 1,000 has pushed out.
func (t *Table) fit() error {
	count := len(t.Cells)
	if t.width == 0 {
		t.width, t.widest = filled(t.Cells), count
	}
	t.fields = cmp.Or(t.fields, count)
	switch {
	case count < t.width:
		return fmt.Errorf("the row has %d fields, and the first has %d", count, t.width)
	case t.delimiter == ',' && count != t.fields:
		return fmt.Errorf("the row has %d fields, and those above have %d: a number with a comma needs quotes", count, t.fields)
	case filled(t.Cells) > t.widest, t.header == "" && filled(t.Cells) > t.width:
		return fmt.Errorf("the row has %d fields, and the first has %d: a value that holds the delimiter needs quotes", count, t.width)
	}
	t.Cells = t.Cells[:t.width]
	return nil
}
