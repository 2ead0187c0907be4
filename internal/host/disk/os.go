package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"
)

// OS is a Folder on the real file system.
type OS string

// Temporary makes a file that vanishes when it is closed, or with the process.
func Temporary(name string) (File, error) {
	dir, err := os.MkdirTemp("", "lowlat-")
	if err != nil {
		return nil, err
	}
	file, err := OS(dir).Edit(name)
	return file, errors.Join(err, os.RemoveAll(dir))
}

// Make creates the folder and those above it, if need be. Syncing a file or a folder does not keep its own name over a power loss.
func (dir OS) Make() error {
	path := filepath.Clean(string(dir))
	parent := OS(filepath.Dir(path))
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || string(parent) == path {
		return os.MkdirAll(path, 0o700) // which says what is in the way
	}
	if err := parent.Make(); err != nil {
		return err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return err
	}
	if err := parent.Sync(); !errors.Is(err, fs.ErrPermission) { // one that cannot be read cannot be synced
		return err
	}
	return nil
}

// Lock creates the folder if need be, and keeps other processes from locking it until the result is closed.
func (dir OS) Lock() (io.Closer, error) {
	if err := dir.Make(); err != nil {
		return nil, err
	}
	file, err := os.Open(string(dir))
	if err != nil {
		return nil, err
	}
	if err := lock(file); err != nil {
		return nil, errors.Join(fmt.Errorf("lock %s: %w", dir, err), file.Close())
	}
	return file, nil
}

// lock tries a few times, since a tool that asks whether a server is running holds the lock for an instant.
func lock(file *os.File) error {
	for range 10 {
		if err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); !errors.Is(err, unix.EWOULDBLOCK) {
			return err
		}
		time.Sleep(10 * time.Millisecond)
	}
	return errors.New("another lowlat server is using it")
}

// Path implements Folder.
func (dir OS) Path(name string) string { return filepath.Join(string(dir), name) }

// List implements Folder.
func (dir OS) List() (names []string, err error) {
	entries, err := os.ReadDir(string(dir))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

// Open implements Folder.
func (dir OS) Open(name string) (File, error) { return dir.open(name, os.O_RDONLY) }

// Edit implements Folder.
func (dir OS) Edit(name string) (File, error) { return dir.open(name, os.O_RDWR|os.O_CREATE) }

func (dir OS) open(name string, flags int) (File, error) {
	file, err := os.OpenFile(dir.Path(name), flags, 0o600)
	if err != nil {
		return nil, err
	}
	return &osFile{File: file}, nil
}

// Rename implements Folder.
func (dir OS) Rename(from, to string) error { return os.Rename(dir.Path(from), dir.Path(to)) }

// Remove implements Folder.
func (dir OS) Remove(name string) error { return os.Remove(dir.Path(name)) }

// Sync implements Folder.
func (dir OS) Sync() error {
	file, err := os.Open(string(dir))
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

type osFile struct {
	*os.File
	mapping []byte
}

func (f *osFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

// Allocate writes the zeros. With the blocks only reserved, each sync would also have to write the file's metadata.
func (f *osFile) Allocate(size int64) error {
	zeros := make([]byte, min(size, 256<<10))
	for at := int64(0); at < size; at += int64(len(zeros)) {
		if _, err := f.WriteAt(zeros[:min(int64(len(zeros)), size-at)], at); err != nil {
			return err
		}
	}
	return nil
}

func (f *osFile) Map() ([]byte, error) {
	size, err := f.Size()
	if err != nil || size == 0 || f.mapping != nil {
		return f.mapping, err
	}
	if f.mapping, err = unix.Mmap(int(f.Fd()), 0, int(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err != nil {
		return nil, &os.PathError{Op: "map", Path: f.Name(), Err: err}
	}
	prefault(f.mapping)
	return f.mapping, nil
}

// Truncate ends the mapping. A sync of pages that are still mapped would interrupt the matching thread for each of them.
func (f *osFile) Truncate(size int64) error { return errors.Join(f.unmap(), f.File.Truncate(size)) }

func (f *osFile) Close() error { return errors.Join(f.unmap(), f.File.Close()) }

func (f *osFile) unmap() (err error) {
	if f.mapping != nil {
		err, f.mapping = unix.Munmap(f.mapping), nil
	}
	return err
}

// prefault takes the page faults now, not on the matching thread. It stores to each page,
// because MADV_POPULATE_WRITE leaves a hypervisor's faults still to come.
func prefault(mapping []byte) {
	for at, page := 0, os.Getpagesize(); at < len(mapping); at += page {
		mapping[at] = 0
	}
}
