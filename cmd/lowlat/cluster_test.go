package main

import (
	"errors"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"lowlat/internal/cli/clustertour"
)

func TestTheClusterExampleKeepsItsOrderAndLeavesNoProcess(t *testing.T) {
	self, err := os.Executable()
	noError(t, err)
	t.Setenv(asLowlat, "1")
	var out strings.Builder
	noError(t, clustertour.Run(t.Context(), clustertour.Config{Program: self, Once: true, Out: &out, Log: io.Discard}))
	if before, after, _ := strings.Cut(out.String(), "kill -9"); !strings.Contains(before, "B1") || !strings.Contains(after, "B1") {
		t.Errorf("the order is not shown both before and after the kill:\n%s", &out)
	}
	checkGone(t, out.String(), 4)
}

// checkGone wants so many processes named in the output, and none of them running.
func checkGone(t *testing.T, output string, want int) {
	processes := regexp.MustCompile(`process (\d+)`).FindAllStringSubmatch(output, -1)
	if len(processes) != want {
		t.Errorf("%d processes", len(processes))
	}
	for _, process := range processes {
		if id, _ := strconv.Atoi(process[1]); !errors.Is(syscall.Kill(id, 0), syscall.ESRCH) {
			t.Errorf("%s is still there", process[0])
		}
	}
}
