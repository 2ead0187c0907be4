package engine

import (
	"context"
	"errors"
	"sync/atomic"
)

// ErrNoAnswer says that the thread that matches did not get to a Look in time.
var ErrNoAnswer = errors.New("the matching thread does not answer")

// window is where one viewer at a time leaves a function for the thread that matches.
type window struct {
	asked atomic.Pointer[func()]
	turn  chan struct{} // full while a viewer is at the window
	done  chan struct{}
	shut  chan struct{} // closed when matching has ended
}

func (w *window) init() {
	w.turn, w.done, w.shut = make(chan struct{}, 1), make(chan struct{}, 1), make(chan struct{})
}

func (w *window) waiting() bool { return w.asked.Load() != nil }

// serve comes between inputs, with all of them committed.
func (w *window) serve() {
	if !w.waiting() {
		return
	}
	if look := w.asked.Swap(nil); look != nil {
		(*look)()
		w.done <- struct{}{}
	}
}

// Look runs a function on whichever thread matches, between inputs, and waits for that. Orders wait
// too, so the function should copy a little and change nothing. After an error it has not run and never will.
// Any goroutine but the gateway's may call Look, once the gateway is attached.
func (e *Engine) Look(ctx context.Context, look func()) (err error) {
	w := &e.matcher.window
	select {
	case w.turn <- struct{}{}:
		defer func() { <-w.turn }()
	case <-ctx.Done():
		return ErrNoAnswer
	}
	w.asked.Store(&look)
	e.matcher.call()
	select {
	case <-w.done:
		return nil
	case <-w.shut:
		err = ErrStopped
	case <-ctx.Done():
		err = ErrNoAnswer
	}
	if w.asked.Swap(nil) == nil { // too late to take it back
		<-w.done
		return nil
	}
	return err
}

// Depth is how full a ring is.
type Depth struct {
	Ring           string
	Waiting, Slots int
}

// Depths may be called from any goroutine, and does not need the matching thread.
func (e *Engine) Depths() []Depth {
	depths := []Depth{{"inputs", 0, e.slots}, {"outputs", 0, e.slots}, {"away", e.matcher.away.events.Waiting(), e.slots}}
	if e.link.inline == nil {
		depths[0].Waiting, depths[1].Waiting = e.link.inputs.Waiting(), e.matcher.outputs.Waiting()
	}
	return depths
}
