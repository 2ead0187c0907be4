package engine

import (
	"errors"
	"math"
	"sync"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/ring"
)

// ErrStopped says that the matching thread ended before it could apply a command.
var ErrStopped = errors.New("the exchange has stopped")

// Uncommitted is a State's answer to an input that it cannot make safe, and so does not apply.
const Uncommitted core.Reason = math.MaxUint8

// RefusedError says why a command was not carried out.
type RefusedError struct{ Reason core.Reason }

func (e RefusedError) Error() string { return "refused: " + e.Reason.String() }

// helm is the producer's end of the steering ring. Its callers take turns, each until it is answered.
type helm struct {
	sync.Mutex
	inputs *ring.Producer[submission]
}

type submission struct {
	Input
	listener exchange.Listener
}

// Submit has the matching thread apply a request that is no member's, and waits for that. The listener, unless it is nil,
// hears its events on that thread. Any goroutine but the gateway's may call Submit, once the gateway is attached.
func (e *Engine) Submit(r *exchange.Request, listener exchange.Listener) error {
	e.helm.Lock()
	defer e.helm.Unlock()
	in := e.helm.inputs.Claim()
	if in == nil { // the last caller's was never taken
		return ErrStopped
	}
	in.Encode(r)
	in.listener = listener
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
