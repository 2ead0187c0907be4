package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"
)

const (
	// The second screen, with no cursor and no wrapping of long lines.
	enterScreen = "\x1b[?1049h\x1b[?25l\x1b[?7l"
	leaveScreen = "\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l"
	// quitKeys are q, Ctrl-C, Ctrl-D and Ctrl-\: a raw terminal makes no signals.
	quitKeys = "qQ\x03\x04\x1c"
)

func (w *watcher) showLive(ctx context.Context, quit func(), out *os.File) (err error) {
	keyboard := int(os.Stdin.Fd())
	if cooked, rawErr := term.MakeRaw(keyboard); rawErr == nil {
		defer func() { err = errors.Join(err, term.Restore(keyboard, cooked)) }()
		go func() { awaitQuitKey(); quit() }()
	}
	if _, err := out.WriteString(enterScreen); err != nil {
		return err
	}
	var s screen
	every(ctx, refresh, func() bool {
		width, height, _ := term.GetSize(int(out.Fd()))
		height = cmp.Or(height, 24)
		fits := max(1, (height-frameLines)/2)
		f := w.frameOf(min(fits, cmp.Or(w.Depth, fits)))
		_, err = out.WriteString(s.update(f.lines(), width, height))
		return err != nil
	})
	_, leaveErr := out.WriteString(leaveScreen)
	return cmp.Or(err, leaveErr)
}

func awaitQuitKey() {
	for key := make([]byte, 1); !strings.Contains(quitKeys, string(key)); {
		if _, err := os.Stdin.Read(key); err != nil {
			return
		}
	}
}

// screen remembers what the terminal shows. Writing over only the rows that changed keeps it from flickering.
type screen struct {
	width int
	rows  []string
}

func (s *screen) update(lines []line, width, height int) string {
	var codes strings.Builder
	if width != s.width || height != len(s.rows) {
		s.width, s.rows = width, make([]string, height)
		codes.WriteString("\x1b[2J")
	}
	for i, l := range lines[:min(len(lines), height)] {
		if row := l.painted(os.Getenv("NO_COLOR") == ""); row != s.rows[i] {
			s.rows[i] = row
			fmt.Fprintf(&codes, "\x1b[%dH%s\x1b[K", i+1, row)
		}
	}
	return codes.String()
}

func (l line) painted(colour bool) (row string) {
	for _, s := range l {
		if colour {
			s.text = "\x1b[" + string(s.style) + "m" + s.text + "\x1b[0m"
		}
		row += s.text
	}
	return row
}
