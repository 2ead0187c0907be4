package store

import (
	"math/rand/v2"

	"lowlat/internal/host/disk"
)

// doomedFolder keeps, at a chosen change, the image that a crash would leave. The process may run on, unheard.
type doomedFolder struct {
	*disk.Memory
	random    *rand.Rand
	countdown int  // changes until the crash
	durable   bool // a power loss must lose nothing
	full      bool
	image     *disk.Memory
}

func (d *doomedFolder) crash() {
	switch {
	case d.image != nil:
	case d.durable && d.random.IntN(2) == 0:
		d.image = d.LosePower(d.random)
	default:
		d.image = d.Kill()
	}
}

func (d *doomedFolder) reboot() {
	if d.countdown = 0; d.image != nil {
		d.Memory, d.image = d.image, nil
	}
}

func (d *doomedFolder) fill(full bool) {
	if d.full = full; full {
		d.SetLimit(1)
	} else {
		d.SetLimit(0)
	}
}

// changed follows each change.
func (d *doomedFolder) changed(err error) error {
	if d.countdown--; d.countdown == 0 {
		d.crash()
	}
	return err
}

func (d *doomedFolder) Edit(name string) (disk.File, error) {
	file, err := d.Memory.Edit(name)
	return doomedFile{file, d}, d.changed(err)
}

func (d *doomedFolder) Rename(from, to string) error { return d.changed(d.Memory.Rename(from, to)) }
func (d *doomedFolder) Remove(name string) error     { return d.changed(d.Memory.Remove(name)) }
func (d *doomedFolder) Sync() error                  { return d.changed(d.Memory.Sync()) }

type doomedFile struct {
	disk.File
	folder *doomedFolder
}

// WriteAt can be cut short by the crash.
func (f doomedFile) WriteAt(p []byte, at int64) (int, error) {
	if f.folder.countdown == 1 && f.folder.random.IntN(2) == 0 {
		_, _ = f.File.WriteAt(p[:f.folder.random.IntN(len(p)+1)], at) // the whole write reports any error
		f.folder.crash()
	}
	n, err := f.File.WriteAt(p, at)
	return n, f.folder.changed(err)
}

func (f doomedFile) Truncate(size int64) error { return f.folder.changed(f.File.Truncate(size)) }
func (f doomedFile) Allocate(size int64) error { return f.folder.changed(f.File.Allocate(size)) }
func (f doomedFile) Sync() error               { return f.folder.changed(f.File.Sync()) }
