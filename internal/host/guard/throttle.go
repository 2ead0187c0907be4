package guard

import (
	"log/slog"
	"time"
)

const warningsPerSecond = 10

// A Throttle logs what a peer can cause at will. The next line after a gap says how many were left out.
type Throttle struct {
	Log             *slog.Logger
	until           time.Time
	logged, omitted int
}

// Warn logs a line, unless this second has had its share.
func (t *Throttle) Warn(now time.Time, message string, args ...any) {
	if !now.Before(t.until) {
		t.until, t.logged = now.Add(time.Second), 0
	}
	if t.logged == warningsPerSecond {
		t.omitted++
		return
	}
	if t.omitted > 0 {
		args = append(args, "lines_omitted", t.omitted)
	}
	t.logged, t.omitted = t.logged+1, 0
	t.Log.Warn(message, args...)
}
