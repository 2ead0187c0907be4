// Package disk is the little that lowlat asks of a data folder, on a real file system or,
// for crash tests, in memory.
package disk

import "io"

// Folder is one flat directory.
type Folder interface {
	// Path names a file in messages.
	Path(name string) string
	// List gives the files' names in order.
	List() ([]string, error)
	// Open opens a file to read. A missing one gives fs.ErrNotExist.
	Open(name string) (File, error)
	// Edit opens a file to read and write, and creates it if it is missing.
	Edit(name string) (File, error)
	Rename(from, to string) error
	Remove(name string) error
	// Sync makes what Edit created, and what Rename and Remove did, survive a power loss.
	Sync() error
}

// File is an open file. What is written survives the process at once, and a power loss after Sync.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error // also ends a mapping
	Sync() error

	// Allocate makes an empty file size bytes of zeros, for which the disk then holds room.
	Allocate(size int64) error
	// Map gives the whole of a file that Allocate has just made as memory, until Close. A store to it is a write.
	Map() ([]byte, error)
}
