// Package playground steps through a script on private engines, with an amendment on and off side by side.
package playground

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/admin/view"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/script"
)

// The limits of one run. With fewer commands than an engine has room for orders, none is rejected for want of room.
const (
	MaxBytes    = 64 << 10
	maxCommands = script.RehearsalOrders - 12
	maxEvents   = 20_000
	maxTime     = 5 * time.Second
	maxRuns     = 2 // at once
	depth       = 20
)

// ErrBusy refuses a run while others take all the room.
var ErrBusy = fmt.Errorf("the playground is running %d scripts already: try again", maxRuns)

// Request is a script, and the amendment to try it with and without.
type Request struct {
	Script    string `json:"script"`
	Amendment string `json:"amendment"` // if empty, the script plays once, under the rules that it chooses
}

// Result has a Step for each command.
type Result struct {
	Steps []Step `json:"steps"`
}

// Step is what a command did.
type Step struct {
	Line    int      `json:"line"`
	Command string   `json:"command"`
	With    Outcome  `json:"with"`
	Without *Outcome `json:"without"` // nil if there is no amendment
	Differs bool     `json:"differs"` // in its events, or in the ladder that it leaves
}

// Outcome is a command's events, and the book of its symbol afterwards.
type Outcome struct {
	Events []script.Remark `json:"events"`
	Book   view.Book       `json:"book"`
	gist   []string
}

// Playground runs a few scripts at a time.
type Playground struct{ running chan struct{} }

// New makes a Playground, which holds no engine between runs.
func New() *Playground { return &Playground{running: make(chan struct{}, maxRuns)} }

// Play runs a script whole. An error other than ErrBusy is the script's, and names the line.
func (p *Playground) Play(ctx context.Context, request Request) (_ Result, err error) {
	if len(request.Script) > MaxBytes {
		return Result{}, fmt.Errorf("the script is over %d bytes", MaxBytes)
	}
	var amendment core.Amendments
	if request.Amendment != "" {
		if amendment, err = script.ParseAmendment(request.Amendment); err != nil {
			return Result{}, fmt.Errorf("amendment %w", err)
		}
	}
	select {
	case p.running <- struct{}{}:
		defer func() { <-p.running }()
	default:
		return Result{}, ErrBusy
	}
	ctx, cancel := context.WithTimeoutCause(ctx, maxTime, fmt.Errorf("the script has run for more than %v", maxTime))
	defer cancel()
	r := &run{amendment: amendment, with: newSide(amendment, 0), without: newSide(0, amendment), steps: []Step{}}
	err = errors.Join(r.play(ctx, request.Script), r.with.Close(), r.without.Close())
	return Result{r.steps}, err
}

type run struct {
	amendment     core.Amendments
	with, without *side
	steps         []Step
}

func (r *run) play(ctx context.Context, text string) error {
	file, err := input.New("script", strings.NewReader(text))
	if err != nil {
		return err
	}
	var parser script.Parser
	lines := file.Lines()
	return lines.Each(func(line string) error {
		statement, err := parser.Parse(line)
		switch {
		case err != nil || statement.Action == 0:
			return err
		case len(r.steps) == maxCommands:
			return fmt.Errorf("the playground takes %d commands at most; `lowlat run` has no limit", maxCommands)
		case ctx.Err() != nil:
			return context.Cause(ctx)
		}
		return r.step(Step{Line: lines.Number(), Command: line}, &statement)
	})
}

func (r *run) step(step Step, statement *script.Statement) (err error) {
	if step.With, err = r.with.play(statement); err != nil {
		return err
	}
	if r.amendment != 0 {
		without, err := r.without.play(statement)
		if err != nil {
			return fmt.Errorf("without %v: %w", r.amendment, err)
		}
		step.Without = &without
		step.Differs = !slices.Equal(step.With.gist, without.gist) || !sameLadder(&step.With.Book, &without.Book)
	}
	r.steps = append(r.steps, step)
	return nil
}

func sameLadder(a, b *view.Book) bool {
	return slices.Equal(a.Bids, b.Bids) && slices.Equal(a.Asks, b.Asks)
}

// A side is one set of rules, and the trades made under it.
type side struct {
	*script.Rehearsal
	tapes map[market.Symbol]tape
}

type tape struct {
	last   market.Price
	volume uint64
}

func newSide(on, off core.Amendments) *side {
	return &side{script.NewRehearsal(on, off, maxEvents), map[market.Symbol]tape{}}
}

func (s *side) play(statement *script.Statement) (Outcome, error) {
	scene, err := s.Play(*statement)
	if err != nil {
		return Outcome{}, err
	}
	if statement.Action == script.Restart || statement.Command.Verb == core.Reset {
		clear(s.tapes)
	}
	for i := range scene.Events {
		if e := &scene.Events[i]; e.Kind == core.Filled && e.Flags.Has(core.Removed) {
			s.tapes[e.Symbol] = tape{e.Price, s.tapes[e.Symbol].volume + uint64(e.Qty)}
		}
	}
	book, traded := view.BookOf(s.Engine(), scene.Symbol, depth), s.tapes[scene.Symbol]
	book.Last, book.Volume = view.Price(traded.last), traded.volume
	return Outcome{Events: scene.Remarks, Book: book, gist: scene.Gist}, nil
}
