package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// maxLineBytes is the most bytes that a line may have.
const maxLineBytes = 1 << 20

// Lines reads a text file's lines that are not blank. The file may be UTF-8 or UTF-16,
// with or without a byte-order mark, or in a Windows code page, and its lines may end in LF, CRLF or CR.
type Lines struct {
	name    string
	scanner *bufio.Scanner
	number  int
	raw     string
	text    string
	guessed bool // the text depends on the code page
	again   bool
	err     error

	separator rune // that a sep= line named
}

// Lines reads the rest of the file as text.
func (f *File) Lines() *Lines {
	var text io.Reader = f
	f.Head(2) // waits for no more, since the file may be typed
	if wide := detectUTF16(f.Head(min(f.content.Buffered(), 1024))); wide != nil {
		text = wide.NewDecoder().Reader(f)
	}
	lines := &Lines{name: f.Name, scanner: bufio.NewScanner(text)}
	lines.scanner.Buffer(make([]byte, bufferSize), maxLineBytes+len("\r\n"))
	lines.scanner.Split(lines.split)
	return lines
}

func (l *Lines) split(data []byte, atEnd bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEnd && len(data) > 0 && l.scanner.Err() == nil: // a failed read leaves half a line
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEnd:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// Next moves to the next line. When it gives false, see Err.
func (l *Lines) Next() bool {
	if l.again {
		l.again = false
		return true
	}
	for l.err == nil && l.scanner.Scan() {
		l.number++
		if l.raw, l.guessed = l.scanner.Text(), false; !utf8.ValidString(l.raw) {
			l.raw, l.guessed = fromCodePage(l.raw)
		}
		if l.text = Trim(l.raw); strings.IndexByte(l.text, 0) >= 0 {
			l.err = l.Wrap(errNotText)
		} else if l.text != "" {
			return true
		}
	}
	return false
}

// Unread makes Next stay once on the current line.
func (l *Lines) Unread() { l.again = true }

// Name gives the file's name.
func (l *Lines) Name() string { return l.name }

// Text gives the current line without the space around it.
func (l *Lines) Text() string { return l.text }

// Number gives the current line's number, from 1, blank lines included.
func (l *Lines) Number() int { return l.number }

// Wrap puts the file's name and the current line's number before err.
func (l *Lines) Wrap(err error) error { return l.wrapAt(l.number, err) }

func (l *Lines) wrapAt(number int, err error) error {
	return fmt.Errorf("%s: line %d: %w", l.name, number, err)
}

// Err says why Next gave false, or is nil at the end of a sound file.
func (l *Lines) Err() error {
	err := l.scanner.Err()
	switch {
	case l.err != nil || err == nil:
		return l.err
	case errors.Is(err, bufio.ErrTooLong):
		err = fmt.Errorf("longer than %d bytes", maxLineBytes)
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the file is cut short")
	}
	return l.wrapAt(l.number+1, err)
}

// Each calls visit for every remaining line, and stops at the first error, to which it adds the place.
// It refuses a line that depends on the code page before its comment.
func (l *Lines) Each(visit func(line string) error) error {
	for l.Next() {
		if l.guessed {
			return l.Wrap(errCodePage)
		}
		if err := visit(l.text); err != nil {
			return l.Wrap(err)
		}
	}
	return l.Err()
}
