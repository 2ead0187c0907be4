// Package demo owns the newcomer's tour: an exchange in this process, and a series of scenes
// played against it over its real protocols.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"lowlat/bench/internal/load"
	"lowlat/internal/server"
)

// Result is what the scenes found.
type Result struct {
	Executions []Fill `json:"executions"`
	Swap       []Fill `json:"swap"`
	Routed     []Fill `json:"routed"`
	*load.Report
}

// stage is what the scenes share.
type stage struct {
	exchange *server.Server
	out      io.Writer
	loadFor  time.Duration
	result   Result
	fills    *[]Fill // where this scene's go
}

// scenes are played in order. Each leaves the books empty, and adds what it found to the Result.
var scenes = []struct {
	title string
	play  func(*stage, context.Context) error
}{
	{"Two members trade over BOE", (*stage).trade},
	{"A Non-Displayed Swap: the resting order is the one that removes", (*stage).swap},
	{"A routed order: the best offer is on another exchange", (*stage).route},
	{"Load: new, cancel, modify and crossing orders at a fixed rate", (*stage).load},
}

const (
	sandboxUser     = "TEST"
	sandboxPassword = "test"

	loadRate = 10_000
	patience = 5 * time.Second // for any one answer
)

const whatNext = `
Try next
  lowlat serve                 run the exchange for your own BOE client (user TEST, password test)
  lowlat serve --market sim    the same, amid other venues, a tape and traders (--day flash-crash)
  lowlat load --rate 100000    drive that server harder, from another terminal
  lowlat bench core            time the matching core alone
`

// Run plays the scenes and tells of them on out. Cancelling ctx ends the tour early, which is no error.
func Run(ctx context.Context, out io.Writer, loadFor time.Duration) (result Result, err error) {
	exchange, err := server.Start(server.Config{BOE: "127.0.0.1:0"})
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, exchange.Close()) }()
	s := &stage{exchange: exchange, out: out, loadFor: loadFor}
	fmt.Fprintf(out, "The exchange is up, with BOE on %s.\n", exchange.BOEAddr())
	for i, scene := range scenes {
		fmt.Fprintf(out, "\n%d. %s\n\n", i+1, scene.title)
		if err := scene.play(s, ctx); ctx.Err() != nil {
			return s.result, nil // whatever failed, failed because the user left
		} else if err != nil {
			return s.result, fmt.Errorf("scene %d: %w", i+1, err)
		}
	}
	_, err = fmt.Fprint(out, whatNext)
	return s.result, err
}

func (s *stage) load(ctx context.Context) (err error) {
	s.result.Report, err = load.Run(ctx, load.Config{
		Addr: s.exchange.BOEAddr(), Username: sandboxUser, Password: sandboxPassword,
		Rate: loadRate, Duration: s.loadFor, Timeout: patience, Seed: 1,
	})
	if s.result.Report != nil {
		fmt.Fprint(s.out, s.result.Report)
	}
	return err
}
