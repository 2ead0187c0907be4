package script

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"lowlat/core"
	"lowlat/internal/scenario/input"
)

// Options says how to run a script.
type Options struct {
	Name string          // the script's, for errors
	JSON bool            // print one event a line, not an explanation
	Diff core.Amendments // if set, print only what this amendment changes
}

// LineError is a line that stopped a run. Its text has the file, the line and the cause.
type LineError struct{ error }

// ExitCode is the status with which such a run ends.
func (LineError) ExitCode() int { return 2 }

// line is where a statement came from.
type line struct {
	number int
	text   string
}

// performance is one way to play and print a script.
type performance interface {
	step(at line, s *Statement) error
	conclude() // after the last line, if none failed
	close() error
}

// Run plays a script and prints what happens. After an error, out has all that came before it.
func Run(source io.Reader, out io.Writer, options Options) error {
	buffer := bufio.NewWriter(out) // it keeps the first failed write for Flush
	file, err := input.New(cmp.Or(options.Name, "script"), promptReader{source, buffer})
	if err != nil {
		return err
	}
	var show performance = &solo{out: buffer, printer: printerFor(options), orders: summary{latest: map[core.OrderID]int{}}}
	if options.Diff != 0 {
		show = newDiff(buffer, options)
	}
	err = perform(show, file.Lines())
	return errors.Join(cmp.Or(buffer.Flush(), err), show.close())
}

func perform(show performance, lines *input.Lines) error {
	var parser Parser
	err := lines.Each(func(text string) error {
		s, err := parser.Parse(text)
		if err != nil || s.Action == 0 {
			return err
		}
		return show.step(line{lines.Number(), text}, &s)
	})
	if err != nil {
		return LineError{err}
	}
	show.conclude()
	return nil
}

// promptReader flushes the output before it waits for input, so that a script can be typed or piped a line at a time.
type promptReader struct {
	source io.Reader
	out    *bufio.Writer
}

func (r promptReader) Read(p []byte) (int, error) {
	if err := r.out.Flush(); err != nil {
		return 0, err
	}
	return r.source.Read(p)
}

// printer gives an outcome as whole lines of output.
type printer interface {
	heading(at line) string
	lines(at line, o *outcome) []string
	summary(last line, tallies []tally) []string
}

func printerFor(options Options) printer {
	if options.JSON {
		return jsonPrinter{}
	}
	return plainPrinter{}
}

// solo plays a script once.
type solo struct {
	player
	printer
	out    *bufio.Writer
	orders summary
	last   line
}

func (s *solo) step(at line, statement *Statement) error {
	result, err := s.play(statement)
	if err != nil {
		return err
	}
	s.last = at
	s.orders.add(at, statement, &result)
	write(s.out, s.heading(at))
	write(s.out, s.lines(at, &result)...)
	return nil
}

func (s *solo) conclude() { write(s.out, s.summary(s.last, s.orders.tallies)...) }

func write(out *bufio.Writer, lines ...string) {
	for _, text := range lines {
		_, _ = out.WriteString(text) // Flush reports it
	}
}
