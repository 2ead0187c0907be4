package script

import (
	"errors"

	"lowlat/core"
	"lowlat/internal/scenario/explain"
)

var (
	errSimulated = errors.New(`the away market is simulated, and answers by itself; to give its answers, start with "venue EDGX recorded"`)
	errRecorded  = errors.New(`this needs the simulated away market, which "recorded" has turned off`)
)

// actRecorded applies the one command, and leaves what follows from it to later lines.
func (g *Stage) actRecorded(s *Statement, c *core.Command) error {
	switch s.Action {
	case ShowBook, ShowChildren:
		return nil
	case Apply:
		err := g.run(*c)
		routing := g.engine.Router()
		g.joined, g.inFlight, g.deferred = g.joined|routing.Joined(), g.inFlight[:0], g.deferred[:0]
		return err
	}
	return errRecorded
}

// Trial plays a script a line at a time, as Run would, for whoever writes one and wants to check it. The zero Trial is ready.
type Trial struct {
	parser Parser
	player player
}

// Play gives a line's events and the names of their orders, which are good until the next.
func (t *Trial) Play(line string) ([]core.Event, explain.Namer, error) {
	s, err := t.parser.Parse(line)
	if err != nil || s.Action == 0 {
		return nil, nil, err
	}
	result, err := t.player.play(&s)
	return result.events, result.name, err
}

// Close frees the engine.
func (t *Trial) Close() error { return t.player.close() }
