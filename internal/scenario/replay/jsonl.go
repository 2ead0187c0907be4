package replay

import (
	"errors"
	"strings"

	"lowlat/core"
	"lowlat/internal/scenario/input"
	"lowlat/internal/scenario/script"
)

func isJSONLines(lines *input.Lines) bool { return strings.HasPrefix(lines.Text(), "{") }

// jsonPlayer plays the JSON form of the script language.
type jsonPlayer struct {
	*session
	parser script.Parser
	stage  *script.Stage
}

func playJSONLines(s *session, flow, _ *input.Lines) error {
	p := jsonPlayer{session: s, stage: script.NewStage(s.engine, s.venue, s.apply)}
	return flow.Each(p.play)
}

func (p *jsonPlayer) play(line string) error {
	if line = input.CutComment(line); line == "" {
		return nil
	}
	p.report.Messages++
	statement, err := p.parser.ParseJSON(line)
	switch {
	case err != nil:
		return err
	case statement.Action == script.Restart || statement.Action == script.ShowBook || statement.Action == script.ShowChildren:
		return errors.New("children, venue and book are commands of lowlat run, not of a replay")
	}
	events, err := p.stage.Play(&statement)
	if len(events) > 0 && events[0].Reason == core.UnknownOrder {
		p.report.UnknownOrders++
	}
	return err
}
