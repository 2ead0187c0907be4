package demo

import (
	"context"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTour(t *testing.T) {
	var out strings.Builder
	result, err := Run(t.Context(), &out, 200*time.Millisecond)
	if err != nil {
		t.Fatal(err)
	}
	want := []Fill{
		{"BERT", "B1", 200, "150.01", 250, "removed", "EDGX", "N"},
		{"BERT", "B1", 100, "150.02", 150, "removed", "EDGX", "N"},
		{"BERT", "B1", 150, "150.02", 0, "removed", "EDGX", "N"},
		{"ANNA", "A2", 200, "150.01", 0, "added", "EDGX", "Y"},
		{"ANNA", "A1", 100, "150.02", 0, "added", "EDGX", "Y"},
		{"ANNA", "A3", 150, "150.02", 150, "added", "EDGX", "Y"},
	}
	if !slices.Equal(result.Executions, want) {
		t.Errorf("fills %v, want %v", result.Executions, want)
	}
	want = []Fill{{"DIRK", "D1", 100, "10.03", 0, "added", "EDGX", "Y"}, {"CARA", "C1", 100, "10.03", 0, "removed", "EDGX", "N"}}
	if !slices.Equal(result.Swap, want) {
		t.Errorf("swap %v, want %v", result.Swap, want)
	}
	want = []Fill{
		{"FRED", "F1", 200, "10.04", 100, "routed", "NYSE", "RT"},
		{"FRED", "F1", 100, "10.05", 0, "removed", "EDGX", "N"},
		{"EMMA", "E1", 100, "10.05", 0, "added", "EDGX", "Y"},
	}
	if !slices.Equal(result.Routed, want) {
		t.Errorf("routed %v, want %v", result.Routed, want)
	}
	if result.Sent == 0 || result.Answered != result.Sent || result.Rejects != 0 {
		t.Errorf("load:\n%v", result.Report)
	}
	for _, text := range []string{"200 at $150.01", "p99", "11.6(n)(7)", "11.11", "lowlat serve --market sim"} {
		if !strings.Contains(out.String(), text) {
			t.Errorf("no %q in:\n%s", text, &out)
		}
	}
}

func TestInterruptedTourEndsQuietly(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := Run(ctx, io.Discard, time.Hour); err != nil || result.Report != nil {
		t.Errorf("got %v and error %v", result, err)
	}
}
