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
	"lowlat/internal/exchange"
	"lowlat/internal/exchange/engine"
	"lowlat/internal/scenario/script"
	"lowlat/internal/venues/away"
)

// ErrNotSandbox refuses a reset of an exchange that has members of its own.
var ErrNotSandbox = errors.New("only a sandbox can be reset")

// Exchange is what a Runner steers.
type Exchange struct {
	Rules   core.Config // Venue must be set
	Sandbox bool
	Hub     *away.Hub
	// Submit has the matching thread apply a request, and waits for that.
	Submit func(*exchange.Request, exchange.Listener) error

	// Look runs a function on the matching thread, between inputs, and waits for it.
	Look func(func(*exchange.Exchange)) error

	// AfterReset sets the exchange up again.
	AfterReset func() error
}

// Runner carries out scripts, one at a time. Any goroutine may use it.
type Runner struct {
	exchange Exchange
	inbox    inbox
	stopping chan struct{}
	serving  sync.WaitGroup

	turn   sync.Mutex // guards the rest
	closed bool
	client *script.Client
}

// Start makes a Runner, which answers for the scripted venues until Close.
func Start(x Exchange) *Runner {
	r := &Runner{exchange: x, inbox: inbox{bell: make(chan struct{}, 1)}, stopping: make(chan struct{})}
	r.client = script.NewClient(r, x.Rules.Venue, x.Sandbox, r.takeSent)
	r.serving.Go(r.serveVenues)
	return r
}

// Close ends the answering. Scripts' orders stay.
func (r *Runner) Close() error {
	close(r.stopping)
	r.serving.Wait()
	r.turn.Lock()
	defer r.turn.Unlock()
	r.closed = true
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
	if r.closed {
		return Results{}, engine.ErrStopped
	}
	r.exchange.Hub.Script(&r.inbox)
	defer r.exchange.Hub.Script(nil)
	err = r.client.Begin()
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
	err := r.exchange.Look(func(x *exchange.Exchange) {
		now = x.Core().Now()
		midnight, stands = x.Core().Midnight()
	})
	if err != nil || !stands {
		return ""
	}
	return time.Unix(0, int64(now-midnight)).UTC().Format("15:04:05.999999999")
}

// play fails only if the exchange has stopped. Any other failure is the Result's.
func (r *Runner) play(s *step) (Result, error) {
	answer := r.carryOut(s)
	if errors.Is(answer.Failure, engine.ErrStopped) {
		return resultOf(s, answer), engine.ErrStopped
	}
	return resultOf(s, answer), nil
}

func (r *Runner) carryOut(s *step) script.Answer {
	if err := r.vet(&s.Statement, r.follow()); err != nil {
		return script.Answer{Failure: err}
	}
	if s.Action != script.Restart && s.Command.Verb != core.Reset {
		return r.client.Perform(&s.Statement, s.line)
	}
	answer := r.client.Perform(&script.Statement{Action: script.Apply, Command: core.Command{Verb: core.Reset}}, s.line)
	if answer.Failure == nil {
		answer.Failure = r.setUpAgain()
	}
	return answer
}

func (r *Runner) setUpAgain() error {
	r.takeSent()
	if err := r.exchange.AfterReset(); err != nil {
		return fmt.Errorf("set up again: %w", err)
	}
	return r.client.ReadFees()
}

// Look implements script.Exchange.
func (r *Runner) Look(at func(*exchange.Exchange)) error { return r.exchange.Look(at) }

// Submit implements script.Exchange. News goes by the hub, which keeps a copy of the routing tables.
func (r *Runner) Submit(request *exchange.Request, listener exchange.Listener) error {
	c := &request.Command
	if request.Action == exchange.News {
		return r.steer(*c, listener)
	}
	if tif := c.TimeInForce; (tif == core.GTD || tif == core.PTD) && c.Terms.Expire < day {
		if err := r.Look(func(x *exchange.Exchange) { c.Terms.Expire += x.Midnight(time.Now().UnixNano()) }); err != nil {
			return err
		}
	}
	request.ListedOnly = !r.exchange.Sandbox
	return r.exchange.Submit(request, listener)
}

func (r *Runner) steer(c core.Command, listener exchange.Listener) error {
	var elsewhere error
	stopped := r.Look(func(x *exchange.Exchange) { elsewhere = x.CheckNews(&c) })
	if stopped != nil || elsewhere != nil {
		return cmp.Or(stopped, elsewhere)
	}
	switch venue := c.Input.Venue; c.Verb {
	case core.Clock:
		c.Verb, c.Input.On = core.Sessions, true
	case core.Join:
		return r.link(venue, c.Input.On, listener)
	case core.Quote:
		routes := r.exchange.Hub.Routes()
		if (routes.Joined() &^ routes.Scripted &^ routes.Dark()).Has(venue) { // by the configuration
			if err := r.link(venue, false, listener); err != nil {
				return err
			}
		}
	}
	return r.exchange.Hub.Ask(c, listener)
}

func (r *Runner) link(venue market.Venue, dark bool, listener exchange.Listener) error {
	return r.exchange.Hub.AttachHeard(venue, r.client.VenueName(venue), dark, &r.inbox, listener)
}
