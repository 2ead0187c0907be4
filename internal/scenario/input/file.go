// Package input is the one place that opens users' files. It owns standard input,
// compression, progress, text encodings, line numbers, tables and the spelling of numbers.
package input

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Stdin is the path that means standard input.
const Stdin = "-"

const bufferSize = 64 << 10

// File is a user's file, decompressed.
type File struct {
	Name    string // for messages
	content *bufio.Reader
	closer  io.Closer
	bar     *progressbar.ProgressBar
}

// Open opens a path, or standard input for "-". It knows gzip by content.
func Open(path string) (*File, error) { return open(path, nil) }

// OpenWithProgress is Open, with a bar on standard error until Close if that is a terminal.
func OpenWithProgress(path string) (*File, error) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return Open(path)
	}
	return open(path, os.Stderr)
}

func open(path string, progress io.Writer) (*File, error) {
	file, source := &File{Name: "standard input"}, os.Stdin
	if path != Stdin {
		var err error
		if source, err = os.Open(path); err != nil {
			return nil, err
		}
		file.Name, file.closer = path, source
	}
	var stored io.Reader = source
	if progress != nil {
		file.bar = newBar(source, progress)
		stored = io.TeeReader(source, tally{file.bar})
	}
	if err := file.unpack(stored); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// New is Open for content that is already at hand.
func New(name string, stored io.Reader) (*File, error) {
	file := &File{Name: name}
	if err := file.unpack(stored); err != nil {
		return nil, err
	}
	return file, nil
}

// foreign lists how files start that must be converted first.
var foreign = []struct{ magic, advice string }{
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first"},
	{"\xfd7zXZ\x00", "compressed with xz: unpack it first"},
	{"7z\xbc\xaf", "a 7z archive: unpack it first"},
	{"PK\x03\x04", "a zip archive or a spreadsheet: unpack it, or save it as text"},
	{"\xd0\xcf\x11\xe0", "a spreadsheet or a Word document: save it as text"},
	{"{\\rtf", "rich text: save it as plain text"},
	{"\xff\xfe\x00\x00", "in UTF-32: save it as UTF-8"},
	{"\x00\x00\xfe\xff", "in UTF-32: save it as UTF-8"},
}

func (f *File) unpack(stored io.Reader) error {
	f.content = bufio.NewReaderSize(stored, bufferSize)
	if _, err := f.content.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	if bytes.Equal(f.Head(2), []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(f.content)
		if err != nil {
			return fmt.Errorf("%s: damaged gzip header: %w", f.Name, err)
		}
		f.content = bufio.NewReaderSize(unzipped, bufferSize)
	}
	for _, kind := range foreign {
		if string(f.Head(len(kind.magic))) == kind.magic {
			return fmt.Errorf("%s: the file is %s", f.Name, kind.advice)
		}
	}
	return nil
}

// Head gives the next n bytes, or all that are left, without consuming them.
func (f *File) Head(n int) []byte {
	head, _ := f.content.Peek(n) // Read meets the same error
	return head
}

func (f *File) Read(p []byte) (int, error) { return f.content.Read(p) }

// Close clears the progress bar and closes the file. Standard input stays open.
func (f *File) Close() error {
	if f.bar != nil {
		_ = f.bar.Finish() // a broken terminal must not fail the work
	}
	if f.closer == nil {
		return nil
	}
	return f.closer.Close()
}

func newBar(source *os.File, terminal io.Writer) *progressbar.ProgressBar {
	size := int64(-1) // a spinner
	if info, err := source.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		size = info.Size()
	}
	return progressbar.NewOptions64(size,
		progressbar.OptionSetWriter(terminal),
		progressbar.OptionShowBytes(true),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
}

// tally feeds a bar and drops its errors, such as that of a file that grows while it is read.
type tally struct{ bar *progressbar.ProgressBar }

func (t tally) Write(p []byte) (int, error) {
	_ = t.bar.Add(len(p))
	return len(p), nil
}
