package disk

import (
	"os"
	"path/filepath"
	"testing"
)

func TestMakeCreatesEveryLevelAndNamesWhatIsInTheWay(t *testing.T) {
	dir := OS(filepath.Join(t.TempDir(), "a", "b") + "/")
	for range 2 {
		if err := dir.Make(); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.WriteFile(dir.Path("file"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"file", "file/below"} {
		if OS(dir.Path(name)).Make() == nil {
			t.Errorf("%s was taken for a folder", name)
		}
	}
}
