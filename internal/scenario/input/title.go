package input

import (
	"errors"
	"regexp"
	"strings"
)

// maxTitleLines is how far down a file its data may start.
const maxTitleLines = 30

var (
	separatorLine = regexp.MustCompile(`(?i)^\W*sep ?= ?([,;|\t])\W*$`)
	fixedRecord   = regexp.MustCompile(`^\S?(\d[A-Za-z]*){12}|^\S*[0-9A-Z]{20}`)
)

// SkipTitle passes over the lines above the first for which starts is true, and leaves that one in view for Next.
// It stops at a line that looks like data, which must not be dropped for being damaged.
// When it gives false, see Err; without one, the line in view is the likeliest to be at fault, or is empty if the file is.
func (l *Lines) SkipTitle(starts func() bool) bool {
	first, firstNumber := "", 0
	for skipped := 0; skipped <= maxTitleLines && l.Next(); skipped++ {
		if named := separatorLine.FindStringSubmatch(l.raw); named != nil {
			l.separator = rune(named[1][0])
			continue
		}
		if starts() {
			l.Unread()
			return true
		}
		if l.LooksLikeData() {
			return false
		}
		if first == "" {
			first, firstNumber = l.text, l.number
		}
	}
	if l.Err() == nil {
		l.text, l.number = first, firstNumber
	}
	return false
}

// LooksLikeData reports whether the current line is a record of fixed width, or has three numbers, or more numbers than words.
func (l *Lines) LooksLikeData() bool {
	if strings.HasPrefix(l.text, "# ") {
		return false
	}
	if numbers, words := countNumbers(l.Split()); numbers >= 3 || numbers > words {
		return true
	}
	// The damage may be to the quotes or the delimiters.
	numbers, words := countNumbers(strings.FieldsFunc(Plain(l.text), func(r rune) bool { return strings.ContainsRune(" \t\",;|", r) }))
	return numbers > max(3, words) || fixedRecord.MatchString(l.text)
}

func countNumbers(cells []string) (numbers, words int) {
	for _, cell := range cells {
		if _, err := new(Table).Decimal(cell); !errors.Is(err, ErrNotNumber) {
			numbers++
		} else if cell != "" {
			words++
		}
	}
	return numbers, words
}
