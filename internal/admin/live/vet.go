package live

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"lowlat/core"
	"lowlat/internal/scenario/script"
	"lowlat/internal/venues/away"
)

// day tells a time of day from a time with a date, which counts from 1970.
const day = core.Time(24 * time.Hour)

// vet refuses what only a private exchange can do.
func (r *Runner) vet(s *script.Statement, routes *away.Routes) error {
	switch c := &s.Command; {
	case s.Action == script.Restart:
		return r.vetRestart(s)
	case c.Verb == core.Reset && !r.exchange.Sandbox:
		return ErrNotSandbox
	case c.Verb == core.AwayFill || c.Verb == core.AwayReturn || c.Verb == core.Continue || c.Input.More,
		c.Verb == core.Sessions && c.Input.On, c.Verb == core.Reset && len(s.Table) != 0:
		return errors.New("this belongs to a recorded market, which only `lowlat run` plays")
	case c.Verb == core.Clock && (c.Input.Time < 0 || c.Input.Time >= day):
		return errors.New("the clock takes a time of day without a date, such as 09:30")
	case c.Verb == core.Quote || c.Verb == core.Join || s.Action == script.SetDark:
		return checkUnlinked(s.Venue, routes)
	}
	return nil
}

func checkUnlinked(name string, routes *away.Routes) error {
	for venue := range routes.Linked.All() {
		if strings.EqualFold(name, routes.Names[venue]) {
			return fmt.Errorf("%s has a real or simulated link, which makes its quotes; name another venue", name)
		}
	}
	return nil
}

func (r *Runner) vetRestart(s *script.Statement) error {
	switch asked, running := &s.Config, &r.exchange.Rules; {
	case asked.Venue != running.Venue:
		return fmt.Errorf("this exchange is %v, and cannot become %v while it runs", running.Venue, asked.Venue)
	case asked.Without != running.Without || asked.Seed != 0 && asked.Seed != running.Seed || s.Recorded:
		return errors.New("the amendments and the seed cannot change while the exchange runs, nor can it play a recording")
	case !r.exchange.Sandbox:
		return fmt.Errorf("venue would discard everything: %w", ErrNotSandbox)
	}
	return nil
}
