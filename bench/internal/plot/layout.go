package plot

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// The frame of the axes and the legend beside it, in pixels.
const (
	left, right, top, bottom = 80, 740, 50, 450

	legendLeft  = right + 24
	legendPitch = 22
	letterWidth = 8

	notePitch   = 15
	noteLetters = 110 // to a line

	stepsPerNine = 40
)

var colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#222222", "#8c564b", "#8a9a00", "#b2182b", "#888888"}

// chart is what the template draws.
type chart struct {
	Title                    string
	Width, Height            int
	Left, Right, Top, Bottom int
	LegendLeft               int
	XTicks, YTicks           []tick
	Lines                    []line
	Notes                    []note
}

type tick struct {
	At    int
	Label string // empty for a minor line
}

type note struct {
	Y    int
	Text string
}

type line struct {
	Name, Colour, Points string
	Stroke               Stroke
	LegendY              int
	Count                int64
	Percentiles          []string
}

// axes are both logarithmic: across, the nines of the percentile; up, powers of ten of nanoseconds.
type axes struct{ nines, low, high float64 }

func (a axes) x(nines float64) float64 { return left + (right-left)*nines/a.nines }

func (a axes) y(nanos float64) float64 {
	return bottom - (bottom-top)*(math.Log10(max(nanos, 1))-a.low)/(a.high-a.low)
}

func (c Curve) empty() bool { return c.Histogram == nil || c.Histogram.TotalCount() == 0 }

// nines is how far the samples reach: a thousand of them say nothing beyond 99.9%.
func (c Curve) nines() float64 { return math.Log10(float64(max(c.Histogram.TotalCount(), 2))) }

func fit(curves []Curve) axes {
	a := axes{nines: 2, low: math.Inf(1)}
	for _, c := range curves {
		if !c.empty() {
			a.nines = max(a.nines, math.Ceil(c.nines()))
			a.low = min(a.low, math.Floor(math.Log10(float64(max(c.Histogram.Min(), 1)))))
			a.high = max(a.high, math.Ceil(math.Log10(float64(max(c.Histogram.Max(), 1)))))
		}
	}
	a.low = min(a.low, a.high)
	a.high = max(a.high, a.low+1)
	return a
}

func layOut(title string, notes []string, curves []Curve) chart {
	a := fit(curves)
	c := chart{
		Title: printable(title), Width: max(legendLeft, left+10*utf8.RuneCountInString(title)), Height: max(bottom+56, top+legendPitch*(len(curves)+1)),
		Left: left, Right: right, Top: top, Bottom: bottom, LegendLeft: legendLeft, XTicks: a.xTicks(), YTicks: a.yTicks(),
	}
	colour := -1
	for i, curve := range curves {
		if curve.Stroke == Solid || i == 0 {
			colour++
		}
		l := a.trace(curve)
		l.Colour, l.LegendY = colours[colour%len(colours)], top+8+legendPitch*i
		c.Lines = append(c.Lines, l)
		c.Width = max(c.Width, legendLeft+48+letterWidth*utf8.RuneCountInString(l.Name))
	}
	for _, text := range notes {
		for _, row := range wrap(printable(text)) {
			c.Height += notePitch
			c.Notes = append(c.Notes, note{c.Height - 6, row})
		}
	}
	return c
}

// wrap breaks after a space where it can.
func wrap(text string) (rows []string) {
	letters := []rune(text)
	for len(letters) > noteLetters {
		row := string(letters[:noteLetters])
		row = cmp.Or(row[:strings.LastIndexByte(row, ' ')+1], row)
		rows, letters = append(rows, row), letters[utf8.RuneCountInString(row):]
	}
	return append(rows, string(letters))
}

func (a axes) trace(c Curve) line {
	l := line{Name: printable(c.Name), Stroke: c.Stroke}
	if c.empty() {
		l.Name += " (no samples)"
		return l
	}
	var points strings.Builder
	for step := 0.0; step/stepsPerNine < c.nines(); step++ {
		nines := step / stepsPerNine
		value := max(c.Histogram.ValueAtPercentile(percentile(nines)), c.Histogram.Min())
		fmt.Fprintf(&points, "%.1f,%.1f ", a.x(nines), a.y(float64(value)))
	}
	fmt.Fprintf(&points, "%.1f,%.1f", a.x(c.nines()), a.y(float64(c.Histogram.Max())))
	l.Points, l.Count = points.String(), c.Histogram.TotalCount()
	for _, p := range []float64{50, 90, 99, 99.9, 100} {
		l.Percentiles = append(l.Percentiles, fmt.Sprintf("%.2f", float64(c.Histogram.ValueAtPercentile(p))/1000))
	}
	return l
}

func percentile(nines float64) float64 { return 100 - 100*math.Pow(10, -nines) }

func (a axes) xTicks() []tick {
	ticks := []tick{{int(a.x(math.Log10(2))), "50%"}}
	for nines := 1.0; nines <= a.nines; nines++ {
		ticks = append(ticks, tick{int(a.x(nines)), strconv.FormatFloat(percentile(nines), 'f', max(int(nines)-2, 0), 64) + "%"})
	}
	return ticks
}

func (a axes) yTicks() (ticks []tick) {
	for power := a.low; power <= a.high; power++ {
		decade := math.Pow(10, power)
		ticks = append(ticks, tick{int(a.y(decade)), time.Duration(decade).String()})
		if power < a.high {
			ticks = append(ticks, tick{At: int(a.y(2 * decade))}, tick{At: int(a.y(5 * decade))})
		}
	}
	return ticks
}
