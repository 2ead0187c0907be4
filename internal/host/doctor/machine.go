package doctor

import (
	"io/fs"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
	"lowlat/internal/host/quiet"
)

const cpuDir = "sys/devices/system/cpu/"

// Machine is what the doctor may look at.
type Machine struct {
	Root      fs.FS  // holds proc and sys, where the system has them
	Allowed   []int  // the process's CPUs, in rising order; not empty
	OpenFiles uint64 // the process's limit, or 0 if unknown
	MemoryErr error  // why memory cannot be locked
}

// Here is the machine that the process runs on.
func Here() Machine {
	var files unix.Rlimit
	_ = unix.Getrlimit(unix.RLIMIT_NOFILE, &files)
	return Machine{Root: os.DirFS("/"), Allowed: cpu.Allowed(), OpenFiles: files.Cur, MemoryErr: quiet.CanLockMemory()}
}

func (m Machine) read(file string) (string, bool) {
	content, err := fs.ReadFile(m.Root, file)
	return strings.TrimSpace(string(content)), err == nil
}

func (m Machine) number(file string) (int, bool) {
	text, _ := m.read(file)
	n, err := strconv.Atoi(text)
	return n, err == nil
}

// fields gives the words after the first on the first line of file that starts with the word key.
func (m Machine) fields(file, key string) []string {
	text, _ := m.read(file)
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 && words[0] == key {
			return words[1:]
		}
	}
	return nil
}

func (m Machine) cpus(file string) (cpuList, bool) {
	text, ok := m.read(file)
	list, valid := parseCPUs(text)
	return list, ok && valid
}

func cpuFile(core int, name string) string { return cpuDir + "cpu" + strconv.Itoa(core) + "/" + name }

// threadsOf lists the CPUs that share a physical core with the given one, itself included.
func (m Machine) threadsOf(core int) (cpuList, bool) { return m.cpus(cpuFile(core, siblingsFile)) }
