package engine

import (
	"context"
	"errors"
	"sync"
	"testing"
)

func startLookedAt(t *testing.T, config Config) (*Engine, *Link, chan struct{}) {
	config.CPU, config.Idle = new(-1), Park
	e, err := Start(config, func(outbox Outbox) (State, error) { return &counter{outbox: outbox}, nil })
	if err != nil {
		t.Fatal(err)
	}
	summoned := make(chan struct{}, 100)
	return e, e.Attach(func(*Output) {}, func() { summoned <- struct{}{} }), summoned
}

func TestLooksTakeTurnsUntilMatchingStops(t *testing.T) {
	e, _, _ := startLookedAt(t, Config{})
	var viewers sync.WaitGroup
	looks := 0
	for range 8 {
		viewers.Go(func() {
			for range 100 {
				if err := e.Look(t.Context(), func() { looks++ }); err != nil {
					t.Error(err)
				}
			}
		})
	}
	viewers.Wait()
	e.Stop()
	if err := e.Look(t.Context(), func() { looks++ }); !errors.Is(err, ErrStopped) || looks != 800 {
		t.Errorf("%d looks, and then %v", looks, err)
	}
}

func TestALookThatIsGivenUpNeverRuns(t *testing.T) {
	e, link, summoned := startLookedAt(t, Config{Inline: true})
	defer e.Stop()
	answer, looks := make(chan error), 0
	ask := func(ctx context.Context) { answer <- e.Look(ctx, func() { looks++ }) }
	turn := func() { link.Attend(); link.Settle(); link.End(false) }

	ctx, giveUp := context.WithCancel(t.Context())
	go ask(ctx)
	<-summoned
	giveUp()
	err := <-answer
	if turn(); !errors.Is(err, ErrNoAnswer) || looks != 0 {
		t.Errorf("%d looks, and %v", looks, err)
	}
	go ask(t.Context())
	<-summoned
	turn()
	if err := <-answer; err != nil || looks != 1 {
		t.Errorf("%d looks, and %v", looks, err)
	}
}
