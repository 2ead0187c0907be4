package replay

import (
	"errors"
	"io/fs"
	"runtime/debug"
	"slices"
	"testing"

	"lowlat/core"
	"lowlat/internal/scenario/input"
)

func openRecorded(t *testing.T, name string) *input.File {
	t.Helper()
	if name == "" {
		return nil
	}
	file, err := input.Open("../../../../shared/data/" + name)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("outside data is absent: %v", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func replayRecorded(t *testing.T, flow, books string) Report {
	t.Helper()
	report, err := Run(core.Config{Orders: 1 << 17, Symbols: 512}, openRecorded(t, flow), openRecorded(t, books))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestPublishedHashes(t *testing.T) {
	build, _ := debug.ReadBuildInfo()
	if testing.Short() || build != nil && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("too long under -short or -race")
	}
	for name, want := range map[string]string{
		"normal":      "e9b2e3926854410b01a035aeb25dd05f1e597c233be8263de9eb49b6713d367e",
		"static":      "9803843ee404fc29c9a0aa5614f8f0d5a58b5c44fcac9ef89067886fcaaa30d1",
		"flash-crash": "cff8d3f94b709fc64a8b2058a6ca4fb6920364904796e46906895e362d2bb16b",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := replayRecorded(t, "workloads/"+name+".bin.gz", ""); got.ReportSHA256 != want {
				t.Error(got)
			}
		})
	}
}

func TestAAPLHour(t *testing.T) {
	const hour = "lobster/AAPL_2012-06-21_34200000_37800000_"
	got := replayRecorded(t, hour+"message_50.csv", hour+"orderbook_50_top1.csv")
	if got.Executions != 4055 || got.ExecutionsReproduced < 4031 || got.BooksCompared != 91997 || got.BooksEqual < 91630 {
		t.Error(got)
	}
}

// No book is equal without the orders that rested before the first message.
func TestAAPLFiftyLevels(t *testing.T) {
	const start = "lobster/AAPL_2012-06-21_first672_"
	got := replayRecorded(t, start+"message_50.csv", start+"orderbook_50.csv")
	if got.ExecutionsReproduced != 56 || got.BooksCompared != 672 || got.BooksEqual != 0 || got.BooksEqualWithOpening < 664 {
		t.Error(got)
	}
}

func TestARL(t *testing.T) {
	got := replayRecorded(t, "databento/ARL_2025-07-17_mbo.csv", "databento/ARL_2025-07-17_mbp10.csv")
	if got.Executions != 11 || got.ExecutionsReproduced != 11 || got.BooksCompared != 3360 || got.BooksEqual != 3360 {
		t.Error(got)
	}
}

func TestBATSExample(t *testing.T) {
	got := replayRecorded(t, "pitch/pitch_example_data", "")
	if got.Executions != 20 || got.ExecutionsReproduced != 20 || got.OrdersLeft != 784 {
		t.Error(got)
	}
}
