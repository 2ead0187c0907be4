package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/orderentry/gateway"
	"lowlat/internal/scenario/script"
	"lowlat/internal/unit/desk"
	"lowlat/internal/venues/away"
)

// ErrNotSandbox refuses a reset of an exchange that has members of its own.
var ErrNotSandbox = errors.New("only a sandbox can be reset")

// Exchange is what a Runner steers.
type Exchange struct {
	Rules   core.Config // Venue must be set
	Sandbox bool
	Hub     *away.Hub
	Connect func(desk.Profile) (*gateway.Inside, error)

	// Look runs a function on the matching thread, between inputs, and waits for it.
	Look func(func(*desk.Desk)) error

	// AfterReset sets the exchange up again.
	AfterReset func() error
}

// Runner carries out scripts, one at a time. Any goroutine may use it.
type Runner struct {
	exchange Exchange
	inbox    inbox
	stopping chan struct{}
	serving  sync.WaitGroup

	turn     sync.Mutex // guards the rest
	closed   bool
	stage    *script.Stage
	sessions map[string]*session // by SessionSubID
	tap      tap
	firm     string // of the statement in hand
}

// Start makes a Runner, which answers for the scripted venues until Close.
func Start(exchange Exchange) *Runner {
	r := &Runner{exchange: exchange, inbox: inbox{bell: make(chan struct{}, 1)}, stopping: make(chan struct{}), sessions: map[string]*session{}}
	r.stage = script.NewStage(remoteCore{r}, exchange.Rules.Venue, r.apply)
	r.serving.Go(r.serveVenues)
	return r
}

// Close ends the Runner's sessions. Their orders stay.
func (r *Runner) Close() error {
	close(r.stopping)
	r.serving.Wait()
	r.turn.Lock()
	defer r.turn.Unlock()
	r.closed = true
	for _, s := range r.sessions {
		s.close()
	}
	return nil
}

// Run carries out a script, as text or JSON. A command that fails does not stop the later ones.
// The error is a ParseError, or says that the exchange has stopped or ctx has ended.
func (r *Runner) Run(ctx context.Context, body []byte) (Results, error) {
	steps, err := parse(body)
	if err != nil {
		return Results{}, ParseError{err}
	}
	r.turn.Lock()
	defer r.turn.Unlock()
	end, err := r.begin()
	if err != nil {
		return Results{}, err
	}
	defer end()
	done := Results{make([]Result, 0, len(steps))}
	for i := 0; i < len(steps) && err == nil; i++ {
		var result Result
		if err = ctx.Err(); err == nil {
			result, err = r.play(&steps[i])
			done.Results = append(done.Results, result)
		}
	}
	return done, err
}

// Reset puts a sandbox back as it started. The error may be ErrNotSandbox.
func (r *Runner) Reset() error {
	if !r.exchange.Sandbox {
		return ErrNotSandbox
	}
	done, err := r.Run(context.Background(), []byte("reset"))
	if err == nil && !done.Results[0].OK {
		err = errors.New(done.Results[0].Error)
	}
	return err
}

// Clock gives the time that the exchange's clock was set to, as HH:MM:SS, or "" while it is the real one.
func (r *Runner) Clock() string {
	var now, midnight core.Time
	var stands bool
	err := r.exchange.Look(func(d *desk.Desk) {
		now = d.Core().Now()
		midnight, stands = d.Core().Midnight()
	})
	if err != nil || !stands {
		return ""
	}
	return time.Unix(0, int64(now-midnight)).UTC().Format("15:04:05.999999999")
}

func (r *Runner) begin() (end func(), err error) {
	if r.closed {
		return nil, engine.ErrStopped
	}
	var stop func()
	err = r.exchange.Look(func(d *desk.Desk) {
		r.stage.Begin(d.Core().TestFees())
		stop = d.Overhear(func(c *core.Command, events []core.Event) { r.tap.hear(d, c, events) })
	})
	return func() { _ = r.exchange.Look(func(*desk.Desk) { stop() }) }, err // it fails only if the desk has gone
}

// play fails only if the exchange has stopped. Any other failure is the Result's.
func (r *Runner) play(s *step) (Result, error) {
	report := script.Report{Venue: r.stage.VenueName}
	failure := r.carryOut(&s.Statement, &report)
	var heard heard
	if err := r.exchange.Look(func(*desk.Desk) { heard = r.tap.take() }); err != nil {
		return Result{Line: s.line, Command: s.text, Error: err.Error()}, err
	}
	return resultOf(s, &report, &heard, failure), nil
}

func (r *Runner) carryOut(s *script.Statement, report *script.Report) error {
	routes := r.follow()
	if err := r.vet(s, routes); err != nil {
		return err
	}
	switch {
	case s.Action == script.ShowBook || s.Action == script.ShowChildren:
		return r.show(s, report)
	case s.Action == script.Restart || s.Command.Verb == core.Reset:
		return r.reset()
	}
	r.firm = s.Firm
	_, err := r.stage.Play(s)
	return errors.Join(err, r.settle())
}

func (r *Runner) reset() error {
	if _, err := r.stage.Play(&script.Statement{Action: script.Apply, Command: core.Command{Verb: core.Reset}}); err != nil {
		return err
	}
	r.exchange.Hub.Flush()
	r.inbox.take()
	if err := r.exchange.AfterReset(); err != nil {
		return fmt.Errorf("set up again: %w", err)
	}
	return r.exchange.Look(func(d *desk.Desk) { r.stage.Begin(d.Core().TestFees()) })
}

// apply is the Stage's way to the exchange. It gives no events: children come by the hub, as those of members do.
func (r *Runner) apply(c core.Command) ([]core.Event, error) {
	if c.Verb == core.Clock {
		c.Verb, c.Input.On = core.Sessions, true
	}
	r.tap.awaited.Store(&c)
	defer r.tap.awaited.Store(nil)
	if c.Verb < core.List {
		return nil, r.request(c)
	}
	return nil, r.steer(c)
}

func (r *Runner) steer(c core.Command) (err error) {
	var elsewhere error
	if stopped := r.exchange.Look(func(d *desk.Desk) { elsewhere = d.CheckNews(&c) }); stopped != nil || elsewhere != nil {
		return cmp.Or(stopped, elsewhere)
	}
	venue := c.Input.Venue
	switch c.Verb {
	case core.Join:
		err = r.link(venue, c.Input.On)
	case core.Quote:
		if err = r.exchange.Hub.Steer(c); err == nil && !r.exchange.Hub.Routes().Scripted.Has(venue) {
			err = r.link(venue, false) // the configuration had joined it
		}
	default:
		err = r.exchange.Hub.Steer(c)
	}
	refused, is := errors.AsType[engine.RefusedError](err)
	switch {
	case !is:
		return err
	case refused.Reason == core.BadVenue:
		return fmt.Errorf("%s: %v", r.stage.VenueName(venue), refused.Reason)
	}
	return errors.New(refused.Reason.String())
}

func (r *Runner) link(venue market.Venue, dark bool) error {
	return r.exchange.Hub.Attach(venue, r.stage.VenueName(venue), dark, &r.inbox)
}
