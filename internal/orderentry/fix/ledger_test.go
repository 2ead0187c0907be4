package fix

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"lowlat/internal/host/disk"
)

func filledLedger(t *testing.T, messages int) *ledger {
	file, err := disk.Temporary("ledger")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	l, err := openLedger(file, 1, false)
	err = errors.Join(err, l.addSent([]byte("before the reset"), origin{}), l.startOver())
	for n := 1; n <= messages; n++ {
		err = errors.Join(err, l.addRequest([]byte("request")), l.addSent(fmt.Append(nil, n), origin{uint32(n), true}), l.expect(uint32(n+1)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestLedgerFindsAnyRange(t *testing.T) {
	l, err := openLedger(filledLedger(t, 2*markEvery+1).file, 1, false)
	if err != nil {
		t.Fatal(err)
	}
	for span, want := range map[[2]int]string{
		{-3, 2}: "1 2", {1024, 1026}: "1024 1025 1026", {1025, 1025}: "1025", {2048, 9999}: "2048 2049", {2050, 9999}: "", {5, 4}: "",
	} {
		var got []string
		err := l.each(span[0], span[1], func(message []byte) error { got = append(got, string(message)); return nil })
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%v gave %q and %v, want %q", span, got, err, want)
		}
	}
}

func TestLedgerCutAtAnyByteCountsOnlyWhatIsAnswered(t *testing.T) {
	l := filledLedger(t, 1)
	whole := make([]byte, l.end)
	if _, err := l.file.ReadAt(whole, 0); err != nil {
		t.Fatal(err)
	}
	var states []string
	for size := l.end; size >= 0; size-- {
		_, cut := l.file.WriteAt(whole, 0)
		cut = errors.Join(cut, l.file.Truncate(size))
		reopened, err := openLedger(l.file, 1, false)
		if err != nil || cut != nil {
			t.Fatal(size, err, cut)
		}
		request, settled := reopened.inHand()
		states = append(states, fmt.Sprintf("%v %q %v", reopened.at, request, settled))
	}
	want := []string{`{2 2 1} "" false`, `{2 1 1} "request" true`, `{1 1 0} "request" false`, `{1 1 0} "" false`, `{2 1 0} "" false`, `{1 1 0} "" false`}
	if states = slices.Compact(states); !slices.Equal(states, want) {
		t.Errorf("got %q, want %q", states, want)
	}
}

func TestLedgerTellsDamageFromATornTail(t *testing.T) {
	l := filledLedger(t, 2)
	if _, err := l.file.WriteAt([]byte("X"), recordHeadBytes); err != nil {
		t.Fatal(err)
	}
	_, err := openLedger(l.file, 1, false)
	if size, _ := l.file.Size(); err == nil || !strings.Contains(err.Error(), "offset 0") || size != l.end {
		t.Errorf("got %v, and %d bytes of %d", err, size, l.end)
	}
}

func TestSimilarNamesKeepTheirOwnIdentities(t *testing.T) {
	config := &Config{Folder: t.TempDir(), Sessions: 9}
	want := map[string]string{"client1": "CLIE", "client2": "CLI2", "CLI2": "CLI3", "..": "2"}
	for _, order := range [][]string{{"client1", "client2", "CLI2", ".."}, {"..", "CLI2", "client2", "client1"}} {
		s, err := openSessions(config)
		if err != nil {
			t.Fatal(err)
		}
		for _, compID := range order {
			if got, err := s.named(sessionName(compID, "")); err != nil || got.subID != want[compID] {
				t.Errorf("%s is %+v, %v, want %s", compID, got, err, want[compID])
			}
		}
	}
}

// FuzzFrames requires that a good message is found after any bytes, however they are cut.
func FuzzFrames(f *testing.F) {
	const good = "8=FIX.4.2\x019=5\x0135=0\x0110=161\x01"
	for _, seed := range []string{"", "8=FI", "8=FIX.4.2\x019=5\x01", "8=FIX.4.2\x019=0\x0110=198\x01", "8=FIX\x01\x01"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, noise string) {
		frames := newFrameReader(iotest.OneByteReader(strings.NewReader(noise+strings.Repeat(good, 20))), 256)
		_, err := frames.next()
		for errors.Is(err, errGarbled) {
			_, err = frames.next()
		}
		if err != nil && !errors.Is(err, errTooLong) {
			t.Error(err)
		}
	})
}
