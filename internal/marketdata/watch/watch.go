// Package watch shows one symbol's depth and trades, from a PITCH feed alone.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"lowlat/core/market"
	"lowlat/internal/marketdata/subscribe"
	"lowlat/wire/pitch"
)

// Options say what to show.
type Options struct {
	Symbol market.Symbol
	Depth  int // levels a side; 0 fills the terminal, or else is 10
	// Once prints one plain frame: as soon as the book is synced, or if AtEnd, when the context ends.
	Once, AtEnd bool
}

const (
	plainDepth = 10
	tapeLength = 256
	refresh    = 50 * time.Millisecond
)

// trade is a line of the tape.
type trade struct {
	time time.Duration // since midnight, US Eastern
	pitch.Update
}

// watcher's fields after reader are guarded by the reader's lock.
type watcher struct {
	Options
	reader   *subscribe.Reader
	tape     []trade // newest last
	volume   uint64  // of the trades heard, which unlike the book's outlasts a spin
	restarts uint64
}

// Run follows the reader and draws on out until ctx ends or the user quits.
// Unless it drew on a terminal, a book that never synced is an error.
func Run(ctx context.Context, reader *subscribe.Reader, options Options, out io.Writer) error {
	w := &watcher{Options: options, reader: reader}
	ctx, stop := context.WithCancel(ctx)
	done := make(chan error)
	go func() {
		err := reader.Run(ctx, subscribe.Handler{Message: w.note, State: w.noteState})
		stop()
		done <- err
	}()
	var err error
	if file, ok := out.(*os.File); ok && !w.Once && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		err = w.showLive(ctx, stop, file)
	} else if w.Once {
		err = w.printOnce(ctx, out)
	} else {
		err = w.printChanges(ctx, out)
	}
	stop()
	return errors.Join(err, <-done)
}

func (w *watcher) note(book *pitch.Book, m *pitch.Message, update pitch.Update) {
	if update.Symbol != w.Symbol || update.Traded == 0 {
		return
	}
	if len(w.tape) == 2*tapeLength {
		w.tape = slices.Delete(w.tape, 0, tapeLength)
	}
	w.tape = append(w.tape, trade{time.Duration(book.Seconds())*time.Second + time.Duration(m.Offset), update})
	w.volume += uint64(update.Traded)
}

func (w *watcher) noteState(_ *pitch.Book, status subscribe.Status) {
	if status.Restarts != w.restarts {
		w.restarts, w.tape, w.volume = status.Restarts, nil, 0
	}
}

// every calls step now and then each period, until ctx ends or step is done.
func every(ctx context.Context, period time.Duration, step func() (done bool)) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for !step() {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func (w *watcher) printOnce(ctx context.Context, out io.Writer) error {
	var f frame
	every(ctx, refresh, func() bool {
		f = w.frame(plainDepth)
		return !w.AtEnd && f.status.State == subscribe.Synced
	})
	if w.AtEnd {
		f = w.frame(plainDepth)
	}
	if f.status.State != subscribe.Synced {
		return w.noBook(f.status)
	}
	_, err := io.WriteString(out, f.plain())
	return err
}

// printChanges prints at most a frame a second, and a last one.
func (w *watcher) printChanges(ctx context.Context, out io.Writer) (err error) {
	var f frame
	var shown string
	show := func() bool {
		f = w.frame(plainDepth)
		if text := f.plain(); text != shown {
			shown = text
			_, err = fmt.Fprintln(out, text)
		}
		return err != nil
	}
	if every(ctx, time.Second, show); err != nil || show() {
		return err
	}
	if f.status.State == subscribe.Waiting {
		return w.noBook(f.status)
	}
	return nil
}

func (w *watcher) noBook(status subscribe.Status) error {
	return fmt.Errorf("no book from the feed at %s: %s", w.reader.Addr(), status.Reason)
}
