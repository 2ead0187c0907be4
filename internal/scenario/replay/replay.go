// Package replay plays recorded order flow through the core, and measures how far the core
// agrees with the exchange that made the record. It owns the formats, one file each.
// A book file is only ever compared: nothing in it reaches the engine.
package replay

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/workload"
)

// defaultSymbol serves the formats that name none.
var defaultSymbol = market.MustSymbol("XYZ")

// session is what the formats share during one replay.
type session struct {
	engine *core.Engine
	venue  market.Venue
	report Report
	feed   *feed
}

// format is a kind of text file, known by its first line below any title.
type format struct {
	name     string
	detect   func(inView *input.Lines) bool
	play     func(s *session, flow, books *input.Lines) error
	hasBooks bool
}

var formats = append([]format{{"jsonl", isJSONLines, playJSONLines, false}}, timedFormats...)

var timedFormats = []format{
	{"pitch", isPITCH, playPITCH, false},
	{"databento", isDatabento, playDatabento, true},
	{"lobster", isLOBSTER, playLOBSTER, true},
}

// Run plays flow through a new engine. Unless books is nil, it compares the engine's books with those.
func Run(config core.Config, flow, books *input.File) (report Report, err error) {
	engine, err := core.New(config)
	if err != nil {
		return Report{}, err
	}
	defer func() { err = errors.Join(err, engine.Close()) }()
	s := &session{engine: engine, venue: config.Venue}
	if err := s.play(flow, books); err != nil {
		return Report{}, err
	}
	if s.report.Messages == 0 {
		return Report{}, fmt.Errorf("%s: the file has no messages", flow.Name)
	}
	s.report.OrdersLeft = engine.Len()
	return s.report, nil
}

func (s *session) play(flow, books *input.File) error {
	if workload.Detect(flow.Head(workload.MagicSize)) {
		s.report.Format = "workload"
		if books != nil {
			return s.noBookFile(books)
		}
		return playWorkload(s, flow)
	}
	if isCapture(flow) {
		if books != nil {
			s.report.Format = "pcap"
			return s.noBookFile(books)
		}
		return playCapture(s, flow)
	}
	f, lines, err := detect(flow, formats, "LOBSTER messages, Databento MBO CSV, ASCII PITCH, a packet capture, JSON Lines commands or a workload")
	if err != nil {
		return err
	}
	return s.playText(f, lines, books)
}

// detect gives a file's lines with the first of its format in view but not consumed.
func detect(file *input.File, among []format, names string) (found format, _ *input.Lines, _ error) {
	lines := file.Lines()
	var title error
	started := lines.SkipTitle(func() bool {
		for _, found = range among {
			if found.detect(lines) {
				return true
			}
		}
		if title == nil && !strings.HasPrefix(lines.Text(), "#") {
			title = lines.Wrap(fmt.Errorf("%.60q is not JSON: start a title with #", lines.Text()))
		}
		return false
	})
	switch {
	case !started:
		return found, nil, notStarted(lines, names)
	case found.name == "jsonl": // its title could be a command
		return found, lines, title
	}
	return found, lines, nil
}

func (s *session) playText(f format, flow *input.Lines, books *input.File) error {
	s.report.Format = f.name
	if books == nil {
		return f.play(s, flow, nil)
	}
	if !f.hasBooks {
		return s.noBookFile(books)
	}
	return f.play(s, flow, books.Lines())
}

func (s *session) noBookFile(books *input.File) error {
	return fmt.Errorf("%s: the %s format has no book file to compare with; LOBSTER and Databento do", books.Name, s.report.Format)
}

// notStarted says why SkipTitle found no start.
func notStarted(lines *input.Lines, wanted string) error {
	if lines.Text() == "" {
		return cmp.Or(lines.Err(), fmt.Errorf("%s: the file is empty", lines.Name()))
	}
	return cmp.Or(lines.Err(), lines.Wrap(fmt.Errorf("unknown format: %.60q does not start %s", lines.Text(), wanted)))
}

// ErrFull is in the error of a replay that needs a larger engine.
var ErrFull = errors.New("the engine is full")

// apply runs a command and counts its trades. A command that can never be right is an error;
// one that came too late for its order is not.
func (s *session) apply(command core.Command) ([]core.Event, error) {
	events := s.engine.Apply(&command)
	s.feed.note(&command, events)
	for i := range events {
		switch event := &events[i]; {
		case isMakerFill(event):
			s.report.Trades++
		case event.Reason == core.OrdersFull || event.Reason == core.SymbolsFull:
			return nil, fmt.Errorf("%w: %s", ErrFull, event.Reason)
		case event.Kind == core.Rejected, event.Kind == core.ReplaceRejected && event.Reason != core.UnknownOrder && event.Reason != core.TooLate:
			return nil, errors.New(event.Reason.String())
		}
	}
	return events, nil
}

func isMakerFill(event *core.Event) bool {
	return event.Kind == core.Filled && !event.Flags.Has(core.Removed)
}
