//go:build !linux

package disk

import "golang.org/x/sys/unix"

func (f *osFile) Sync() error {
	if f.mapping != nil {
		if err := unix.Msync(f.mapping, unix.MS_SYNC); err != nil {
			return err
		}
	}
	return f.File.Sync()
}
