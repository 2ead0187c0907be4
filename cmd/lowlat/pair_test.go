package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"lowlat/internal/cli/pair"
)

func TestPairRoutesBothWaysAndLeavesNoProcess(t *testing.T) {
	self, err := os.Executable()
	noError(t, err)
	t.Setenv(asLowlat, "1")
	var out strings.Builder
	noError(t, pair.Run(t.Context(), pair.Config{Program: self, Once: true, Out: &out, Log: io.Discard}))
	for _, want := range []string{"shown at $9.99", "filled 100 at $10.00, routed to EDGA", "filled 200 at $9.00, routed to EDGX"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
	checkGone(t, out.String(), 2)
}
