package guard

import (
	"bytes"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"
)

func TestFailuresAreBoundedAndExpire(t *testing.T) {
	var f Failures
	now, first := time.Now(), netip.IPv6Loopback()
	for i, from := 0, first; i < 2*mostFailingAddresses; i, from = i+1, from.Next() {
		f.Add(from, now)
	}
	if f.Add(first, now); len(f.counts) != mostFailingAddresses || f.Count(first, now.Add(59*time.Second)) != 2 {
		t.Errorf("%d addresses, the first with %d", len(f.counts), f.counts[first])
	}
	if got := f.Count(first, now.Add(time.Minute)); got != 0 {
		t.Errorf("%d after a minute", got)
	}
}

func TestWarningsAreThrottled(t *testing.T) {
	var out bytes.Buffer
	refusals, now := Throttle{Log: slog.New(slog.NewTextHandler(&out, nil))}, time.Now()
	for range 100 {
		refusals.Warn(now, "refused")
	}
	refusals.Warn(now.Add(time.Second), "refused")
	if got := out.String(); strings.Count(got, "\n") != 11 || !strings.HasSuffix(got, "lines_omitted=90\n") {
		t.Error(got)
	}
}
