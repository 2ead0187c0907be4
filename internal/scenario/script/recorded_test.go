package script

import (
	"io"
	"strings"
	"testing"
)

func TestOnlyARecordedMarketTakesAnswers(t *testing.T) {
	for text, want := range map[string]error{
		"answer 1 NYSE 100 10.00":           errSimulated,
		"quote NYSE more":                   errSimulated,
		"venue EDGX recorded\nhold":         errRecorded,
		"venue EDGX recorded\ndark SIGMA\n": errRecorded,
	} {
		if err := Run(strings.NewReader(text), io.Discard, Options{}); err == nil || !strings.Contains(err.Error(), want.Error()) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}
