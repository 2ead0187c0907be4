package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// Sync is fdatasync, which also covers stores to the mapping.
func (f *osFile) Sync() error {
	for {
		switch err := unix.Fdatasync(int(f.Fd())); err {
		case nil:
			return nil
		case unix.EINTR:
		default:
			return &os.PathError{Op: "sync", Path: f.Name(), Err: err}
		}
	}
}
