package engine

import (
	"errors"
	"math"
	"sync"

	"lowlat/core"
	"lowlat/internal/unit/desk"
	"lowlat/ring"
)

// ErrStopped says that the matching thread ended before it could apply a command.
var ErrStopped = errors.New("the exchange has stopped")

// Uncommitted is a Desk's answer to an input that it cannot make safe, and so does not apply.
const Uncommitted core.Reason = math.MaxUint8

// RefusedError says why a command was not carried out.
type RefusedError struct{ Reason core.Reason }

func (e RefusedError) Error() string { return "refused: " + e.Reason.String() }

// helm is the producer's end of the steering ring. Its callers take turns, each until it is answered.
type helm struct {
	sync.Mutex
	inputs *ring.Producer[desk.Input]
}

// Steer has the matching thread apply a command from core.List on, and waits for that.
// Any goroutine but the gateway's may call it, once the gateway is attached.
func (e *Engine) Steer(command *core.Command) error {
	return e.Submit(func(in *desk.Input) { desk.SteerInput(in, command) })
}

// Submit is Steer for any Input that belongs to no port.
func (e *Engine) Submit(fill func(*desk.Input)) error {
	e.helm.Lock()
	defer e.helm.Unlock()
	in := e.helm.inputs.Claim()
	if in == nil { // the last caller's was never taken
		return ErrStopped
	}
	fill(in)
	e.helm.inputs.Publish()
	e.matcher.call()
	refused, answered := <-e.matcher.answers
	switch {
	case !answered || refused == Uncommitted:
		return ErrStopped
	case refused != 0:
		return RefusedError{refused}
	}
	return nil
}
