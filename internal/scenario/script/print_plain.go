package script

import (
	"fmt"
	"strings"

	"lowlat/core"
	"lowlat/internal/scenario/explain"
)

const (
	margin = "      " // as wide as a line's number
	indent = margin + "  "
)

// plainPrinter echoes each command, and explains below it what happened.
type plainPrinter struct {
	listBooks bool // one order a line, each of which can be read alone, rather than a ladder
}

func (plainPrinter) heading(at line) string {
	return fmt.Sprintf("%4d  %s\n", at.number, explain.Printable(strings.ReplaceAll(at.text, "\t", " ")))
}

func (p plainPrinter) lines(_ line, o *outcome) []string {
	lines := sentences(o)
	switch {
	case o.listing != nil && p.listBooks:
		lines = append(lines, queues(o)...)
	case o.listing != nil:
		lines = append(lines, ladder(o)...)
	case o.children != nil:
		lines = append(lines, children(o)...)
	case o.status != nil:
		lines = append(lines, "NBBO "+explain.Spread(o.status.Bid, o.status.Ask))
	}
	for i, text := range lines {
		lines[i] = indent + strings.ReplaceAll(text, "\n", "\n"+indent+"  ") + "\n"
	}
	return lines
}

func sentences(o *outcome) (lines []string) {
	for event, adder := range explain.Paired(o.events) {
		if event.Kind != core.Accepted { // what follows says as much
			lines = append(lines, o.sentence(event, adder))
		}
	}
	return lines
}

func (o *outcome) sentence(event, adder *core.Event) string {
	switch {
	case o.fault != "":
		return o.name.Rejection(event, o.fault)
	case adder != nil:
		return o.name.Trade(adder, event)
	}
	return o.name.EventAt(event, o.venue(event.Venue))
}

func children(o *outcome) (lines []string) {
	if len(o.children) == 0 {
		return []string{"no child is out"}
	}
	for i := range o.children {
		lines = append(lines, o.name.Child(&o.children[i], o.venue(o.children[i].Venue)))
	}
	return lines
}

// queues lists a book with each order's place in line.
func queues(o *outcome) []string {
	lines := []string{explain.Status(o.symbol, o.status)}
	for _, side := range [][]core.Order{o.listing.buys, o.listing.sells} {
		for i := range side {
			lines = append(lines, fmt.Sprintf("#%d %s", i+1, o.name.OrderInFull(&side[i])))
		}
	}
	for i := range o.listing.waiting {
		lines = append(lines, o.name.OrderInFull(&o.listing.waiting[i]))
	}
	return lines
}
