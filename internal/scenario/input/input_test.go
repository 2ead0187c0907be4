package input

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

const plain = "a\n\né\n"

func zipped(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return packed.String()
}

func wide(order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(plain)
	return encoded
}

func numbered(stored io.Reader) (string, error) {
	file, err := New("f", stored)
	if err != nil {
		return "", err
	}
	lines, seen := file.Lines(), ""
	err = lines.Each(func(line string) error {
		seen += fmt.Sprintf("%d:%s ", lines.Number(), line)
		return nil
	})
	return seen, err
}

func TestEveryFormGivesTheSameLines(t *testing.T) {
	const want = "1:a 3:é "
	for name, stored := range map[string]string{
		"plain":         plain,
		"no last LF":    "a\n\né",
		"CRLF":          "a\r\n\r\né\r\n",
		"CR":            "a\r\ré\r",
		"padding":       " a\t\n \né\n\x1a",
		"marks":         "\ufeffa\n\n\ufeffé\n",
		"UTF-16LE":      wide(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":      wide(unicode.BigEndian, unicode.UseBOM),
		"bare UTF-16LE": wide(unicode.LittleEndian, unicode.IgnoreBOM),
		"bare UTF-16BE": wide(unicode.BigEndian, unicode.IgnoreBOM),
		"stray marks":   "\u200ba\u00a0\n\u200e\né\n",
		"gzip":          zipped(wide(unicode.LittleEndian, unicode.UseBOM)),
		"joined gzip":   zipped("a\n") + zipped("\né\n"),
	} {
		for _, source := range []io.Reader{strings.NewReader(stored), iotest.OneByteReader(strings.NewReader(stored))} {
			if got, err := numbered(source); got != want || err != nil {
				t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	packed := zipped("a\nhalf")
	for want, stored := range map[string]string{
		"f: line 2: longer than":            "a\n" + strings.Repeat("x", 2*maxLineBytes),
		"f: line 2: not UTF-8":              "a\n\xe9\n",
		"f: line 2: the file is cut short":  packed[:len(packed)-4],
		"f: line 2: gzip: invalid checksum": packed[:len(packed)-8] + "12345678",
		"f: damaged gzip header":            packed[:5],
		"f: the file is compressed with zs": "\x28\xb5\x2f\xfd...",
		"f: the file is in UTF-32":          "\xff\xfe\x00\x00a\x00\x00\x00",
	} {
		got, err := numbered(strings.NewReader(stored))
		if err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(got, "half") {
			t.Errorf("got %.20q, %v; want %q and no half line", got, err, want)
		}
	}
}

func TestOpenNamesThePath(t *testing.T) {
	for _, path := range []string{t.TempDir(), filepath.Join(t.TempDir(), "absent")} {
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestProgressCountsStoredBytes(t *testing.T) {
	path, stored := filepath.Join(t.TempDir(), "f"), zipped(strings.Repeat("a\n", 1000))
	if err := os.WriteFile(path, []byte(stored), 0o600); err != nil {
		t.Fatal(err)
	}
	var terminal bytes.Buffer
	file, err := open(path, &terminal)
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(file)
	counted := file.bar.State().CurrentNum
	if err := file.Close(); err != nil || len(content) != 2000 || counted != int64(len(stored)) || terminal.Len() == 0 {
		t.Fatalf("read %d bytes, counted %d of %d, drew %q, closed with %v", len(content), counted, len(stored), &terminal, err)
	}
}
