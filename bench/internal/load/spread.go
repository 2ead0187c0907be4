package load

import (
	"cmp"
	"fmt"
	"slices"
)

// Connection is one member's part of a run.
type Connection struct {
	Session  string `json:"session"`
	Unit     uint8  `json:"unit,omitempty"` // if the run had a table of them
	Sent     uint64 `json:"sent"`
	Answered uint64 `json:"answered"`
	Percentiles
}

func (c Connection) where() string {
	if c.Unit == 0 {
		return ""
	}
	return fmt.Sprint(" by unit ", c.Unit)
}

// spread sets the best served connection beside the worst, so that starvation shows.
func spread(connections []Connection) string {
	if len(connections) == 0 {
		return ""
	}
	row := func(rank string, c Connection) string {
		return fmt.Sprintf("%-13s%s   %d of %d answered%s\n", rank+" "+c.Session, c.row(), c.Answered, c.Sent, c.where())
	}
	byService := func(a, b Connection) int {
		return cmp.Or(cmp.Compare(a.Sent-a.Answered, b.Sent-b.Answered), cmp.Compare(a.P99, b.P99))
	}
	byAnswers := func(a, b Connection) int { return cmp.Compare(a.Answered, b.Answered) }
	return fmt.Sprintf("\n%d connections, each with %d to %d answers; by p99:\n",
		len(connections), slices.MinFunc(connections, byAnswers).Answered, slices.MaxFunc(connections, byAnswers).Answered) +
		row("best", slices.MinFunc(connections, byService)) + row("worst", slices.MaxFunc(connections, byService))
}
