package promise

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestARecordOnlyGrows(t *testing.T) {
	const before = "a\nc\n"
	for _, c := range []struct {
		name, made         string
		add                bool
		broken, unrecorded bool
		after              string
	}{
		{name: "kept", made: "c a a", after: before},
		{name: "new", made: "a b c", unrecorded: true, after: before},
		{name: "gone", made: "a", broken: true, after: before},
		{name: "added", made: "c b a", add: true, after: "a\nb\nc\n"},
		{name: "not dropped", made: "a b", add: true, broken: true, unrecorded: true, after: before},
	} {
		path := filepath.Join(t.TempDir(), "promises.txt")
		if err := os.WriteFile(path, []byte(before), 0o644); err != nil {
			t.Fatal(err)
		}
		err := Check(path, strings.Fields(c.made), c.add)
		if errors.Is(err, ErrBroken) != c.broken || errors.Is(err, ErrUnrecorded) != c.unrecorded {
			t.Errorf("%s: %v", c.name, err)
		}
		if after, _ := os.ReadFile(path); string(after) != c.after {
			t.Errorf("%s: the file has %q, not %q", c.name, after, c.after)
		}
	}
}
