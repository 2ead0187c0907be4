package quiet

import (
	"bytes"
	"log/slog"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func memoryIsLocked(t *testing.T) bool {
	t.Helper()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Skip(err)
	}
	return regexp.MustCompile(`VmLck:\s+[1-9]`).Match(status)
}

func TestProcessLocksMemoryWithoutTouchingReservedRoom(t *testing.T) {
	if err := CanLockMemory(); err != nil {
		t.Skip(err)
	}
	restore := Process(slog.Default())
	locked := memoryIsLocked(t)
	var before, after unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &before)
	room, err := unix.Mmap(-1, 0, 512<<20, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	_ = unix.Getrusage(unix.RUSAGE_SELF, &after)
	_ = unix.Munmap(room)
	restore()
	if grownKiB := after.Maxrss - before.Maxrss; err != nil || grownKiB > 128<<10 {
		t.Errorf("reserving room took %d KiB, with error %v", grownKiB, err)
	}
	if !locked || memoryIsLocked(t) {
		t.Errorf("locked: %v during, %v after", locked, memoryIsLocked(t))
	}
}

func TestAMemlockLimitIsAWarning(t *testing.T) {
	runtime.LockOSThread() // for good: the thread ends with its lowered capabilities
	var limit unix.Rlimit
	_ = unix.Getrlimit(unix.RLIMIT_MEMLOCK, &limit)
	var none [2]unix.CapUserData
	if unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0]) != nil ||
		unix.Setrlimit(unix.RLIMIT_MEMLOCK, &unix.Rlimit{Cur: 64 << 10, Max: limit.Max}) != nil {
		t.Skip("cannot lower the limit")
	}
	defer func() { _ = unix.Setrlimit(unix.RLIMIT_MEMLOCK, &limit) }()
	var log bytes.Buffer
	defer Process(slog.New(slog.NewTextHandler(&log, nil)))()
	if !strings.Contains(log.String(), "64 KiB: lift it with `ulimit -l unlimited`") || memoryIsLocked(t) {
		t.Errorf("locked: %v, with the log %q", memoryIsLocked(t), &log)
	}
}
