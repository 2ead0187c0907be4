package plot

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// stepped has 90 samples of 10 ns and 10 of 1,000 ns.
func stepped() *hdrhistogram.Histogram {
	h := hdrhistogram.New(1, 1e9, 3)
	_, _ = h.RecordValues(10, 90), h.RecordValues(1000, 10)
	return h
}

func written(t *testing.T, name, title string, curves ...Curve) string {
	path := filepath.Join(t.TempDir(), name)
	if err := Write(path, title, []string{strings.Repeat(title, 20)}, curves); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestCurveRisesAtItsPercentile(t *testing.T) {
	svg := written(t, "a.svg", "", Curve{Histogram: stepped()})
	for _, want := range []string{`"80.0,450.0 `, " 401.8,450.0 ", " 418.2,50.0 ", ` 740.0,50.0"`, ">10ns<", ">1µs<", ">99%<"} {
		if !strings.Contains(svg, want) {
			t.Errorf("no %s in\n%s", want, svg)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `</title><script>"&`
	curves := []Curve{{Name: name + "\x01", Histogram: stepped(), Stroke: Dashed}, {Name: "none"}}
	var svg struct {
		Title  string   `xml:"title"`
		Notes  []string `xml:"g>text"`
		Curves []string `xml:"g>polyline>title"`
	}
	err := xml.Unmarshal([]byte(written(t, "a.svg", name, curves...)), &svg)
	if err != nil || svg.Title != name || len(svg.Notes) < 2 || strings.Join(svg.Notes, "") != strings.Repeat(name, 20) ||
		strings.Join(svg.Curves, "|") != name+"\uFFFD|none (no samples)" {
		t.Errorf("read back %q, error %v", svg, err)
	}
	if page := written(t, "a.HTML", name, curves...); strings.Contains(page, "<script") || !strings.Contains(page, "<td>100</td><td>0.01</td>") {
		t.Error(page)
	}
}

func TestNothingToDrawAndUnknownFormat(t *testing.T) {
	if svg := written(t, "a.svg", ""); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Error(svg)
	}
	if err := Write(filepath.Join(t.TempDir(), "a.png"), "", nil, nil); err == nil || !strings.Contains(err.Error(), ".svg or .html") {
		t.Errorf("got %v", err)
	}
}
