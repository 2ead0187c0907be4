package script

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"lowlat/core"
)

// diff plays a script with and without an amendment, line by line, and prints where the two part.
type diff struct {
	with, without player
	options       Options
	printer       printer
	out           *bufio.Writer
	differing     int
}

func newDiff(out *bufio.Writer, options Options) *diff {
	d := &diff{with: player{on: options.Diff}, without: player{off: options.Diff}, options: options, out: out, printer: jsonPrinter{}}
	if !options.JSON {
		d.printer = plainPrinter{listBooks: true}
	}
	return d
}

func (d *diff) step(at line, s *Statement) error {
	after, afterErr := d.with.play(s)
	before, beforeErr := d.without.play(s)
	if err := cmp.Or(afterErr, beforeErr); err != nil {
		return err
	}
	before.dropChildNumbers()
	after.dropChildNumbers()
	was, is := trimCommon(d.printer.lines(at, &before), d.printer.lines(at, &after))
	if len(was)+len(is) > 0 {
		d.differing++
		write(d.out, d.printer.heading(at))
		d.writeSide("without", was)
		d.writeSide("with", is)
	}
	return nil
}

// dropChildNumbers keeps one child more or less from making every later one differ.
func (o *outcome) dropChildNumbers() {
	for i := range o.events {
		switch e := &o.events[i]; e.Kind {
		case core.Routed, core.FilledAway, core.Returned, core.Recalled:
			e.Contra = 0
		}
	}
}

// trimCommon drops the lines with which both start, and those with which both end.
func trimCommon(a, b []string) (restOfA, restOfB []string) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a, b
}

func (d *diff) writeSide(side string, lines []string) {
	if d.options.JSON {
		for _, text := range lines {
			fmt.Fprintf(d.out, "%s,%q:%q}\n", strings.TrimSuffix(text, "}\n"), "run", side)
		}
		return
	}
	fmt.Fprintf(d.out, "%s%s %v:\n", margin, side, d.options.Diff)
	if len(lines) == 0 {
		write(d.out, indent+"(nothing more)\n")
	}
	write(d.out, lines...)
}

func (d *diff) conclude() {
	switch {
	case d.options.JSON:
	case d.differing == 0:
		fmt.Fprintf(d.out, "The %v amendment changes nothing in this script.\n", d.options.Diff)
	case d.differing == 1:
		fmt.Fprintf(d.out, "\nThe %v amendment changes what 1 line does.\n", d.options.Diff)
	default:
		fmt.Fprintf(d.out, "\nThe %v amendment changes what %d lines do.\n", d.options.Diff, d.differing)
	}
}

func (d *diff) close() error { return errors.Join(d.with.close(), d.without.close()) }
