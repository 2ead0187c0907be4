// Package plot draws latency by percentile, as an SVG or HTML file that needs no other file.
package plot

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// Curve is one line of a plot. A curve that is not solid, such as a floor, takes the colour of the solid one before it.
type Curve struct {
	Name      string
	Histogram *hdrhistogram.Histogram // nanoseconds
	Stroke    Stroke
}

// Stroke is a line's pattern, as SVG's stroke-dasharray.
type Stroke string

// The strokes.
const (
	Solid  Stroke = ""
	Dashed Stroke = "6 4"
	Dotted Stroke = "2 3"
)

//go:embed plot.tmpl
var source string

// CheckName reports whether Write knows the format that path asks for.
func CheckName(path string) error {
	if f := format(path); f != ".svg" && f != ".html" {
		return fmt.Errorf("a plot's name must end in .svg or .html, and %q does not", path)
	}
	return nil
}

func format(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Write draws the curves and the notes under them into path, which ends in .svg or .html. The page also has them as a table.
func Write(path, title string, notes []string, curves []Curve) error {
	if err := CheckName(path); err != nil {
		return err
	}
	templates, err := template.New("plot").Parse(source)
	if err != nil {
		return err
	}
	var page bytes.Buffer
	if err := templates.ExecuteTemplate(&page, format(path), layOut(title, notes, curves)); err != nil {
		return err
	}
	return os.WriteFile(path, page.Bytes(), 0o644)
}

// printable replaces what XML cannot hold even when it is escaped.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
