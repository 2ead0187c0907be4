package replay

import (
	"regexp"
	"testing"
)

// Any file must give a report that adds up, or an error that names the file.
func FuzzReplay(f *testing.F) {
	for _, good := range goodFiles {
		f.Add(good.flow, good.books)
	}
	f.Add(pcap(block(1, day...)), "")
	f.Add(pcapng(block(1, day...)), "")
	f.Fuzz(func(t *testing.T, flow, books string) {
		report, err := replayText(flow, books)
		if err != nil && !namesAFile.MatchString(err.Error()) {
			t.Fatalf("the error names no file: %v", err)
		}
		if err == nil && (report.ExecutionsReproduced > report.Executions || report.BooksEqual > report.BooksCompared) {
			t.Fatalf("%+v", report)
		}
	})
}

var namesAFile = regexp.MustCompile("flow|books")
