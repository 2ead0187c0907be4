package script

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Any text must play or stop at a line that it names, and print only JSON objects.
func FuzzRun(f *testing.F) {
	examples, _ := filepath.Glob("../../../examples/*.txt")
	for _, name := range append(examples, "testdata/tour.txt") {
		text, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	f.Add(`{"cmd":"buy","id":"B1","qty":100,"price":"10.01","hidden":true}`)
	f.Fuzz(func(t *testing.T, text string) {
		var out bytes.Buffer
		err := Run(strings.NewReader(text), &out, Options{Name: "fuzzed", JSON: true})
		if _, atLine := errors.AsType[LineError](err); err != nil && !atLine && !strings.Contains(err.Error(), "fuzzed") {
			t.Fatalf("the error names no place: %v", err)
		}
		for line := range bytes.Lines(out.Bytes()) {
			if !json.Valid(line) {
				t.Fatalf("not JSON: %q", line)
			}
		}
	})
}
