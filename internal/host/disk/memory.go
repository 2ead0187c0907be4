package disk

import (
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"syscall"
)

// Memory is a Folder for crash tests. It knows which bytes and names have been synced.
type Memory struct {
	mutex  sync.Mutex
	files  map[string]*memoryFile
	synced map[string]*memoryFile
	limit  int64
}

// NewMemory makes an empty folder with no limit.
func NewMemory() *Memory {
	return &Memory{files: map[string]*memoryFile{}, synced: map[string]*memoryFile{}}
}

// SetLimit makes a write fail as on a full disk if the files would pass this many bytes. Zero is no limit.
func (m *Memory) SetLimit(bytes int64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.limit = bytes
}

// Kill gives the folder as the next process finds it after this one is killed.
func (m *Memory) Kill() *Memory {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	next, copies := NewMemory(), map[*memoryFile]*memoryFile{}
	for _, names := range [][2]map[string]*memoryFile{{m.files, next.files}, {m.synced, next.synced}} {
		for name, f := range names[0] {
			if copies[f] == nil {
				copies[f] = &memoryFile{folder: next, data: slices.Clone(f.data), synced: slices.Clone(f.synced)}
			}
			names[1][name] = copies[f]
		}
	}
	return next
}

// LosePower gives the folder as it is found after a power loss: names that were not synced may be
// as before, and of each file's changes since its last sync, those past a random byte are gone.
func (m *Memory) LosePower(random *rand.Rand) *Memory {
	next := m.Kill()
	if random.IntN(2) == 0 {
		next.files = next.synced
	}
	for _, name := range slices.Sorted(maps.Keys(next.files)) {
		next.files[name].tear(random)
	}
	next.synced = maps.Clone(next.files)
	return next
}

func (f *memoryFile) tear(random *rand.Rand) {
	first, last := 0, len(f.data)
	for first < min(last, len(f.synced)) && f.data[first] == f.synced[first] {
		first++
	}
	for last > first && last <= len(f.synced) && f.data[last-1] == f.synced[last-1] {
		last--
	}
	kept := first + random.IntN(last-first+1)
	f.data = append(f.data[:kept], f.synced[min(kept, len(f.synced)):]...)
	f.synced = slices.Clone(f.data)
}

// Path implements Folder.
func (m *Memory) Path(name string) string { return name }

// List implements Folder.
func (m *Memory) List() ([]string, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return slices.Sorted(maps.Keys(m.files)), nil
}

// Open implements Folder.
func (m *Memory) Open(name string) (File, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.files[name] == nil {
		return nil, missing(name)
	}
	return m.files[name], nil
}

func missing(name string) error { return &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist} }

// Edit implements Folder.
func (m *Memory) Edit(name string) (File, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.files[name] == nil {
		m.files[name] = &memoryFile{folder: m}
	}
	return m.files[name], nil
}

// Rename implements Folder.
func (m *Memory) Rename(from, to string) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.files[from] == nil {
		return missing(from)
	}
	m.files[to] = m.files[from]
	delete(m.files, from)
	return nil
}

// Remove implements Folder.
func (m *Memory) Remove(name string) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.files[name] == nil {
		return missing(name)
	}
	delete(m.files, name)
	return nil
}

// Sync implements Folder.
func (m *Memory) Sync() error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.synced = maps.Clone(m.files)
	return nil
}

type memoryFile struct {
	folder       *Memory
	data, synced []byte
}

func (f *memoryFile) ReadAt(p []byte, at int64) (int, error) {
	f.folder.mutex.Lock()
	defer f.folder.mutex.Unlock()
	n := copy(p, f.data[min(int(at), len(f.data)):])
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

func (f *memoryFile) WriteAt(p []byte, at int64) (int, error) {
	f.folder.mutex.Lock()
	defer f.folder.mutex.Unlock()
	if err := f.grow(at + int64(len(p))); err != nil {
		return 0, err
	}
	return copy(f.data[at:], p), nil
}

func (f *memoryFile) grow(size int64) error {
	more := size - int64(len(f.data))
	if more <= 0 {
		return nil
	}
	used := more
	for _, other := range f.folder.files {
		used += int64(len(other.data))
	}
	if f.folder.limit != 0 && used > f.folder.limit {
		return syscall.ENOSPC
	}
	f.data = append(f.data, make([]byte, more)...)
	return nil
}

func (f *memoryFile) Truncate(size int64) error {
	f.folder.mutex.Lock()
	defer f.folder.mutex.Unlock()
	f.data = f.data[:min(int(size), len(f.data))]
	return f.grow(size)
}

func (f *memoryFile) Sync() error {
	f.folder.mutex.Lock()
	defer f.folder.mutex.Unlock()
	f.synced = append(f.synced[:0], f.data...)
	return nil
}

func (f *memoryFile) Size() (int64, error) {
	data, err := f.Map()
	return int64(len(data)), err
}

func (f *memoryFile) Map() ([]byte, error) {
	f.folder.mutex.Lock()
	defer f.folder.mutex.Unlock()
	return f.data, nil
}

func (f *memoryFile) Allocate(size int64) error { return f.Truncate(size) }
func (f *memoryFile) Close() error              { return nil }
